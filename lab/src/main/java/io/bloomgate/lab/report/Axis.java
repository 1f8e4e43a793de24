package io.bloomgate.lab.report;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/** A scale whose ends and ticks are round numbers. */
final class Axis {
  private static final int WANTED_STEPS = 6;
  private static final double SLACK = 1e-9;

  private final boolean log;
  private final List<Double> ticks = new ArrayList<>();

  /** A scale that takes in all the values which it {@link #shows}, and 0 if asked and linear. */
  Axis(DoubleStream values, boolean log, boolean fromZero) {
    this.log = log;
    DoubleSummaryStatistics range = values.filter(this::shows).summaryStatistics();
    double least = range.getCount() == 0 ? 1 : range.getMin();
    double most = range.getCount() == 0 ? 1 : range.getMax();
    if (log) {
      logTicks(least, most);
    } else {
      linearTicks(fromZero ? Math.min(0, least) : least, fromZero ? Math.max(0, most) : most);
    }
  }

  private void linearTicks(double least, double most) {
    double rough = (most > least ? most - least : 1) / WANTED_STEPS;
    double power = Math.pow(10, Math.floor(Math.log10(rough)));
    double step =
        power * DoubleStream.of(1, 2, 5, 10).filter(m -> m * power >= rough).min().orElse(10);
    long first = (long) Math.floor(least / step + SLACK);
    long last = Math.max(first + 1, (long) Math.ceil(most / step - SLACK));
    for (long i = first; i <= last; i++) {
      ticks.add(i * step);
    }
  }

  /** Ticks at 1, 2 and 5 of each decade; or at every decade, or every few, if there are many. */
  private void logTicks(double least, double most) {
    int first = (int) Math.floor(Math.log10(least) + SLACK);
    int last = Math.max(first + 1, (int) Math.ceil(Math.log10(most) - SLACK));
    int stride = Math.ceilDiv(last - first, 8);
    for (int decade = first; decade < last + stride; decade += stride) {
      for (int multiple : most / least < 1_000 ? List.of(1, 2, 5) : List.of(1)) {
        ticks.add(multiple * Math.pow(10, decade));
      }
    }
    while (ticks.size() > 2 && ticks.get(1) <= least * (1 + SLACK)) {
      ticks.removeFirst();
    }
    while (ticks.size() > 2 && ticks.get(ticks.size() - 2) >= most * (1 - SLACK)) {
      ticks.removeLast();
    }
  }

  boolean shows(double value) {
    return Double.isFinite(value) && (!log || value > 0);
  }

  List<Double> ticks() {
    return ticks;
  }

  /** How far along the scale a value lies, from 0 to 1. */
  double share(double value) {
    double from = stretch(ticks.getFirst());
    return (stretch(value) - from) / (stretch(ticks.getLast()) - from);
  }

  private double stretch(double value) {
    return log ? Math.log(value) : value;
  }

  String label(double tick) {
    double size = Math.abs(tick);
    if (size >= 1e6) {
      return Numbers.brief(tick / (size >= 1e9 ? 1e9 : 1e6)) + (size >= 1e9 ? "G" : "M");
    }
    if (size > 0 && size < 1e-4) {
      long exponent = (long) Math.floor(Math.log10(size) + SLACK);
      return Numbers.brief(tick / Math.pow(10, (double) exponent)) + "e" + exponent;
    }
    return size >= 1e3 && ticks.getLast() >= 1e4
        ? Numbers.brief(tick / 1e3) + "k"
        : Numbers.digits(tick, 4);
  }
}
