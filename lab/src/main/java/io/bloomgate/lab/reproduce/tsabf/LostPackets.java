package io.bloomgate.lab.reproduce.tsabf;

import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.RULES;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Pattern;
import io.bloomgate.lab.generate.Route;
import io.bloomgate.lab.generate.Zipf;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Results;
import io.bloomgate.rules.Keys;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.Set;
import java.util.SplittableRandom;

/** The claim that there are no false negatives, under the ways in which rules leave real tables. */
final class LostPackets {
  private static final int HOSTS = 100_000;
  private static final int BITS_PER_RULE = 32;

  /** In packets; it keeps the table nearly full. */
  private static final int IDLE_TIMEOUT = 3_000;

  private static final List<String> FILTERS = List.of("tsa-bf-paper", "sa-bf", "tsa-bf");
  private static final List<String> LEGEND =
      List.of("as published", "insert on every add", "repaired");

  private enum Eviction {
    OLDEST("oldest first"),
    PINNED("oldest first, 10% permanent"),
    LEAST_RECENT("least recently used"),
    IDLE("idle timeout"),
    RANDOM("random deletes");

    final String label;

    Eviction(String label) {
      this.label = label;
    }
  }

  private final Inputs inputs;
  private final Results results;

  LostPackets(Inputs inputs, Results results) {
    this.inputs = inputs;
    this.results = results;
  }

  void run() {
    Chart chart =
        results.plot(
            Chart.bars(
                "False negatives, by how rules leave",
                "% of packets with a rule that are stopped"));
    double worstRepaired = 0;
    for (Eviction eviction : Eviction.values()) {
      double[] lost = new Table(eviction).percentLost();
      for (int i = 0; i < lost.length; i++) {
        chart.bar(LEGEND.get(i), eviction.label, lost[i]);
      }
      results.compare(
          "Section II",
          "% false negatives of tsa-bf-paper, " + eviction.label,
          0,
          lost[0],
          "Algorithm 2 skips the insert after a false positive, and aging forgets rules that are"
              + " still installed. Here a stopped packet is inserted again, as in Algorithm 2, so"
              + " each loss mends itself.");
      worstRepaired = Math.max(worstRepaired, lost[2]);
    }
    results.compare(
        "Section II", "% false negatives of tsa-bf, the worst of those five", 0, worstRepaired, "");
  }

  /** A table of host rules under Zipf traffic, with the three filters before it. */
  private final class Table {
    private final Eviction eviction;
    private final SplittableRandom random = new SplittableRandom(inputs.seed());
    private final List<Filter> filters = new ArrayList<>();
    private final Set<Pattern> permanent = new HashSet<>();
    private final List<Pattern> places = new ArrayList<>();

    /** The other rules, the next to leave first, each with the time of its last packet. */
    private final SequencedMap<Pattern, Integer> rules = new LinkedHashMap<>();

    Table(Eviction eviction) {
      this.eviction = eviction;
      for (String name : FILTERS) {
        var settings = new FilterSettings(name, (long) BITS_PER_RULE * RULES, RULES, inputs.seed());
        filters.add(Filters.create(settings, Keys.LAYOUT));
      }
    }

    double[] percentLost() {
      long[] addresses = random.longs(HOSTS, 0, 1L << 32).toArray();
      Zipf hosts = new Zipf(HOSTS, 1, random);
      double[] lost = new double[filters.size()];
      int hits = 0;
      for (int now = 0; now < (inputs.quick() ? 30_000 : 500_000); now++) {
        while (eviction == Eviction.IDLE
            && !rules.isEmpty()
            && now - rules.firstEntry().getValue() > IDLE_TIMEOUT) {
          remove(rules.firstEntry().getKey());
        }
        Pattern rule = new Route(false, 0, addresses[hosts.next(random)], 32, 0).match().pattern();
        if (permanent.contains(rule) || rules.containsKey(rule)) {
          hits++;
          hit(rule, now, lost);
        } else {
          install(rule, now);
        }
      }
      for (int i = 0; i < lost.length; i++) {
        lost[i] *= 100.0 / hits;
      }
      return lost;
    }

    private void hit(Pattern rule, int now, double[] lost) {
      long[] key = rule.toKey(Keys.WORDS);
      for (int i = 0; i < filters.size(); i++) {
        lost[i] += filters.get(i).mightMatch(key) ? 0 : 1;
      }
      // Algorithm 2 inserts whatever it stops, and the published add does nothing otherwise.
      filters.getFirst().add(rule);
      filters.getFirst().remove(rule);
      if (eviction == Eviction.LEAST_RECENT || eviction == Eviction.IDLE) {
        rules.putLast(rule, now);
      }
    }

    private void install(Pattern rule, int now) {
      boolean full = permanent.size() + rules.size() == RULES;
      if (eviction == Eviction.RANDOM && full) {
        remove(places.set(random.nextInt(RULES), rule));
      } else if (full) {
        remove(rules.firstEntry().getKey());
      } else if (eviction == Eviction.RANDOM) {
        places.add(rule);
      }
      if (eviction == Eviction.PINNED && permanent.size() < RULES / 10 && random.nextInt(10) == 0) {
        permanent.add(rule);
      } else {
        rules.put(rule, now);
      }
      filters.forEach(filter -> filter.add(rule));
    }

    private void remove(Pattern rule) {
      rules.remove(rule);
      filters.forEach(filter -> filter.remove(rule));
    }
  }
}
