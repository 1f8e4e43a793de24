package io.bloomgate.lab.reproduce;

import io.bloomgate.lab.report.Chart;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Collects what one paper's experiments find. */
public final class Results {
  private final List<String> notes = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();
  private final List<Chart> charts = new ArrayList<>();

  /** A sentence or two above the table: the data used, or how the paper was read. */
  public void note(String text) {
    notes.add(text);
  }

  /** Adds a {@link Finding}. */
  public void compare(String source, String what, double paper, double ours, String reason) {
    findings.add(new Finding(source, what, paper, ours, reason));
  }

  /** A figure of ours for which the paper has none. */
  public void measure(String source, String what, double ours, String remark) {
    compare(source, what, Double.NaN, ours, remark);
  }

  /** Adds a plot, and returns it to be filled. */
  public Chart plot(Chart chart) {
    charts.add(chart);
    return chart;
  }

  public List<String> notes() {
    return Collections.unmodifiableList(notes);
  }

  public List<Finding> findings() {
    return Collections.unmodifiableList(findings);
  }

  public List<Chart> charts() {
    return Collections.unmodifiableList(charts);
  }
}
