package io.bloomgate.lab.reproduce;

import io.bloomgate.lab.report.Chart;
import io.bloomgate.lab.report.Findings;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.lab.report.Report;
import io.bloomgate.lab.report.Svg;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.Words;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;

/** One run of some papers' experiments. */
public final class Reproduction implements Findings {
  private static final String MAIN_PAPER = "tsa-bf";
  private static final List<String> CSV_COLUMNS =
      List.of("paper", "source", "result", "series", "x", "paper_value", "value", "remark");

  /** A paper's value with more digits than this was worked out from a formula, not printed. */
  private static final int MOST_PRINTED_DIGITS = 7;

  private final Map<Paper, Results> results = new LinkedHashMap<>();
  private final Map<Chart, Path> files = new HashMap<>();

  /** Runs the experiments. */
  public Reproduction(List<Paper> papers, Inputs inputs) throws IOException {
    for (Paper paper : papers) {
      inputs.messages().accept("Measuring " + paper.name());
      results.put(paper, new Results());
      paper.reproduce(inputs, results.get(paper));
    }
  }

  /** Every paper, the main one first. */
  public static List<Paper> papers() {
    return ServiceLoader.load(Paper.class).stream()
        .map(ServiceLoader.Provider::get)
        .sorted(Comparator.comparing(paper -> paper.name().equals(MAIN_PAPER) ? "" : paper.name()))
        .toList();
  }

  /**
   * The paper with this name.
   *
   * @throws InputException if there is none
   */
  public static Paper paper(String name) {
    List<Paper> all = papers();
    List<String> names = all.stream().map(Paper::name).toList();
    if (!names.contains(name)) {
      throw new InputException(
          "there is no paper " + Words.quote(name) + "; choose from " + String.join(", ", names));
    }
    return all.get(names.indexOf(name));
  }

  @Override
  public Map<String, Object> toJson() {
    List<Map<String, Object>> rows = new ArrayList<>();
    results.forEach((paper, found) -> found.findings().forEach(f -> rows.add(record(paper, f))));
    rows.forEach(
        row ->
            row.replaceAll(
                (key, cell) ->
                    cell instanceof Double number ? Numbers.finiteOrNull(number) : cell));
    return Map.of("results", rows);
  }

  /** Each finding, and then each point of each plot. */
  @Override
  public List<Map<String, Object>> records() {
    List<Map<String, Object>> rows = new ArrayList<>();
    for (Paper paper : results.keySet()) {
      results.get(paper).findings().forEach(finding -> rows.add(record(paper, finding)));
      for (Chart chart : results.get(paper).charts()) {
        for (String series : chart.series().keySet()) {
          for (Chart.Point at : chart.series().get(series)) {
            Object x = chart.placeOf(at);
            rows.add(
                row(paper.name(), "plot", chart.title(), series, x, null, at.y(), chart.labelY()));
          }
        }
      }
    }
    return rows;
  }

  private static Map<String, Object> record(Paper paper, Finding f) {
    return row(paper.name(), f.source(), f.what(), null, null, f.paper(), f.ours(), f.remark());
  }

  private static Map<String, Object> row(Object... cells) {
    Map<String, Object> row = new LinkedHashMap<>();
    CSV_COLUMNS.forEach(column -> row.put(column, cells[row.size()]));
    return row;
  }

  @Override
  public Report toReport(String title) {
    Report report = new Report(title);
    results.forEach(
        (paper, found) -> {
          report.heading(paper.name());
          found.notes().forEach(report::text);
          Table table =
              report.table(
                  new Table(paper.citation(), "source", "result", "paper", "ours", "note"));
          List<String> remarks =
              found.findings().stream()
                  .map(Finding::remark)
                  .filter(r -> !r.isEmpty())
                  .distinct()
                  .toList();
          for (Finding f : found.findings()) {
            int number = remarks.indexOf(f.remark()) + 1;
            table.row(
                f.source(),
                f.what(),
                printed(f.paper()),
                f.differs() ? Numbers.brief(f.ours()) : beside(f.paper(), f.ours()),
                number == 0 ? "" : "(" + number + ")");
          }
          remarks.forEach(
              remark -> report.text("(" + (remarks.indexOf(remark) + 1) + ") " + sentence(remark)));
          found
              .charts()
              .forEach(chart -> report.chart(chart, Optional.ofNullable(files.get(chart))));
        });
    return report;
  }

  private static String sentence(String remark) {
    return Character.toUpperCase(remark.charAt(0))
        + remark.substring(1)
        + (remark.endsWith(".") ? "" : ".");
  }

  private static String printed(double paper) {
    return beside(paper, paper);
  }

  /** A value with as many digits as the paper gives its own, and at least three. */
  private static String beside(double paper, double value) {
    int digits =
        Double.isFinite(paper) ? BigDecimal.valueOf(paper).stripTrailingZeros().precision() : 0;
    return Numbers.digits(value, digits > MOST_PRINTED_DIGITS ? 3 : Math.max(3, digits));
  }

  /** Writes each plot into a folder, named after its paper and its place there. */
  public void writePlots(Path folder) throws IOException {
    for (Paper paper : results.keySet()) {
      List<Chart> charts = results.get(paper).charts();
      Chart.shareColours(charts);
      for (int i = 0; i < charts.size(); i++) {
        Path file = folder.resolve(paper.name() + "-" + (i + 1) + ".svg");
        files.put(charts.get(i), Files.writeString(file, Svg.of(charts.get(i))));
      }
    }
  }
}
