package io.bloomgate.lab.report;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Draws a chart. Series differ in colour and in marker, so that grey print tells them apart. */
public final class Svg {
  private static final int WIDTH = 570;
  private static final int MARGIN = 22;
  private static final int LINES_HEIGHT = 250;
  private static final int BAR_HEIGHT = 15;
  private static final int LEGEND_ROW = 18;
  private static final double CHARACTER_WIDTH = 6.8;
  private static final int MOST_MARKED_POINTS = 24;

  /** Okabe and Ito's colours, which people with any common colour blindness tell apart. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333");

  private static final List<String> MARKERS =
      List.of(
          "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
          "m-3-3h6v6h-6z",
          "m0-4l4 7h-8z",
          "m0-4.2l4.2 4.2l-4.2 4.2l-4.2-4.2z",
          "m0 4l4-7h-8z");

  private final Chart chart;
  private final List<String> names;
  private final StringBuilder body = new StringBuilder();
  private double left;
  private double top;
  private double bottom;

  private Svg(Chart chart) {
    this.chart = chart;
    names = List.copyOf(chart.series().keySet());
  }

  /** An {@code svg} element, fit for a page or for a file of its own. */
  public static String of(Chart chart) {
    return new Svg(chart).draw();
  }

  private String draw() {
    String title = Page.escape(chart.title());
    double titleSize = Math.min(14, 1.7 * WIDTH / Math.max(1, chart.title().length()));
    add("<text x='8' y='20' font-size='%.1f' font-weight='600'>%s</text>", titleSize, title);
    top = legend() + 14;
    if (chart.groups().isEmpty()) {
      lines();
    } else {
      bars();
    }
    return String.format(
            Locale.ROOT,
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %.0f' width='%1$d' height='%2$.0f'"
                + " role='img' font-family='system-ui, sans-serif' font-size='12' fill='#1c2430'>"
                + "<title>%s</title><rect width='100%%' height='100%%' fill='#fff'/>\n",
            WIDTH,
            bottom + 46,
            title)
        + body
        + "</svg>\n";
  }

  /** Draws the series' names, and tells where they end. */
  private double legend() {
    double x = 8;
    double y = 40;
    for (int i = 0; i < names.size(); i++) {
      boolean unseen =
          chart.logY() && chart.series().get(names.get(i)).stream().allMatch(at -> at.y() == 0);
      String name = names.get(i) + (unseen ? " (all 0)" : "");
      double width = 30 + CHARACTER_WIDTH * name.length();
      if (x > 8 && x + width > WIDTH) {
        x = 8;
        y += LEGEND_ROW;
      }
      marker(i, x + 5, y - 4, chart.groups().isEmpty() ? i : 1);
      text(x + 14, y, "start", name);
      x += width;
    }
    return y;
  }

  private void lines() {
    bottom = top + LINES_HEIGHT;
    Axis across = new Axis(values(Chart.Point::x), chart.logX(), false);
    Axis up = new Axis(values(Chart.Point::y), chart.logY(), true);
    left =
        36
            + CHARACTER_WIDTH
                * up.ticks().stream().mapToInt(tick -> up.label(tick).length()).max().orElse(0);
    verticalGrid(across, chart.labelX());
    for (double tick : up.ticks()) {
      add("<path d='M%.1f %.1fH%d' stroke='#e4e8ed'/>", left, y(up, tick), WIDTH - MARGIN);
      text(left - 6, y(up, tick) + 4, "end", up.label(tick));
    }
    add(
        "<text transform='translate(14 %.1f) rotate(-90)' text-anchor='middle'>%s</text>",
        (top + bottom) / 2, Page.escape(chart.labelY()));
    for (int i = 0; i < names.size(); i++) {
      List<Chart.Point> points =
          chart.series().get(names.get(i)).stream()
              .filter(point -> across.shows(point.x()) && up.shows(point.y()))
              .sorted(Comparator.comparingDouble(Chart.Point::x))
              .toList();
      // Every other line is dashed, so that one which lies on the last does not hide it.
      add("<polyline fill='none' stroke='%s' stroke-width='1.6'", colour(i));
      add("stroke-dasharray='%s' points='", i % 2 == 0 ? "none" : "5 4");
      points.forEach(point -> add("%.1f,%.1f", x(across, point.x()), y(up, point.y())));
      add("'/>");
      int stride = Math.ceilDiv(points.size(), MOST_MARKED_POINTS);
      for (int at = 0; at < points.size(); at += stride) {
        marker(i, x(across, points.get(at).x()), y(up, points.get(at).y()), i);
      }
    }
  }

  /** Bars lie on their sides, which leaves room for long names and for the values. */
  private void bars() {
    int longest = chart.groups().stream().mapToInt(String::length).max().orElse(0);
    left = Math.min(WIDTH / 2.0, 16 + CHARACTER_WIDTH * longest);
    double groupHeight = names.size() * BAR_HEIGHT + 10;
    bottom = top + groupHeight * chart.groups().size();
    double roomForValue = chart.logY() ? 2 : 1.12;
    Axis across =
        new Axis(
            values(Chart.Point::y)
                .flatMap(y -> DoubleStream.of(chart.logY() ? 0.8 * y : y, y * roomForValue)),
            chart.logY(),
            true);
    verticalGrid(across, chart.labelY());
    for (int group = 0; group < chart.groups().size(); group++) {
      text(left - 6, top + (group + 0.5) * groupHeight + 4, "end", chart.groups().get(group));
    }
    double base = chart.logY() ? left : x(across, 0);
    for (int i = 0; i < names.size(); i++) {
      for (Chart.Point bar : chart.series().get(names.get(i))) {
        double y = top + bar.x() * groupHeight + 5 + i * BAR_HEIGHT;
        double end = across.shows(bar.y()) ? x(across, bar.y()) : base;
        add(
            "<path d='M%.1f %.1fH%.1fv%dH%.1fz' fill='%s'/>",
            base, y, end, BAR_HEIGHT - 2, base, colour(i));
        text(Math.max(base, end) + 4, y + BAR_HEIGHT - 4, "start", Numbers.brief(bar.y()));
      }
    }
  }

  private void verticalGrid(Axis across, String label) {
    for (double tick : across.ticks()) {
      add("<path d='M%.1f %.1fV%.1f' stroke='#e4e8ed'/>", x(across, tick), top, bottom);
      text(x(across, tick), bottom + 16, "middle", across.label(tick));
    }
    text((left + WIDTH - MARGIN) / 2, bottom + 36, "middle", label);
  }

  private DoubleStream values(ToDoubleFunction<Chart.Point> coordinate) {
    return chart.series().values().stream().flatMap(List::stream).mapToDouble(coordinate);
  }

  private double x(Axis axis, double value) {
    return left + axis.share(value) * (WIDTH - MARGIN - left);
  }

  private double y(Axis axis, double value) {
    return bottom - axis.share(value) * (bottom - top);
  }

  private static String colour(int series) {
    return COLOURS.get(series % COLOURS.size());
  }

  private void marker(int series, double x, double y, int shape) {
    add(
        "<path d='M%.1f %.1f%s' fill='%s'/>",
        x, y, MARKERS.get(shape % MARKERS.size()), colour(series));
  }

  private void text(double x, double y, String anchor, String text) {
    add("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, Page.escape(text));
  }

  @SuppressWarnings("AnnotateFormatMethod") // Not worth a dependency on Error Prone.
  private void add(String format, Object... values) {
    body.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
