package io.bloomgate.lab.reproduce.tsabf;

import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.BITS_PER_RULE;
import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.PASSED;
import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.REQUIRED_RATE;
import static io.bloomgate.lab.reproduce.tsabf.TsaBfPaper.RULES;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.rivals.DoubleBuffering;
import io.bloomgate.filters.internal.rivals.ElementSet;
import io.bloomgate.filters.internal.rivals.ForgetfulBloom;
import io.bloomgate.filters.internal.rivals.SegmentedAging;
import io.bloomgate.filters.internal.rivals.TwoActive;
import io.bloomgate.filters.internal.tsabf.Equations;
import io.bloomgate.filters.internal.tsabf.SegmentedAgingFilter;
import io.bloomgate.lab.generate.Zipf;
import io.bloomgate.lab.replay.LeastSize;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Results;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Section III: aging filters on exact keys. */
final class BinaryKeys {
  /** Misses that are not scored, while the filters reach their steady state. */
  private static final int WARM_UP = 2 * RULES;

  private static final int FLOWS = 100_000;
  private static final int MOST_BITS_PER_RULE = 128;
  private static final String OTHER_TRAFFIC =
      "The paper's CAIDA traces are not public, and its text does not say how it sized Forgetful BF. Ours"
          + " has five buffers, which is what gives the paper's five accesses.";
  private static final String STALE_HITS =
      "On Zipf 1.0 traffic over 100,000 flows, packets of flows that were just evicted pass however"
          + " much memory there is. The paper's traces differ, and its rate may be per packet.";

  /** The aging schemes, each with the Sr that the paper gives it. */
  private enum Scheme {
    SA_BF("SA-BF", 8.46),
    FORGETFUL("Forgetful BF", 13.5),
    DOUBLE_BUFFERING("Double Buffering", Double.NaN),
    TWO_ACTIVE("Two Active", Double.NaN);

    final String label;
    final double paperSize;

    Scheme(String label, double paperSize) {
      this.label = label;
      this.paperSize = paperSize;
    }

    /** A set in which queries read this many bits per rule. */
    ElementSet sized(double bitsPerRule) {
      long bits = Math.round(bitsPerRule * RULES);
      return switch (this) {
        case SA_BF -> new SegmentedAging(2 * bits, RULES);
        case FORGETFUL -> new ForgetfulBloom(bits, RULES);
        case DOUBLE_BUFFERING -> new DoubleBuffering(2 * bits, RULES);
        case TWO_ACTIVE -> new TwoActive(bits, RULES);
      };
    }
  }

  private final Results results;
  private final long[] uniform;
  private final long[] local;
  private double missRate;

  BinaryKeys(Inputs inputs, Results results) {
    this.results = results;
    SplittableRandom random = new SplittableRandom(inputs.seed());
    uniform = random.longs(WARM_UP + (inputs.quick() ? 10_000 : 400_000)).toArray();
    local = missesOfZipfTraffic(random, uniform.length);
  }

  private long[] missesOfZipfTraffic(SplittableRandom random, int count) {
    Zipf flows = new Zipf(FLOWS, 1, random);
    long salt = random.nextLong();
    SequencedSet<Integer> table = new LinkedHashSet<>();
    long[] misses = new long[count];
    long packets = 0;
    for (int found = 0; found < count; packets++) {
      int flow = flows.next(random);
      if (table.add(flow)) {
        misses[found++] = Hashing.combine(salt, flow);
        if (table.size() > RULES) {
          table.removeFirst();
        }
      }
    }
    missRate = (double) count / packets;
    return misses;
  }

  /** Each miss is asked for and then installed; Algorithm 2 inserts only if it was stopped. */
  private static double rate(ElementSet set, long[] misses, boolean algorithm2) {
    int passed = 0;
    for (int i = 0; i < misses.length; i++) {
      boolean passes = Probe.passed(set.query(misses[i]));
      passed += passes && i >= WARM_UP ? 1 : 0;
      if (!(passes && algorithm2)) {
        set.insert(misses[i]);
      }
    }
    return (double) passed / (misses.length - WARM_UP);
  }

  void run() {
    bestSegments();
    equationNine();
    requiredSizes();
    plot("Fig. 8: aging filters on uniform keys", uniform);
    plot("Fig. 8: aging filters on Zipf traffic", local);
    results.compare(
        "Table IV",
        "accesses of Forgetful BF per access of SA-BF",
        5,
        accesses(Scheme.FORGETFUL) / accesses(Scheme.SA_BF),
        "");
  }

  private static double accesses(Scheme scheme) {
    ElementSet set = scheme.sized(scheme.paperSize);
    return (double) Probe.wordsRead(set.query(0)) / set.buffers().getFirst().count();
  }

  private void bestSegments() {
    Chart chart =
        results.plot(Chart.lines("Fig. 7: the best number of segments", BITS_PER_RULE, "k"));
    int[] sizes = {4, 6, 8, 10, 12, 14, 16};
    double sum = 0;
    for (int size : sizes) {
      double[] rates =
          IntStream.rangeClosed(1, size)
              .mapToObj(
                  k -> new SegmentedAging(new SegmentedAgingFilter((long) size * RULES, RULES, k)))
              .mapToDouble(set -> rate(set, uniform, false))
              .toArray();
      int best =
          1
              + IntStream.range(0, size)
                  .boxed()
                  .min(Comparator.comparingDouble(i -> rates[i]))
                  .orElseThrow();
      chart.point("best measured", size, best).point("eq. 10", size, 2.0 / 3 * Math.log(2) * size);
      sum += best;
    }
    results.compare(
        "Fig. 7",
        "best k per bit of S, for S = 4 to 16",
        0.46,
        sum / Arrays.stream(sizes).sum(),
        "The rate is so flat near its least that chance picks among neighbouring k.");
  }

  private void equationNine() {
    Chart chart =
        results.plot(Chart.lines("Fig. 9: SA-BF against eq. 9", BITS_PER_RULE, PASSED).withLogY());
    for (double size : new double[] {6, 8.46, 9.3, 12, 16}) {
      long bits = Math.round(size * RULES);
      double theory =
          100 * Equations.meanAgingRate(bits, RULES, Equations.bestSegments((double) bits, RULES));
      double measured = 100 * rate(Scheme.SA_BF.sized(size), uniform, false);
      double skipping = 100 * rate(Scheme.SA_BF.sized(size), uniform, true);
      chart.point("eq. 9, corrected", size, theory).point("every miss inserted", size, measured);
      chart.point("Algorithm 2", size, skipping);
      String what = "% passed at S = " + Numbers.brief(size);
      results.compare(
          "eq. 9", what, theory, measured, "The sample is too small for so low a rate.");
      if (size == 6) {
        results.compare(
            "eq. 9",
            what + ", inserting as Algorithm 2 does",
            theory,
            skipping,
            "Algorithm 2 inserts only keys that meet a clear bit, so a small filter fills faster"
                + " than eq. 9 allows for.");
      }
    }
  }

  private static double requiredSize(Scheme scheme, long[] misses, double rate) {
    return LeastSize.search(
            size -> rate(scheme.sized(size), misses, false), rate, MOST_BITS_PER_RULE)
        .bitsPerRule();
  }

  private void requiredSizes() {
    double[] onUniform = new double[Scheme.values().length];
    for (Scheme scheme : Scheme.values()) {
      double size = requiredSize(scheme, uniform, REQUIRED_RATE);
      onUniform[Arrays.asList(Scheme.values()).indexOf(scheme)] = size;
      boolean inPaper = !Double.isNaN(scheme.paperSize);
      String name = "Sr of " + scheme.label;
      results.compare(
          "Table III",
          name + ", uniform keys",
          scheme.paperSize,
          size,
          inPaper ? OTHER_TRAFFIC : "");
      results.compare(
          "Table III",
          name + ", Zipf traffic",
          inPaper ? scheme.paperSize : Double.POSITIVE_INFINITY,
          requiredSize(scheme, local, REQUIRED_RATE),
          STALE_HITS);
      if (inPaper) {
        double perPacket = requiredSize(scheme, local, REQUIRED_RATE / missRate);
        results.compare(
            "Table III",
            name + ", Zipf, rate taken per packet",
            scheme.paperSize,
            perPacket,
            STALE_HITS);
      }
    }
    results.compare(
        "Table III",
        "% of memory that SA-BF saves on Forgetful BF, uniform keys",
        37,
        100 * (1 - onUniform[0] / onUniform[1]),
        OTHER_TRAFFIC);
    results.measure(
        "Table III",
        "the same, all memory",
        100 * (1 - 2 * onUniform[0] / onUniform[1]),
        "SA-BF's warm-up buffer doubles its memory, and Forgetful BF has none.");
  }

  private void plot(String title, long[] misses) {
    Chart chart = results.plot(Chart.lines(title, BITS_PER_RULE, PASSED).withLogY());
    for (Scheme scheme : Scheme.values()) {
      for (int size = 4; size <= 24; size += 2) {
        chart.point(scheme.label, size, 100 * rate(scheme.sized(size), misses, false));
      }
    }
  }
}
