package io.bloomgate.lab.report;

import io.bloomgate.lab.bench.ResultTable;
import java.util.ArrayList;
import java.util.List;

/** Rows of text under headings. */
public final class Table {
  final String title;
  final List<String> columns;
  final List<List<String>> rows = new ArrayList<>();

  public Table(String title, String... columns) {
    this.title = title;
    this.columns = List.of(columns);
  }

  public void row(String... cells) {
    rows.add(List.of(cells));
  }

  String toText() {
    ResultTable text = new ResultTable(title, columns.toArray(String[]::new));
    rows.forEach(row -> text.row(row.toArray()));
    return text.toText();
  }
}
