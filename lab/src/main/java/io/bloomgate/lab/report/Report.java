package io.bloomgate.lab.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Headings, sentences, tables and plots, in order. */
public final class Report {
  /** A piece of a report. */
  sealed interface Part {}

  record Heading(String text) implements Part {}

  record Text(String text) implements Part {}

  record Rows(Table table) implements Part {}

  record Plot(Chart chart, Optional<Path> file) implements Part {}

  final String title;
  final List<Part> parts = new ArrayList<>();
  final Map<String, String> terms = new LinkedHashMap<>();

  public Report(String title) {
    this.title = title;
  }

  public void heading(String text) {
    parts.add(new Heading(text));
  }

  public void text(String text) {
    parts.add(new Text(text));
  }

  /** Explains a term at the end of the page, if the page uses it. */
  public Report term(String term, String meaning) {
    terms.put(term, meaning);
    return this;
  }

  /** Adds a table, and returns it to be filled. */
  public Table table(Table table) {
    parts.add(new Rows(table));
    return table;
  }

  /** Adds a plot, and returns it to be filled. */
  public Chart chart(Chart chart) {
    chart(chart, Optional.empty());
    return chart;
  }

  /** Adds a plot; the text links to its file, if it has one. */
  public void chart(Chart chart, Optional<Path> file) {
    parts.add(new Plot(chart, file));
  }

  /** Markdown that also reads well on a terminal, without the title. */
  public String toText() {
    List<String> blocks = new ArrayList<>();
    for (Part part : parts) {
      switch (part) {
        case Heading heading -> blocks.add("## " + heading.text + "\n");
        case Text text -> blocks.add(text.text + "\n");
        case Rows rows -> blocks.add(rows.table.toText());
        case Plot plot ->
            plot.file.ifPresent(
                file -> blocks.add("![" + plot.chart.title() + "](" + file + ")\n"));
      }
    }
    return String.join("\n", blocks);
  }

  /** A page that needs no other file and runs no script. */
  public String toHtml() {
    return Page.of(this);
  }
}
