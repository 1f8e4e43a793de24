package io.bloomgate.lab.report;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.StringWriter;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Comma-separated values, as RFC 4180 quotes them. Null and NaN are empty cells. */
public final class Csv {
  private Csv() {}

  /** A heading line from the keys of the first record, then a line per record. */
  public static String of(List<Map<String, Object>> records) {
    StringBuilder text = new StringBuilder(line(flat(records.getFirst()).keySet()));
    records.forEach(record -> text.append(line(flat(record).values())));
    return text.toString();
  }

  /** A map under {@code energy_pj} becomes the columns {@code energy_pj_logic} and so on. */
  private static Map<String, Object> flat(Map<String, Object> record) {
    Map<String, Object> cells = new LinkedHashMap<>();
    record.forEach(
        (key, value) -> {
          if (value instanceof Map<?, ?> parts) {
            parts.forEach((part, cell) -> cells.put(key + "_" + part, cell));
          } else {
            cells.put(key, value);
          }
        });
    return cells;
  }

  static String of(Chart chart) {
    boolean bars = !chart.groups().isEmpty();
    StringBuilder text =
        new StringBuilder(line(List.of("series", bars ? "group" : chart.labelX(), chart.labelY())));
    chart
        .series()
        .forEach(
            (name, points) ->
                points.forEach(
                    point -> text.append(line(List.of(name, chart.placeOf(point), point.y())))));
    return text.toString();
  }

  private static String line(Collection<?> cells) {
    var format = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).bufferSize(0);
    StringWriter text = new StringWriter();
    format.build(text).writeRecord(cells.stream().map(Csv::cell).toList());
    return text.toString();
  }

  private static String cell(Object value) {
    return value == null || value.equals(Double.NaN) ? "" : value.toString();
  }
}
