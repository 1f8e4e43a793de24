package io.bloomgate.tables.metrics;

import io.bloomgate.tables.Statistic;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gathers one reading's values by metric, for the Prometheus client. */
public final class MetricFamilies {
  private static final double JOULES_PER_PICOJOULE = 1e-12;

  private final Map<String, CounterSnapshot.Builder> counters = new HashMap<>();
  private final Map<String, GaugeSnapshot.Builder> gauges = new HashMap<>();

  /** Adds those of the statistics that have a metric. */
  public <S> void addAll(String prefix, List<Statistic<S>> statistics, S source, Labels common) {
    for (Statistic<S> statistic : statistics) {
      if (statistic.metric().isEmpty()) {
        continue;
      }
      Labels labels = common;
      for (Map.Entry<String, String> label : statistic.labels().apply(source).entrySet()) {
        labels = labels.add(label.getKey(), label.getValue());
      }
      String name = prefix + statistic.metric();
      double value = statistic.value().apply(source).doubleValue();
      switch (statistic.kind()) {
        case COUNTER -> counter(name, statistic.help(), labels, value);
        case PICOJOULES -> counter(name, statistic.help(), labels, value * JOULES_PER_PICOJOULE);
        case GAUGE -> gauge(name, statistic.help(), labels, value);
        case BITS -> gauge(name, statistic.help(), labels, value / Byte.SIZE);
      }
    }
  }

  /** The client refuses a negative count, and one switch's bad report must not cost the page. */
  public void counter(String name, String help, Labels labels, double value) {
    counters
        .computeIfAbsent(name, unused -> CounterSnapshot.builder().name(name).help(help))
        .dataPoint(
            CounterDataPointSnapshot.builder().labels(labels).value(Math.max(0, value)).build());
  }

  public void gauge(String name, String help, Labels labels, double value) {
    gauges
        .computeIfAbsent(name, unused -> GaugeSnapshot.builder().name(name).help(help))
        .dataPoint(GaugeDataPointSnapshot.builder().labels(labels).value(value).build());
  }

  public MetricSnapshots build() {
    MetricSnapshots.Builder all = MetricSnapshots.builder();
    counters.values().forEach(metric -> all.metricSnapshot(metric.build()));
    gauges.values().forEach(metric -> all.metricSnapshot(metric.build()));
    return all.build();
  }
}
