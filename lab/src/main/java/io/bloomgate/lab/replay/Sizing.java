package io.bloomgate.lab.replay;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Findings;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.report.Report;
import io.bloomgate.lab.report.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** The least memory at which each of some filters reaches a false-positive rate. */
public final class Sizing implements Findings {
  private static final int MOST_BITS_PER_RULE = 512;

  /** A switch has a seed of its own, so a size must do for several. */
  private static final int SEEDS = 3;

  /** In a table this large the seed hardly matters, and each try is slow. */
  private static final int ENTRIES_FOR_ONE_SEED = 50_000;

  private final MissLog log;
  private final double target;
  private final long seed;
  private final double mostBitsPerRule;
  private final Map<String, LeastSize> sizes = new LinkedHashMap<>();

  public Sizing(MissLog log, List<String> filters, double target, long seed) {
    this.log = log;
    this.target = target;
    this.seed = seed;
    mostBitsPerRule =
        (double) Math.min(MOST_BITS_PER_RULE, FilterSettings.MAX_BITS / log.tcam().countedRules());
    for (String name : filters) {
      sizes.put(name, LeastSize.search(size -> worstRate(name, size), target, mostBitsPerRule));
    }
  }

  private int seeds() {
    return log.tcam().capacity() < ENTRIES_FOR_ONE_SEED ? SEEDS : 1;
  }

  private double worstRate(String name, double bitsPerRule) {
    return LongStream.range(0, seeds())
        .parallel()
        .mapToObj(i -> log.tcam().settings(name, bitsPerRule, seed + i))
        .mapToDouble(log::falsePositiveRateWithinBudget)
        .max()
        .orElseThrow();
  }

  private long bits(String name) {
    return log.tcam().settings(name, sizes.get(name).bitsPerRule(), seed).bits();
  }

  private String flags(String name) {
    return switchFlags(log.tcam().settings(name, sizes.get(name).bitsPerRule(), seed));
  }

  static String switchFlags(FilterSettings settings) {
    return "--tcam "
        + settings.capacity()
        + " --filter "
        + settings.name()
        + " --filter-bits "
        + settings.bits();
  }

  @Override
  public Map<String, Object> toJson() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("target_false_positive_rate", target);
    json.put("tcam_entries", log.tcam().capacity());
    json.put("misses", log.size());
    json.put("filters", records());
    return json;
  }

  /** A record per filter. One that never reaches the rate has its best rate, and no size. */
  @Override
  public List<Map<String, Object>> records() {
    return sizes.keySet().stream().map(this::record).toList();
  }

  private Map<String, Object> record(String name) {
    LeastSize size = sizes.get(name);
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("name", name);
    json.put("reached", size.isReached());
    json.put("bits_per_rule", size.isReached() ? size.bitsPerRule() : null);
    json.put("bits", size.isReached() ? bits(name) : null);
    json.put("false_positive_rate", Numbers.finiteOrNull(size.rate()));
    json.put("switch_flags", size.isReached() && Filters.type(name).isSafe() ? flags(name) : null);
    return json;
  }

  @Override
  public Report toReport(String title) {
    Report report = Terms.explainedIn(new Report(title));
    report.text(
        "Measured on %s misses%s."
            .formatted(
                Numbers.count(log.size()),
                seeds() == 1 ? "" : ", as the worst of " + SEEDS + " seeds"));
    Table table =
        report.table(
            new Table(
                "The least memory for a false-positive rate of " + Numbers.percent(target),
                "filter",
                "bits per rule",
                "bits",
                "rate",
                "flags for 'bloomgate switch'"));
    Chart chart =
        report.chart(
            Chart.lines("False positives against memory", "bits per rule", "% of misses passed")
                .withLogX()
                .withLogY());
    sizes.forEach(
        (name, size) -> {
          size.tried().forEach((bits, rate) -> chart.point(name, bits, 100 * rate));
          String flags =
              !size.isReached()
                  ? "none: not reached at " + Numbers.brief(mostBitsPerRule) + " bits per rule"
                  : Filters.type(name).isSafe() ? flags(name) : "none: for measuring only";
          table.row(
              name,
              size.isReached() ? Double.toString(size.bitsPerRule()) : "-",
              size.isReached() ? Numbers.count(bits(name)) : "-",
              Double.isFinite(size.rate()) ? Numbers.percent(size.rate()) : "-",
              flags);
        });
    report.text(
        "Fewer false positives need not save energy: 'size --energy' tells which design does.");
    return report;
  }
}
