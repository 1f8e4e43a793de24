package io.bloomgate.controller.web;

import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.controller.store.SwitchStatistics;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableStatistics;
import io.bloomgate.tables.metrics.MetricFamilies;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.Labels;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** A snapshot in Prometheus's text format. */
final class Metrics {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4";

  private static final String PREFIX = "bloomgate_controller_";

  /** A series for each of 250,000 rules would swamp whoever scrapes them. */
  static final int BUSIEST_RULES = 20;

  private Metrics() {}

  static byte[] of(Snapshot snapshot, PolicyInForce policy, Duration lastChange)
      throws IOException {
    MetricFamilies all = new MetricFamilies();
    Labels none = Labels.EMPTY;
    all.gauge(
        PREFIX + "policy_version",
        "The policy's version.",
        none,
        (double) snapshot.policyVersion());
    all.gauge(PREFIX + "policy_rules", "The policy's rules.", none, snapshot.policyRules());
    all.gauge(
        PREFIX + "policy_change_seconds",
        "The control thread's time for the last change.",
        none,
        lastChange.toNanos() / 1e9);
    all.gauge(PREFIX + "switches", "Switches served.", none, snapshot.switches().size());
    all.gauge(
        PREFIX + "disk_full",
        "1 while writes are refused for want of room.",
        none,
        snapshot.diskError().isEmpty() ? 0 : 1);
    // A single rule may be named as one of a list is, and a label must not come twice.
    Map<String, RulePages.Row> busiest = new HashMap<>();
    RulePages.busiest(policy, BUSIEST_RULES).forEach(row -> busiest.putIfAbsent(row.name(), row));
    for (RulePages.Row row : busiest.values()) {
      Labels rule = Labels.of("rule", row.name());
      all.counter(
          PREFIX + "rule_packets",
          "Packets of the busiest rules.",
          rule,
          (double) row.count().packets());
      all.counter(
          PREFIX + "rule_bytes", "Bytes of the busiest rules.", rule, (double) row.count().bytes());
    }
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
