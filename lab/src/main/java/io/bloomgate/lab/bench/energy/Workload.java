package io.bloomgate.lab.bench.energy;

import io.bloomgate.lab.generate.Packets;
import io.bloomgate.lab.generate.Zipf;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;

/** Endless traffic for a cache. A packet picks a rule, and has fresh random bits within it. */
enum Workload {
  /** Rules are picked by Zipf's law, with an exponent of 1. */
  ZIPF,

  /** The same, but every 5,000 packets 5% of the rules swap their ranks. */
  DRIFT,

  /** The same, but a fifth of the packets go through all the rules in turn. */
  SCAN;

  private static final int PACKETS_PER_DRIFT = 5_000;
  private static final int RULES_PER_SWAPPED_PAIR = 40;
  private static final int PACKETS_PER_SCANNED = 5;

  Traffic over(List<Rule> policy, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Rule> rules = new ArrayList<>(policy);
    Zipf popularity = new Zipf(rules.size(), 1, random);
    int[] packets = {0};
    return key -> {
      int number = ++packets[0];
      if (this == DRIFT && number % PACKETS_PER_DRIFT == 0) {
        for (int i = 0; i < rules.size() / RULES_PER_SWAPPED_PAIR; i++) {
          Collections.swap(rules, random.nextInt(rules.size()), random.nextInt(rules.size()));
        }
      }
      boolean scans = this == SCAN && number % PACKETS_PER_SCANNED == 0;
      int rule = scans ? number / PACKETS_PER_SCANNED % rules.size() : popularity.next(random);
      Packets.within(rules.get(rule), random, key);
      return true;
    };
  }
}
