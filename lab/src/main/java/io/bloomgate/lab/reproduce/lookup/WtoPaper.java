package io.bloomgate.lab.reproduce.lookup;

import com.google.auto.service.AutoService;
import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.wto.InPlaceGrowingFilter;
import io.bloomgate.filters.internal.wto.ScalableFilter;
import io.bloomgate.filters.internal.wto.WtoTable;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.reproduce.Inputs;
import io.bloomgate.lab.reproduce.Paper;
import io.bloomgate.lab.reproduce.Results;
import io.bloomgate.lab.route.RouteHistory;
import io.bloomgate.lab.route.RouteList;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.LongStream;

/** Withdrawals turned into announcements, and a filter that grows in place. */
@AutoService(Paper.class)
public final class WtoPaper implements Paper {
  private static final int HASHES = 8;
  private static final int POINTS = 20;

  @Override
  public String name() {
    return "wto-disbf";
  }

  @Override
  public String citation() {
    return "Tong Yang, Gaogang Xie, Ruian Duan, Xianda Sun and Kavé Salamatian, \"Towards practical"
        + " use of Bloom Filter based IP lookup in operational network\"";
  }

  @Override
  public void reproduce(Inputs inputs, Results results) {
    Chart chart =
        results.plot(Chart.lines("Withdrawn prefixes that WTO keeps", "updates", "% of the table"));
    for (boolean ipv6 : new boolean[] {false, true}) {
      followUpdates(history(inputs, ipv6), inputs, results, chart);
    }
    growth(inputs, results);
  }

  private static RouteHistory history(Inputs inputs, boolean ipv6) {
    if (inputs.data().isEmpty() || inputs.quick()) {
      return RouteHistory.generate(ipv6, inputs.quick() ? 10_000 : 400_000, inputs.seed());
    }
    return RouteHistory.read(
        ipv6,
        inputs.file(RouteHistory.tableFile(ipv6)).orElseThrow(),
        inputs.file(RouteHistory.updatesFile(ipv6)).orElseThrow(),
        inputs.seed(),
        inputs.messages());
  }

  private static void followUpdates(
      RouteHistory history, Inputs inputs, Results results, Chart chart) {
    WtoTable table =
        (WtoTable) RouteTables.type("wto").create(history.table().settings(inputs.seed()));
    history.table().loadInto(table);
    RouteList updates = history.updates();
    results.note(
        String.format(
            Locale.ROOT,
            "%s: %,d prefixes and %,d updates, %s.",
            history.family(),
            table.size(),
            updates.size(),
            inputs.data().isEmpty() || inputs.quick()
                ? "generated, with a tenth withdrawals by design"
                : "from one peer of RIPE RIS in 2026"));
    long withdrawals = 0;
    long byWithdrawals = 0;
    for (int i = 0; i < updates.size(); i++) {
      long before = table.dominoWrites();
      updates.apply(i, table);
      if (updates.isWithdrawal(i)) {
        withdrawals++;
        byWithdrawals += table.dominoWrites() - before;
      }
      if ((i + 1) % Math.ceilDiv(updates.size(), POINTS) == 0) {
        chart.point(history.family(), i + 1, 100.0 * table.withdrawnPrefixes() / table.size());
      }
    }
    String of = ", " + history.family();
    results.compare(
        "Fig. 8",
        "withdrawals, % of updates" + of,
        10,
        100.0 * withdrawals / updates.size(),
        "another peer and year; the paper's ten routers range from 3 to 16%");
    results.compare(
        "Fig. 11",
        "extra accesses per withdrawal" + of,
        0.001,
        (double) byWithdrawals / withdrawals,
        "other updates: the cost is one write for each withdrawn prefix under the one withdrawn,"
            + " so it depends on how often nested prefixes go together; the paper's own largest counts give 0.004");
    results.measure(
        "Algorithm 1",
        "extra accesses per announcement" + of,
        (double) (table.dominoWrites() - byWithdrawals) / (updates.size() - withdrawals),
        "not counted in the paper; without these, withdrawn prefixes keep a stale next hop");
    results.compare(
        "Fig. 12",
        "extra prefixes, % of the table" + of,
        1,
        100.0 * table.withdrawnPrefixes() / table.size(),
        "other updates, and far fewer than the paper's millions; its routers range from 0.2 to 4%");
  }

  private static void growth(Inputs inputs, Results results) {
    int sizedFor = inputs.quick() ? 2_000 : 50_000;
    int probes = inputs.quick() ? 20_000 : 500_000;
    Map<String, KeyFilter> filters = new LinkedHashMap<>();
    filters.put("fixed", BloomBits.holding(sizedFor, HASHES, inputs.seed()));
    filters.put("DISBF", new InPlaceGrowingFilter(sizedFor, HASHES, inputs.seed()));
    filters.put("scalable", new ScalableFilter(sizedFor, HASHES + 1, inputs.seed()));
    Chart chart =
        results.plot(
            Chart.lines(
                    "False positives as a filter outgrows its size, k = 8",
                    "keys over the first capacity",
                    "false positives, %")
                .withLogY());
    double bound = 100 * Math.pow(2, -HASHES);
    for (int halves = 1; halves <= 16; halves++) {
      long keys = (long) sizedFor * halves / 2;
      chart.point("claimed bound", halves / 2.0, bound);
      for (Map.Entry<String, KeyFilter> named : filters.entrySet()) {
        KeyFilter filter = named.getValue();
        LongStream.range(keys - sizedFor / 2, keys).forEach(key -> filter.add(key, 0, 64));
        long passed =
            LongStream.range(-probes, 0)
                .filter(key -> Cost.isPositive(filter.probe(key, 0, 64)))
                .count();
        double percent = 100.0 * passed / probes;
        chart.point(named.getKey(), halves / 2.0, percent);
        String what = "false positives in %, " + named.getKey() + ", " + halves / 2 + " times full";
        if (filter instanceof InPlaceGrowingFilter && Integer.bitCount(halves) == 1 && halves > 1) {
          results.compare(
              "Section IV.B",
              what,
              bound,
              percent,
              halves == 2
                  ? "sampling error"
                  : "the claimed bound does not hold: a hash passes on its old bit or its new one");
        } else if (halves == 4 || halves == 16) {
          String bits =
              String.format(Locale.ROOT, "%.1f bits per key", (double) filter.bits() / keys);
          results.measure("Section IV.B", what, percent, bits);
        }
      }
    }
  }
}
