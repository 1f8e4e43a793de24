package io.bloomgate.lab.bench.classify;

import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.generate.AccessListGenerator;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.tables.classify.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A set of IPv4 five-field rules, and packets for it. A packet is the first two words of its key.
 *
 * @param name what the results call it
 * @param rules in falling priority
 */
record Workload(String name, List<Rule> rules) {
  static final int RULES = 10_000;

  /** Too many for a branch predictor to learn by heart. */
  static final int PACKETS = 1 << 16;

  Workload {
    rules = rules.stream().sorted(Comparator.comparingInt(Rule::priority).reversed()).toList();
  }

  /** The 10,000-rule ClassBench sets of the data folder, or with no folder a generated set. */
  static List<Workload> accessLists(Workbench bench) throws IOException {
    if (!bench.hasData()) {
      bench.progress("no --data folder, so a generated set stands in for ClassBench's");
      return List.of(new Workload("generated", new AccessListGenerator(1).rules(RULES)));
    }
    Path folder = bench.data("classbench");
    List<Workload> sets = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.sorted().toList()) {
        String name = file.getFileName().toString().replaceFirst("\\.\\w+$", "");
        if (name.endsWith("_10k")) {
          Policy policy = RuleFiles.read(file, RuleOptions.forMatching(unheard -> {})).policy();
          sets.add(new Workload(name, policy.rules()));
        }
      }
    }
    if (sets.isEmpty()) {
      throw new InputException(folder + " has no rule set with a name like acl1_10k");
    }
    return sets;
  }

  /** What a table holds of these rules: port ranges are expanded to masks. */
  List<Entry> entries() {
    List<Entry> entries = new ArrayList<>();
    for (Rule rule : rules) {
      for (Match match : rule.expand()) {
        entries.add(new Entry(new Flow(match, rule.priority(), 0, Instructions.DROP)));
      }
    }
    return entries;
  }

  TupleSpace tuplesWithRanges() {
    return new TupleSpace(rules.stream().map(FiveFields::of).toList());
  }

  /** Packets that fall on all rules alike, each with fresh random bits. */
  long[] hits() {
    return packets(0);
  }

  /** Near misses; empty if the rules leave too few packets unmatched to time them. */
  long[] misses() {
    return packets(1);
  }

  private long[] packets(double missRate) {
    TupleSpace judge = tuplesWithRanges();
    List<String> shortfalls = new ArrayList<>();
    TraceGenerator generator =
        new TraceGenerator(
            rules,
            key -> judge.lookup(key[0], key[1]) != TupleSpace.NO_MATCH,
            new TraceGenerator.Settings(PACKETS, missRate, 0, 1),
            shortfalls::add);
    long[] packets = new long[shortfalls.isEmpty() ? 2 * PACKETS : 0];
    long[] key = Keys.empty();
    for (int at = 0; at < packets.length && generator.next(key); at += 2) {
      packets[at] = key[0];
      packets[at + 1] = key[1];
    }
    return packets;
  }

  /** The sum of the winners' priorities by a linear search, with -1 for each miss. */
  long checksum(long[] packets) {
    FiveFields[] ranked = rules.stream().map(FiveFields::of).toArray(FiveFields[]::new);
    long[] addresses = new long[2 * ranked.length];
    for (int i = 0; i < ranked.length; i++) {
      addresses[2 * i] = ranked[i].mask1();
      addresses[2 * i + 1] = ranked[i].value1();
    }
    long sum = 0;
    for (int at = 0; at < packets.length; at += 2) {
      sum += firstMatch(ranked, addresses, packets[at], packets[at + 1]);
    }
    return sum;
  }

  /** The addresses' masks and values lie in an array of their own, which is quick to run down. */
  private static int firstMatch(FiveFields[] ranked, long[] addresses, long word0, long word1) {
    for (int at = 0; at < addresses.length; at += 2) {
      if ((word1 & addresses[at]) == addresses[at + 1] && ranked[at / 2].matches(word0, word1)) {
        return ranked[at / 2].priority();
      }
    }
    return TupleSpace.NO_MATCH;
  }
}
