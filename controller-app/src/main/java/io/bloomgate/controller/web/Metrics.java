package io.bloomgate.controller.web;

import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.tables.TableMetric;
import io.bloomgate.tables.TableReport;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A snapshot in Prometheus's text format. */
final class Metrics {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4";

  private static final String PREFIX = "bloomgate_controller_";

  /** The lines of each metric, which must stand together. */
  private final Map<String, StringBuilder> families = new TreeMap<>();

  private Metrics() {}

  static String of(Snapshot snapshot) {
    Metrics metrics = new Metrics();
    Map<String, String> none = Map.of();
    metrics.gauge("policy_version", "The policy's version.", none, snapshot.policyVersion());
    metrics.gauge("policy_rules", "The policy's rules.", none, snapshot.policyRules());
    metrics.gauge("switches", "Switches served.", none, snapshot.switches().size());
    snapshot.switches().forEach(metrics::addSwitch);
    return String.join("", metrics.families.values());
  }

  private void addSwitch(Snapshot.Switch served) {
    SwitchStatus status = served.status();
    Map<String, String> labels = Map.of("switch", Long.toUnsignedString(status.switchId()));
    counter("punts", "Packets handled.", labels, status.punts());
    counter("dropped_punts", "Packets for which there was no room.", labels, served.droppedPunts());
    counter("installs", "Entries added.", labels, status.installs());
    counter("evictions", "Entries deleted to make room.", labels, status.evictions());
    counter("repairs", "Rebuilds after a digest differed.", labels, status.repairs());
    counter("refusals", "Entries that the switch refused.", labels, status.refusals());
    gauge("confirmed_policy_version", "The version in force.", labels, status.policyVersion());
    gauge("filters_agree", "Whether the filters do.", labels, status.filtersAgree() ? 1 : 0);
    gauge("entries_agree", "Whether the entries do.", labels, status.entriesAgree() ? 1 : 0);
    Set<Integer> seen = new HashSet<>();
    for (TableReport table : status.tables()) {
      if (seen.add(table.tableId())) {
        TableMetric.ALL.forEach(metric -> addFigure(metric, table, labels));
      }
    }
  }

  private void addFigure(TableMetric metric, TableReport table, Map<String, String> ofSwitch) {
    Map<String, String> labels = new TreeMap<>(ofSwitch);
    labels.put("table", Integer.toString(table.tableId()));
    labels.putAll(metric.labels().apply(table));
    String value = Double.toString(metric.value().applyAsDouble(table));
    add(TableMetric.PREFIX + metric.name(), metric.isCounter(), metric.help(), labels, value);
  }

  private void counter(String name, String help, Map<String, String> labels, long value) {
    add(PREFIX + name, true, help, labels, Long.toString(value));
  }

  private void gauge(String name, String help, Map<String, String> labels, long value) {
    add(PREFIX + name, false, help, labels, Long.toString(value));
  }

  private void add(
      String stem, boolean isCounter, String help, Map<String, String> labels, String value) {
    String name = isCounter ? stem + "_total" : stem;
    StringBuilder lines = families.computeIfAbsent(name, unused -> new StringBuilder());
    if (lines.isEmpty()) {
      String type = isCounter ? "counter" : "gauge";
      lines.append("# HELP " + name + " " + help + "\n# TYPE " + name + " " + type + "\n");
    }
    lines.append(name);
    if (!labels.isEmpty()) {
      lines.append(
          labels.entrySet().stream()
              .map(label -> label.getKey() + "=\"" + escaped(label.getValue()) + "\"")
              .collect(Collectors.joining(",", "{", "}")));
    }
    lines.append(' ').append(value).append('\n');
  }

  private static String escaped(String text) {
    return text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
  }
}
