package io.bloomgate.lab.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The data of one plot: named series of points, drawn as lines or as groups of bars. */
public final class Chart {
  /**
   * One value of a series.
   *
   * @param x its place along a line; of a bar, the index of its group
   * @param y its height
   */
  public record Point(double x, double y) {}

  private final String title;
  private final String labelX;
  private final String labelY;
  private final Map<String, List<Point>> series = new LinkedHashMap<>();
  private final List<String> groups = new ArrayList<>();
  private Map<String, Integer> colours = Map.of();
  private boolean logX;
  private boolean logY;

  private Chart(String title, String labelX, String labelY) {
    this.title = title;
    this.labelX = labelX;
    this.labelY = labelY;
  }

  /** A plot to fill with {@link #point}. */
  public static Chart lines(String title, String labelX, String labelY) {
    return new Chart(title, labelX, labelY);
  }

  /** A plot to fill with {@link #bar}. */
  public static Chart bars(String title, String labelY) {
    return new Chart(title, "", labelY);
  }

  public Chart withLogX() {
    logX = true;
    return this;
  }

  /** Values of 0 are then drawn at the lowest tick, which is labelled so. */
  public Chart withLogY() {
    logY = true;
    return this;
  }

  /**
   * Gives each series one colour in all of these plots, and none that another has in any of them. A
   * filter at some size, such as "gate at 8", has the colour of "gate" where that is free.
   */
  public static void shareColours(List<Chart> charts) {
    Map<String, Integer> shared = new HashMap<>();
    for (Chart chart : charts) {
      chart.colours = shared;
      for (String name : chart.series.keySet()) {
        List<Integer> taken =
            charts.stream()
                .filter(other -> other.series.containsKey(name))
                .flatMap(other -> other.series.keySet().stream())
                .map(neighbour -> shared.getOrDefault(neighbour, -1))
                .toList();
        Stream<Integer> liked = Stream.ofNullable(shared.get(name.split(" at ", 2)[0]));
        Stream.concat(liked, Stream.iterate(0, colour -> colour + 1))
            .filter(colour -> !taken.contains(colour))
            .findFirst()
            .ifPresent(colour -> shared.putIfAbsent(name, colour));
      }
    }
  }

  int colourOf(String name) {
    return colours.getOrDefault(name, List.copyOf(series.keySet()).indexOf(name));
  }

  /** Where the axis of heights must end, if its label calls them a percentage or a share. */
  double whole() {
    return labelY.contains("%") ? 100 : labelY.startsWith("share of") ? 1 : Double.MAX_VALUE;
  }

  public Chart point(String name, double x, double y) {
    series.computeIfAbsent(name, unused -> new ArrayList<>()).add(new Point(x, y));
    return this;
  }

  public Chart bar(String name, String group, double y) {
    if (!groups.contains(group)) {
      groups.add(group);
    }
    return point(name, groups.indexOf(group), y);
  }

  public String title() {
    return title;
  }

  public String labelX() {
    return labelX;
  }

  public String labelY() {
    return labelY;
  }

  public boolean logX() {
    return logX;
  }

  public boolean logY() {
    return logY;
  }

  public Map<String, List<Point>> series() {
    return Collections.unmodifiableMap(series);
  }

  /** A point's place along its line, or the name of its group. */
  public Object placeOf(Point point) {
    return groups.isEmpty() ? (Object) point.x() : groups.get((int) point.x());
  }

  /** The title in small letters and hyphens. */
  public String fileName() {
    return title.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", " ").strip().replace(' ', '-');
  }

  /** The names of the groups of bars; none for lines. */
  public List<String> groups() {
    return Collections.unmodifiableList(groups);
  }
}
