package io.bloomgate.lab.reproduce.lookup;

import com.google.auto.service.AutoService;
import io.bloomgate.filters.internal.vectored.HardwareLayout;
import io.bloomgate.lab.generate.RouteGenerator;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Paper;
import io.bloomgate.lab.reproduce.Results;
import io.bloomgate.lab.route.AddressList;
import io.bloomgate.lab.route.AnswerCounts;
import io.bloomgate.lab.route.RouteHistory;
import io.bloomgate.lab.route.RouteList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/** The vectored Bloom filter as published, beside parallel Bloom filters and BF-chaining. */
@AutoService(Paper.class)
public final class VectoredPaper implements Paper {
  private static final int PORTS = 8;
  private static final int[] SIZES = {1_000, 5_000, 14_553, 30_000};
  private static final int[] ALPHAS = {1, 2, 4};
  private static final double MEGAHERTZ = 100;

  // The paper's figures, by size and then by alpha.
  private static final double[] FILTER_KB = {1, 8, 16, 32};
  private static final double[] TABLE_KB = {12.75, 108, 220, 448};
  private static final double[] TRIE_NODES = {7_678, 29_534, 76_708, 127_576};
  private static final double[][] INDETERMINABLE = {
    {0.122, 0.003, 0}, {0.017, 0, 0}, {0.067, 0.002, 0}, {0.072, 0.003, 0}
  };
  private static final double[][] FALSE_PORT = {
    {0.444, 0.019, 0}, {0.135, 0.001, 0}, {0.424, 0.013, 0}, {0.451, 0.016, 0}
  };

  // At 30,000 prefixes, by structure and then by alpha.
  private static final List<String> STRUCTURES = List.of("VBF", "PBF", "BF-chaining");
  private static final double[][] HASHES = {{6, 11, 22}, {4, 7, 14}, {1, 3, 6}};
  private static final double[][] QUERIES = {{5.2, 7.2, 8.1}, {8.1, 8.1, 8.1}, {16.5, 16.1, 15.9}};
  private static final double[][] READS = {
    {0.124, 0.004, 0}, {1.322, 1.037, 1.001}, {1.619, 1.160, 1.019}
  };
  private static final double[][] MOST_READS = {{6, 6, 0}, {6, 3, 2}, {13, 6, 3}};

  private static final String LENGTHS =
      "other prefixes: rates go with the lengths tried before the match, and small ones rest on few events";
  private static final String OTHER_TABLE = "other prefixes, and a hash table of 512-bit buckets";

  @Override
  public String name() {
    return "vectored-bf";
  }

  @Override
  public String citation() {
    return "Hayoung Byun, Qingling Li and Hyesook Lim, \"Vectored-Bloom Filter for IP Address"
        + " Lookup: Algorithm and Hardware Architectures\"";
  }

  @Override
  public void reproduce(Inputs inputs, Results results) {
    SplittableRandom random = new SplittableRandom(inputs.seed());
    RouteList all = wholeTable(inputs, random, results);
    Chart failures =
        results.plot(
            Chart.lines("Wrong ports of the published filter", "prefixes", "share of inputs")
                .withLogY());
    Chart cycles = results.plot(Chart.bars("Modelled cycles per lookup, α = 2", "cycles"));
    for (int size = 0; size < (inputs.quick() ? 2 : SIZES.length); size++) {
      RouteList routes = all.sample(SIZES[size], random);
      AddressList addresses = new AddressList(3 * routes.size());
      while (addresses.size() < 3 * routes.size()) {
        addresses.addWithin(routes, 0, random);
      }
      for (int alpha = 0; alpha < ALPHAS.length; alpha++) {
        VectoredRun run = new VectoredRun(routes, addresses, ALPHAS[alpha], inputs.seed());
        failures.point("α = " + ALPHAS[alpha], SIZES[size], run.wrongPortRate());
        if (alpha == 0) {
          memory(run, size, results);
        }
        String at = at(size) + ", α = " + ALPHAS[alpha];
        results.compare(
            "Table 3",
            "indeterminable rate" + at,
            INDETERMINABLE[size][alpha],
            rounded(run.indeterminableRate()),
            LENGTHS);
        results.compare(
            "Table 3",
            "false-port rate" + at,
            FALSE_PORT[size][alpha],
            rounded(run.wrongPortRate()),
            LENGTHS);
        if (size == SIZES.length - 1) {
          accesses(run, alpha, at, results);
        }
        if (ALPHAS[alpha] == 2) {
          cycles(run, size, results, cycles);
        }
      }
    }
  }

  private static RouteList wholeTable(Inputs inputs, SplittableRandom random, Results results) {
    boolean real = inputs.data().isPresent() && !inputs.quick();
    results.note(
        "Each set is a random sample of "
            + (real ? "the RouteViews table of 2014-05-13" : "a generated table")
            + ", with 8 evenly used ports and three inputs per prefix, each inside a random prefix."
            + " Rates are rounded to three decimals, as in the paper. Tables 4, 6 and 7 are shown"
            + " for the largest set.");
    if (real) {
      return RouteHistory.read(
          false,
          inputs.file("routes/ipasn_20140513.dat.gz").orElseThrow(),
          PORTS,
          random,
          inputs.messages());
    }
    int size = inputs.quick() ? 20_000 : 500_000;
    return RouteHistory.listOf(
        false, new RouteGenerator(inputs.seed(), false).table(size, PORTS), PORTS, random);
  }

  private static void memory(VectoredRun run, int size, Results results) {
    results.compare(
        "Table 2",
        "filter KB" + at(size) + ", α = 1",
        FILTER_KB[size],
        kilobytes(run.vectored.table.footprint().onChipBits()),
        "");
    results.compare(
        "Tables 2, 5",
        "hash table KB of VBF" + at(size),
        TABLE_KB[size],
        kilobytes(run.vectored.table.footprint().offChipBits()),
        "the paper rounds its table up to a power of two; ours fits the prefixes, in 64-bit entries");
    results.compare(
        "Table 5",
        "trie nodes of BF-chaining" + at(size),
        TRIE_NODES[size],
        run.trieNodes,
        "other prefixes, which share fewer nodes");
    if (size == SIZES.length - 1) {
      results.compare(
          "Table 5",
          "hash table KB of BF-chaining" + at(size),
          1_856,
          kilobytes(run.chaining.table.footprint().offChipBits()),
          OTHER_TABLE);
    }
  }

  private static void accesses(VectoredRun run, int alpha, String at, Results results) {
    List<VectoredRun.Side> sides = List.of(run.vectored, run.parallel, run.chaining);
    String[] whyHashes = {
      "",
      "the paper's PBF has 5.07 bits a prefix at α = 1; ours shares out all 8.7",
      "our set has more trie nodes in the same memory"
    };
    String[] whyReads = {OTHER_TABLE, whyHashes[1], whyHashes[2]};
    for (int side = 0; side < sides.size(); side++) {
      String of = ", " + STRUCTURES.get(side) + at;
      AnswerCounts tally = AnswerCounts.of(sides.get(side).answers);
      results.compare(
          "Table 4", "hashes" + of, HASHES[side][alpha], sides.get(side).hashes, whyHashes[side]);
      results.compare(
          "Table 6",
          "filter queries" + of,
          QUERIES[side][alpha],
          tally.meanQueries(),
          "other prefixes, with other lengths in use");
      if (alpha == 0) {
        results.compare(
            "Table 6",
            "most filter queries" + of,
            22,
            tally.mostQueries(),
            "other prefixes, with other lengths in use");
      }
      results.compare(
          "Table 7",
          "off-chip accesses" + of,
          READS[side][alpha],
          rounded(tally.meanOffChip()),
          whyReads[side]);
      results.compare(
          "Table 7",
          "most off-chip accesses" + of,
          MOST_READS[side][alpha],
          tally.mostOffChip(),
          side == 2 ? whyHashes[2] : OTHER_TABLE);
    }
  }

  private static void cycles(VectoredRun run, int size, Results results, Chart chart) {
    for (HardwareLayout layout : HardwareLayout.values()) {
      String name = layout.name().toLowerCase(Locale.ROOT).replace('_', ' ');
      double cycles = layout.cyclesPerLookup(run.vectored.answers);
      chart.bar(name, String.format(Locale.ROOT, "%,d prefixes", SIZES[size]), cycles);
      String what = "million lookups a second at 100 MHz, " + name + at(size);
      if (layout == HardwareLayout.SHARED_TABLE && size < 2) {
        results.compare(
            "Fig. 9",
            what,
            size == 0 ? 4.92 : 3.32,
            MEGAHERTZ / cycles,
            "modelled at 5 cycles a query, where the paper's figures imply about 6; and other prefixes need another number of queries");
      } else if (size == SIZES.length - 1) {
        results.measure("Fig. 9", what, MEGAHERTZ / cycles, "modelled");
      }
    }
  }

  private static String at(int size) {
    return String.format(Locale.ROOT, ", %,d prefixes", SIZES[size]);
  }

  private static double rounded(double rate) {
    return Math.round(rate * 1_000) / 1_000.0;
  }

  private static double kilobytes(long bits) {
    return bits / 8192.0;
  }
}
