package io.bloomgate.lab.reproduce.lookup;

import com.google.auto.service.AutoService;
import io.bloomgate.filters.internal.pipelined.PipelinedBloomFilter;
import io.bloomgate.filters.internal.pipelined.StageCounts;
import io.bloomgate.filters.internal.pipelined.Stages;
import io.bloomgate.filters.internal.pipelined.TupleSpace;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Paper;
import io.bloomgate.lab.reproduce.Results;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;

/** A Bloom filter whose hashes wake in stages, alone and in tuple space search. */
@AutoService(Paper.class)
public final class PipelinedPaper implements Paper {
  private static final int[] HASHES = {4, 8, 15};

  @Override
  public String name() {
    return "pipelined-bf";
  }

  @Override
  public String citation() {
    return "Mahmood Ahmadi and Stephan Wong, \"K-Stage Pipelined Bloom Filter for Packet"
        + " Classification\"";
  }

  @Override
  public void reproduce(Inputs inputs, Results results) {
    power(inputs, results);
    List<TracedRules> sets = TracedRules.all(inputs);
    results.note(
        "Figs. 5 and 6 are means over "
            + String.join(", ", sets.stream().map(TracedRules::name).toList())
            + ", for the filter of each set's biggest tuple.");
    for (TracedRules set : sets) {
      results.compare(
          "Table II",
          "tuples of " + set.name() + ", with the three port levels of Fig. 1",
          set.paperTuples(),
          (double) set.tuplesByKindOfRange(),
          set.whyTuplesDiffer());
      results.measure(
          "Table II",
          "the same, with overlapping ranges on different levels",
          set.search(Stages.of(1, 4), inputs.seed()).tuples(),
          "a search needs this, since a port must be in one range of a level");
    }
    Chart chart = results.plot(Chart.lines("Packets stopped, biggest tuple", "stage", "% so far"));
    for (int hashes : HASHES) {
      stagesOnTraces(sets, hashes, inputs, results, chart);
    }
  }

  private static void power(Inputs inputs, Results results) {
    Chart chart =
        results.plot(Chart.lines("Power on misses", "hashes k", "share of a standard filter's"));
    for (int hashes = 4; hashes <= 20; hashes++) {
      for (boolean four : new boolean[] {false, true}) {
        Stages stages = Stages.of(four ? 4 : hashes, hashes);
        String name = four ? "4 stages" : "k stages";
        double counted = countedPower(stages, inputs);
        chart
            .point(name + ", counted", hashes, counted)
            .point(name + ", formula", hashes, stages.powerOnMisses(0.5));
        if (hashes == 8 || hashes == 15 || (hashes == 4 && !four)) {
          results.compare(
              four ? "Eq. 11, Fig. 8" : "Eq. 9, Fig. 4",
              "power on misses over a standard filter's, " + name + ", k = " + hashes,
              stages.powerOnMisses(0.5),
              counted,
              "");
        }
      }
    }
  }

  private static double countedPower(Stages stages, Inputs inputs) {
    int keys = inputs.quick() ? 2_000 : 20_000;
    SplittableRandom random = new SplittableRandom(inputs.seed());
    PipelinedBloomFilter filter = new PipelinedBloomFilter(keys, stages, inputs.seed());
    random.longs(keys).forEach(key -> filter.add(key, 0, 64));
    StageCounts counts = new StageCounts(stages);
    random.longs(5L * keys).forEach(key -> counts.probe(filter, key, 0));
    return counts.power();
  }

  private static void stagesOnTraces(
      List<TracedRules> sets, int hashes, Inputs inputs, Results results, Chart chart) {
    List<StageCounts> biggest = new ArrayList<>();
    double allTuples = 0;
    for (TracedRules set : sets) {

      TupleSpace space = set.search(Stages.of(hashes, hashes), inputs.seed());
      set.packets().forEach(space::search);
      biggest.add(space.counts().getFirst());
      allTuples += mean(space.counts(), StageCounts::power) / sets.size();
    }
    for (int stages = 1; stages <= hashes; stages++) {
      chart.point("k = " + hashes, stages, percentStopped(biggest, stages));
    }
    String at = ", k = " + hashes;
    double passed = 100 * mean(biggest, counts -> (double) counts.passed() / counts.keys());
    String otherTraces = "other rule sets, whose biggest tuple takes another share of the packets";
    results.measure(
        "Fig. 5",
        "zeros met per packet" + at,
        mean(biggest, StageCounts::zerosPerKey),
        "the paper gives only the plot; a miss meets k/2, and a hit none");
    results.compare(
        "Fig. 6",
        "% of packets stopped by three stages" + at,
        75,
        percentStopped(biggest, 3),
        otherTraces);
    results.measure(
        "Fig. 6",
        "the same, as % of the packets that any stage stops" + at,
        100 * percentStopped(biggest, 3) / (100 - passed),
        "the paper says over 75; its 75 and 8 make 90");
    results.compare(
        "Fig. 6",
        "% of packets stopped by later stages" + at,
        8,
        percentStopped(biggest, hashes) - percentStopped(biggest, 3),
        "the paper has one figure for every k; later stages stop 1/8 - 2^-k of misses");
    results.compare("Fig. 6", "% of packets that pass" + at, 17, passed, otherTraces);
    results.measure(
        "Eq. 9",
        "power over a standard filter's, biggest tuple, hits included" + at,
        mean(biggest, StageCounts::power),
        "the formula holds for misses only: a hit wakes every stage");
    results.measure("Eq. 9", "the same over all tuples" + at, allTuples, "most tuples miss");
  }

  private static double percentStopped(List<StageCounts> all, int stages) {
    double percent = 0;
    for (int stage = 0; stage < stages; stage++) {
      int at = stage;
      percent += 100 * mean(all, counts -> (double) counts.stoppedBy(at) / counts.keys());
    }
    return percent;
  }

  private static double mean(List<StageCounts> all, ToDoubleFunction<StageCounts> figure) {
    return all.stream().mapToDouble(figure).average().orElseThrow();
  }
}
