package io.bloomgate.lab.report;

import java.awt.Color;
import java.awt.Font;
import java.text.FieldPosition;
import java.text.NumberFormat;
import java.text.ParsePosition;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.StandardChartTheme;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.labels.ItemLabelAnchor;
import org.jfree.chart.labels.ItemLabelPosition;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.Plot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.AbstractRenderer;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.data.category.DefaultCategoryDataset;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Sets JFreeChart up to draw a {@link Chart}. */
final class Plots {
  static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);

  /** Okabe and Ito's colours, which people with any common colour blindness tell apart. */
  private static final int[] COLOURS = {
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333
  };

  private final Chart chart;

  /** A logarithmic axis has no place for 0, so its lowest power of ten stands for it. */
  private final double zero;

  private Plots(Chart chart) {
    this.chart = chart;
    double least = heights().filter(y -> y > 0).min().orElse(1);
    zero = chart.logY() ? Math.floor(Math.log10(least / 2)) : 0;
  }

  static int height(Chart chart) {
    int groups = chart.groups().size();
    return groups == 0 ? 380 : 130 + groups * (12 + 17 * chart.series().size());
  }

  static JFreeChart of(Chart chart) {
    Plots plots = new Plots(chart);
    return chart.groups().isEmpty() ? plots.lines() : plots.bars();
  }

  private JFreeChart lines() {
    XYSeriesCollection data = new XYSeriesCollection();
    for (String name : chart.series().keySet()) {
      XYSeries line = new XYSeries(name);
      points(name).forEach(point -> line.add(drawnX(point.x()), drawnY(point.y())));
      data.addSeries(line);
    }
    NumberAxis across = axis(chart.labelX(), chart.logX(), x -> chart.logX() ? Math.pow(2, x) : x);
    across.setAutoRangeIncludesZero(false);
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, true);
    return styled(new XYPlot(data, across, heightAxis(), renderer), renderer);
  }

  /** Bars lie on their sides, which leaves room for long names and for the values. */
  private JFreeChart bars() {
    DefaultCategoryDataset data = new DefaultCategoryDataset();
    for (String name : chart.series().keySet()) {
      points(name)
          .forEach(bar -> data.addValue(drawnY(bar.y()), name, (String) chart.placeOf(bar)));
    }
    BarRenderer renderer = new BarRenderer();
    renderer.setItemMargin(0.05);
    renderer.setBase(zero);
    renderer.setDefaultPositiveItemLabelPosition(
        new ItemLabelPosition(ItemLabelAnchor.OUTSIDE3, TextAnchor.CENTER_LEFT));
    renderer.setDefaultItemLabelsVisible(true);
    renderer.setDefaultItemLabelGenerator(
        new StandardCategoryItemLabelGenerator("{2}", numbers(this::heightAt)));
    CategoryPlot plot = new CategoryPlot(data, new CategoryAxis(), heightAxis(), renderer);
    plot.setOrientation(PlotOrientation.HORIZONTAL);
    return styled(plot, renderer);
  }

  private NumberAxis heightAxis() {
    double most = heights().max().orElse(0) * (chart.logY() ? 2 : 1.15);
    double top = drawnY(Math.min(chart.whole(), most));
    NumberAxis axis = axis(chart.labelY(), chart.logY(), this::heightAt);
    axis.setRange(drawnY(Math.min(0, heights().min().orElse(0))), top > zero ? top : zero + 1);
    return axis;
  }

  /** JFreeChart's own logarithmic axis draws its labels as outlines, so exponents are plotted. */
  private static NumberAxis axis(String label, boolean log, DoubleUnaryOperator valueAt) {
    NumberAxis axis = new NumberAxis(label);
    axis.setNumberFormatOverride(numbers(valueAt));
    if (log) {
      axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
    }
    return axis;
  }

  private JFreeChart styled(Plot plot, AbstractRenderer renderer) {
    JFreeChart styled = new JFreeChart(chart.title(), plot);
    StandardChartTheme theme = new StandardChartTheme("plain");
    theme.setExtraLargeFont(FONT.deriveFont(Font.BOLD, 14));
    theme.setLargeFont(FONT);
    theme.setRegularFont(FONT);
    theme.setPlotBackgroundPaint(Color.WHITE);
    theme.setDomainGridlinePaint(Color.LIGHT_GRAY);
    theme.setRangeGridlinePaint(Color.LIGHT_GRAY);
    theme.setBarPainter(new StandardBarPainter());
    theme.apply(styled);
    List<String> names = List.copyOf(chart.series().keySet());
    for (int i = 0; i < names.size(); i++) {
      renderer.setSeriesPaint(i, new Color(COLOURS[chart.colourOf(names.get(i)) % COLOURS.length]));
    }
    return styled;
  }

  private List<Chart.Point> points(String name) {
    return chart.series().get(name).stream()
        .filter(at -> Double.isFinite(at.x() + at.y()) && (at.x() > 0 || !chart.logX()))
        .toList();
  }

  private DoubleStream heights() {
    return chart.series().keySet().stream()
        .flatMap(name -> points(name).stream())
        .mapToDouble(Chart.Point::y);
  }

  private double drawnX(double x) {
    return chart.logX() ? Math.log(x) / Math.log(2) : x;
  }

  private double drawnY(double y) {
    return !chart.logY() ? y : y > 0 ? Math.log10(y) : zero;
  }

  private double heightAt(double drawn) {
    return !chart.logY() ? drawn : drawn > zero ? Math.pow(10, drawn) : 0;
  }

  private static NumberFormat numbers(DoubleUnaryOperator valueAt) {
    return new NumberFormat() {
      private static final long serialVersionUID = 1L;

      @Override
      public StringBuffer format(double value, StringBuffer text, FieldPosition unused) {
        return text.append(Numbers.brief(valueAt.applyAsDouble(value)));
      }

      @Override
      public StringBuffer format(long value, StringBuffer text, FieldPosition unused) {
        return format((double) value, text, unused);
      }

      @Override
      public Number parse(String text, ParsePosition at) {
        throw new UnsupportedOperationException();
      }
    };
  }
}
