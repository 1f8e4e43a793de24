package io.bloomgate.controller.web;

import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.controller.store.SwitchStatistics;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableStatistics;
import io.bloomgate.tables.metrics.MetricFamilies;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.Labels;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;

/** A snapshot in Prometheus's text format. */
final class Metrics {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4";

  private static final String PREFIX = "bloomgate_controller_";

  private Metrics() {}

  static byte[] of(Snapshot snapshot) throws IOException {
    MetricFamilies all = new MetricFamilies();
    Labels none = Labels.EMPTY;
    all.gauge(
        PREFIX + "policy_version",
        "The policy's version.",
        none,
        (double) snapshot.policyVersion());
    all.gauge(PREFIX + "policy_rules", "The policy's rules.", none, snapshot.policyRules());
    all.gauge(PREFIX + "switches", "Switches served.", none, snapshot.switches().size());
    all.gauge(
        PREFIX + "disk_full",
        "1 while writes are refused for want of room.",
        none,
        snapshot.diskError().isEmpty() ? 0 : 1);
    for (Snapshot.Switch served : snapshot.switches()) {
      Labels labels = Labels.of("switch", Long.toUnsignedString(served.status().switchId()));
      all.addAll(PREFIX, SwitchStatistics.ALL, served, labels);
      Set<Integer> seen = new HashSet<>();
      for (TableReport table : served.status().tables()) {
        if (seen.add(table.tableId())) {
          Labels ofTable = labels.add("table", Integer.toString(table.tableId()));
          all.addAll(TableStatistics.PREFIX, TableStatistics.ALL, table, ofTable);
        }
      }
    }
    ByteArrayOutputStream page = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create().write(page, all.build());
    return page.toByteArray();
  }
}
