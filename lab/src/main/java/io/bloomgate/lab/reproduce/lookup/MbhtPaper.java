package io.bloomgate.lab.reproduce.lookup;

import static io.bloomgate.lab.route.UrlTables.RIVALS_PRECISION;
import static io.bloomgate.lab.route.UrlTables.equalMemoryPrecision;

import com.google.auto.service.AutoService;
import io.bloomgate.filters.internal.mbht.ChainedHashTable;
import io.bloomgate.filters.internal.mbht.MultiPredicateTable;
import io.bloomgate.filters.lookup.ExactTable;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Paper;
import io.bloomgate.lab.reproduce.Results;
import io.bloomgate.lab.route.AnswerCounts;
import io.bloomgate.lab.route.Signature;
import io.bloomgate.lab.route.UrlList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The multi-predicate Bloom-filtered hash table, beside the legacy and fast hash tables. */
@AutoService(Paper.class)
public final class MbhtPaper implements Paper {
  private static final int KEYS = 1 << 16;
  private static final String SMALL_SAMPLE = "few false addresses occur in a sample of this size";
  private static final String WHOLE_COLUMNS =
      "the paper counts fractions of a column; a real bank has whole ones";

  @Override
  public String name() {
    return "mbht";
  }

  @Override
  public String citation() {
    return "Heeyeol Yu and Rabi Mahapatra, \"A Memory-Efficient Hashing by Multi-Predicate Bloom"
        + " Filters for Packet Classification\"";
  }

  @Override
  public void reproduce(Inputs inputs, Results results) {
    SplittableRandom random = new SplittableRandom(inputs.seed());
    List<Signature> keys = randomKeys(KEYS, random);
    List<Signature> absent = randomKeys(inputs.quick() ? 20_000 : 2_000_000, random);
    results.note(
        "Figs. 5, 8 and 9 use 65,536 random keys. Where the paper gives a formula, its value stands"
            + " as the paper's. At equal memory, the rivals' filters have f = 2^-10 and the MBHT's"
            + " f = 2^-15 in base 8 and 2^-20 in base 16.");
    falseAddresses(keys, absent, inputs, results);
    memoryAgainstBase(results);
    memoryForTraces(results);
    duplicates(keys, inputs, results);
    accessesAgainstHitRate(keys, absent, inputs, results);
    urlSwitching(inputs, results);
  }

  private static void falseAddresses(
      List<Signature> keys, List<Signature> absent, Inputs inputs, Results results) {
    Chart chart =
        results.plot(
            Chart.lines(
                    "False addresses in a successful search, f = 2^-10",
                    "false addresses",
                    "share of searches")
                .withLogY());
    for (int base : new int[] {8, 16, 32}) {
      MultiPredicateTable table =
          filled(new MultiPredicateTable(sized(keys, inputs), base, 10), keys);
      int[] extra = keys.stream().mapToInt(key -> candidates(table, key) - 1).toArray();
      results.compare(
          "Eq. 5, Fig. 5",
          "false addresses per successful search, base " + base + ", f = 2^-10",
          Math.pow(1 + (base - 1) / 1024.0, digits(KEYS, base)) - 1,
          IntStream.of(extra).average().orElseThrow(),
          "the first column has fewer digits than the base, where the formula takes a fraction");
      for (int count = 0; count <= 3; count++) {
        int wanted = count;
        long searches = IntStream.of(extra).filter(found -> found == wanted).count();
        chart.point("base " + base, count, (double) searches / KEYS);
      }
    }
    for (int[] setting : new int[][] {{16, 6}, {256, 10}}) {
      int base = setting[0];
      MultiPredicateTable table =
          filled(new MultiPredicateTable(sized(keys, inputs), base, setting[1]), keys);
      results.compare(
          "Eq. 6",
          "false addresses per failed search, base " + base + ", f = 2^-" + setting[1],
          Math.pow(base * Math.pow(2, -setting[1]), digits(KEYS, base)),
          absent.stream().mapToInt(key -> candidates(table, key)).average().orElseThrow(),
          SMALL_SAMPLE);
    }
  }

  private static void memoryAgainstBase(Results results) {
    int keys = 1 << 20;
    double filterBits = 1.44 * keys * 20;
    Chart chart =
        results.plot(
            Chart.lines("On-chip memory, 2^20 keys, f = 2^-20", "base", "bits per key").withLogX());
    for (int base = 2; base <= 64; base *= 2) {
      long bits = MultiPredicateTable.onChipBits(keys, base, 20);
      double formula = 2 * digits(keys, base) * filterBits;
      chart
          .point("MBHT", base, (double) bits / keys)
          .point("eq. 3", base, formula / keys)
          .point("legacy", base, (double) ChainedHashTable.onChipBits(keys, 1, 20) / keys)
          .point("fast", base, (double) ChainedHashTable.onChipBits(keys, 20, 20) / keys);
      String at = ", base " + base;
      results.compare(
          "Eq. 3, Fig. 4",
          "on-chip bits per key" + at,
          formula / keys,
          (double) bits / keys,
          WHOLE_COLUMNS);
      if (base >= 8 && base <= 32) {
        double sharper = 20 + log2(base - 1);
        results.compare(
            "Eq. 10, Fig. 7",
            "legacy table's memory over the MBHT's" + at,
            log2(base) / 2 * 20 / sharper,
            (double) ChainedHashTable.onChipBits(keys, 1, 20)
                / MultiPredicateTable.onChipBits(keys, base, (int) Math.round(sharper)),
            WHOLE_COLUMNS);
      }
    }
  }

  private static void memoryForTraces(Results results) {
    int[] urls = {149_344, 504_967, 2_552_045};
    String[] tables = {"legacy", "fast", "MBHT base 8", "MBHT base 16"};
    double[][] paper = {
      {9_024, 11_124, 6_860, 5_393},
      {33_634, 40_735, 25_570, 20_102},
      {190_953, 226_841, 1_145_171, 114_127}
    };
    for (int trace = 0; trace < urls.length; trace++) {
      int keys = urls[trace];
      long[] bits = {
        ChainedHashTable.onChipBits(keys, 1, 20),
        ChainedHashTable.onChipBits(keys, 20, 20),
        MultiPredicateTable.onChipBits(keys, 8, 23),
        MultiPredicateTable.onChipBits(keys, 16, 24)
      };
      String at = String.format(Locale.ROOT, ", %,d URLs", keys);
      for (int table = 0; table < tables.length; table++) {
        boolean misprint = trace == 2 && table == 2;
        results.compare(
            "Table II",
            "on-chip KB, " + tables[table] + at,
            paper[trace][table],
            bits[table] / 8192.0,
            misprint ? "a misprint for 145,171; and " + WHOLE_COLUMNS : WHOLE_COLUMNS);
      }
      for (int rival = 0; rival < 2 && trace == 1; rival++) {
        results.compare(
            "Table II",
            tables[rival] + " table's memory over base 16's" + at,
            rival == 0 ? 1.7 : 2,
            (double) bits[rival] / bits[3],
            WHOLE_COLUMNS);
      }
    }
  }

  private static void duplicates(List<Signature> keys, Inputs inputs, Results results) {
    Chart chart =
        results.plot(Chart.lines("Keys stored off the chip", "hashes k", "copies per key"));
    for (int hashes : inputs.quick() ? new int[] {2, 10} : new int[] {2, 4, 6, 8, 10, 14, 20}) {
      ChainedHashTable table = filled(ChainedHashTable.fast(sized(keys, inputs), hashes), keys);
      double copies = (double) table.storedKeys() / KEYS;
      chart.point("fast", hashes, copies).point("legacy and MBHT", hashes, 1);
      if (hashes == RIVALS_PRECISION) {
        results.compare(
            "Fig. 8",
            "copies of a key in the fast table, k = 10",
            3,
            copies,
            "the paper's \"up to 3\" is quoted from Song et al., with no k; copies rise with k");
      }
    }
  }

  private static void accessesAgainstHitRate(
      List<Signature> keys, List<Signature> absent, Inputs inputs, Results results) {
    LookupSettings settings = sized(keys, inputs);
    Map<String, ExactTable> tables = new LinkedHashMap<>();
    tables.put("legacy", ChainedHashTable.legacy(settings, RIVALS_PRECISION));
    tables.put("fast", ChainedHashTable.fast(settings, RIVALS_PRECISION));
    // A counter makes a bucket 20 bits in place of 16, so equal memory has 8/10 of the buckets.
    tables.put("fast, counters paid for", ChainedHashTable.fast(settings, 8));
    tables.put("MBHT base 16", new MultiPredicateTable(settings, 16, equalMemoryPrecision(16)));
    Chart chart =
        results.plot(
            Chart.lines(
                    "Wasted off-chip accesses at equal memory", "hit rate", "accesses per search")
                .withLogY());
    tables.forEach(
        (name, table) -> {
          double onHit = accesses(filled(table, keys), keys);
          double onMiss = accesses(table, absent);
          for (int tenths = 0; tenths <= 10; tenths++) {
            double rate = tenths / 10.0;
            chart.point(name, rate, rate * (onHit - 1) + (1 - rate) * onMiss);
          }
          results.measure(
              "Fig. 9",
              "wasted accesses per 1,000 searches at a hit rate of 50%, " + name,
              500 * (onHit - 1 + onMiss),
              "the paper gives only the plot, in which the MBHT is lowest");
        });
  }

  private static void urlSwitching(Inputs inputs, Results results) {
    Set<Signature> distinct = new LinkedHashSet<>();
    inputs
        .file("urls/kasztp.txt.gz")
        .ifPresentOrElse(
            file ->
                UrlList.read(file, unused -> {}, (url, server) -> distinct.add(Signature.of(url))),
            () ->
                IntStream.range(0, inputs.quick() ? 10_000 : 50_000)
                    .forEach(i -> distinct.add(Signature.of("https://example.org/page/" + i))));
    List<Signature> urls = new ArrayList<>(distinct);
    int seeds = inputs.quick() ? 1 : 20;
    results.note(
        String.format(
            Locale.ROOT,
            "Table III uses %,d %s URLs, each asked for once under each of %d seeds; the paper's"
                + " trace had 504,967.",
            urls.size(),
            inputs.data().isPresent() ? "real" : "generated",
            seeds));
    String[] names = {"legacy", "fast", "MBHT base 8", "MBHT base 16"};
    double[] paper = {1.026306, 1.002472, 1.002411, 1.000092};
    double[] ours = new double[names.length];
    for (int seed = 0; seed < seeds; seed++) {
      LookupSettings settings =
          new LookupSettings(Signature.BITS, urls.size(), inputs.seed() + seed);
      ExactTable[] tables = {
        ChainedHashTable.legacy(settings, RIVALS_PRECISION),
        ChainedHashTable.fast(settings, RIVALS_PRECISION),
        new MultiPredicateTable(settings, 8, equalMemoryPrecision(8)),
        new MultiPredicateTable(settings, 16, equalMemoryPrecision(16))
      };
      for (int i = 0; i < tables.length; i++) {
        ours[i] += accesses(filled(tables[i], urls), urls) / seeds;
      }
    }
    String stopsEarly =
        "a search here stops at its key, so it reads half the false addresses; and fewer URLs need"
            + " fewer columns";
    String[] reasons = {
      "theory gives half the load factor, 35; the paper's figure comes from a trace that we lack",
      "theory gives about f/2, 0.5; the paper's figure comes from a trace that we lack",
      stopsEarly,
      stopsEarly
    };
    for (int i = 0; i < names.length; i++) {
      results.compare(
          "Table III", "accesses per successful search, " + names[i], paper[i], ours[i], "");
      results.compare(
          "Table III",
          "of which wasted, per 1,000 searches",
          1_000 * (paper[i] - 1),
          1_000 * (ours[i] - 1),
          reasons[i]);
    }
  }

  private static List<Signature> randomKeys(int count, SplittableRandom random) {
    return Stream.generate(() -> new Signature(random.nextLong(), random.nextLong()))
        .limit(count)
        .toList();
  }

  private static LookupSettings sized(List<Signature> keys, Inputs inputs) {
    return new LookupSettings(Signature.BITS, keys.size(), inputs.seed());
  }

  private static <T extends ExactTable> T filled(T table, List<Signature> keys) {
    keys.forEach(key -> table.put(key.high(), key.low(), Signature.BITS, 0));
    return table;
  }

  private static int candidates(MultiPredicateTable table, Signature key) {
    return table.candidates(key.high(), key.low(), Signature.BITS);
  }

  private static double accesses(ExactTable table, List<Signature> keys) {
    return AnswerCounts.of(keys.stream().mapToLong(key -> key.searchIn(table)).toArray())
        .meanOffChip();
  }

  /** The paper's number of columns, which need not be whole. */
  private static double digits(int keys, int base) {
    return log2(keys) / log2(base);
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
