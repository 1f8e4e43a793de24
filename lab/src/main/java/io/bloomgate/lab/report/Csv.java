package io.bloomgate.lab.report;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;

/** Comma-separated values, as RFC 4180 quotes them. Null and NaN are empty cells. */
public final class Csv {
  private Csv() {}

  /** A heading line from the keys of the first record, then a line per record. */
  public static String of(List<Map<String, Object>> records) {
    StringBuilder text = new StringBuilder(line(records.getFirst().keySet()));
    records.forEach(record -> text.append(line(record.values())));
    return text.toString();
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
    Stream<?> values = cells.stream().map(cell -> Objects.equals(cell, Double.NaN) ? null : cell);
    return CSVFormat.RFC4180.format(values.toArray()) + "\n";
  }
}
