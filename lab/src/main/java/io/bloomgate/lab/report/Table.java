package io.bloomgate.lab.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Results under headings: for people as Markdown or HTML, and for programs as JSON. */
public final class Table {
  final String title;
  final List<String> columns;
  private final List<List<Object>> rows = new ArrayList<>();

  /** An empty table. A column's heading, in snake case, is its key in JSON. */
  public Table(String title, String... columns) {
    this.title = title;
    this.columns = List.of(columns);
  }

  /** Adds a row. A cell is a string, a number, a boolean or a {@link Spread}. */
  public Table row(Object... cells) {
    if (cells.length != columns.size()) {
      throw new IllegalArgumentException(cells.length + " cells for the columns " + columns);
    }
    rows.add(List.of(cells));
    return this;
  }

  /** The title, and each row as a map by column, ready for a JSON writer. */
  public Map<String, Object> toJson() {
    List<Map<String, Object>> objects = new ArrayList<>();
    for (List<Object> row : rows) {
      Map<String, Object> object = new LinkedHashMap<>();
      for (int i = 0; i < columns.size(); i++) {
        object.put(key(columns.get(i)), row.get(i));
      }
      objects.add(object);
    }
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("title", title);
    json.put("rows", objects);
    return json;
  }

  /** The title and the aligned table. A spread reads "median (least to most)". */
  public String toText() {
    List<List<String>> lines = new ArrayList<>();
    lines.add(columns);
    lines.addAll(textRows());
    int[] widths = new int[columns.size()];
    for (List<String> line : lines) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], line.get(i).length());
      }
    }
    List<String> rule = new ArrayList<>();
    for (int width : widths) {
      rule.add("-".repeat(width));
    }
    lines.add(1, rule);
    StringBuilder text = new StringBuilder(title).append("\n\n");
    for (List<String> line : lines) {
      for (int i = 0; i < widths.length; i++) {
        text.append("| ").append(line.get(i)).repeat(' ', widths[i] - line.get(i).length() + 1);
      }
      text.append("|\n");
    }
    return text.toString();
  }

  List<List<String>> textRows() {
    return rows.stream().map(row -> row.stream().map(Table::format).toList()).toList();
  }

  private static String key(String heading) {
    return heading
        .toLowerCase(Locale.ROOT)
        .replace("%", " percent")
        .replaceAll("[^a-z0-9]+", " ")
        .strip()
        .replace(' ', '_');
  }

  private static String format(Object cell) {
    return switch (cell) {
      case Spread s -> format(s.median()) + " (" + format(s.min()) + " to " + format(s.max()) + ")";
      case Double d ->
          String.format(Locale.ROOT, Math.abs(d) >= 100 ? "%,.0f" : d >= 10 ? "%.1f" : "%.2f", d);
      case Integer i -> String.format(Locale.ROOT, "%,d", i);
      case Long l -> String.format(Locale.ROOT, "%,d", l);
      case Boolean b -> b ? "yes" : "no";
      default -> cell.toString();
    };
  }
}
