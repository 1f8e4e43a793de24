package io.bloomgate.agent;

import io.bloomgate.agent.control.Connections;
import io.bloomgate.agent.control.PortControl;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.Drop;
import io.bloomgate.agent.pipeline.SwitchPort;
import io.bloomgate.agent.port.PortCounts;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.TableReport;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.util.HashMap;
import java.util.Map;

/** One reading of a switch's figures for Prometheus, taken on the control thread. */
final class Metrics {
  private static final String PREFIX = "bloomgate_switch_";
  private static final double JOULES_PER_PICOJOULE = 1e-12;

  private final Map<String, CounterSnapshot.Builder> counters = new HashMap<>();
  private final Map<String, GaugeSnapshot.Builder> gauges = new HashMap<>();

  private Metrics() {}

  static MetricSnapshots read(
      long datapathId, Datapath datapath, Connections connections, PortControl ports) {
    Metrics metrics = new Metrics();
    Labels labels = Labels.of("switch", Long.toUnsignedString(datapathId));
    metrics.addChannel(labels, datapath, connections);
    for (FlowTable table : datapath.tables().inUse()) {
      metrics.addTable(labels.add("table", Integer.toString(table.id())), table);
    }
    for (SwitchPort port : datapath.ports().list()) {
      Labels ofPort =
          labels.add("port", Integer.toUnsignedString(port.number())).add("interface", port.name());
      metrics.gauge("port_up", "Whether the link is up.", ofPort, port.describe().linkUp() ? 1 : 0);
      metrics.addPort(ofPort, ports.counts(port));
    }
    MetricSnapshots.Builder all = MetricSnapshots.builder();
    metrics.counters.values().forEach(metric -> all.metricSnapshot(metric.build()));
    metrics.gauges.values().forEach(metric -> all.metricSnapshot(metric.build()));
    return all.build();
  }

  private void addChannel(Labels labels, Datapath datapath, Connections connections) {
    for (boolean dialled : new boolean[] {true, false}) {
      Labels kind = labels.add("kind", dialled ? "controller" : "listener");
      gauge("connections", "Established OpenFlow connections.", kind, connections.count(dialled));
    }
    counter("packet_ins", "Packets sent to a controller.", labels, connections.packetIns());
    counter("refused_requests", "Requests answered with an error.", labels, connections.refusals());
    long waiting = datapath.punts().waitingBytes();
    gauge("waiting_punt_bytes", "Memory of the punts that wait to be sent.", labels, waiting);
    for (Drop drop : Drop.values()) {
      Labels reason = labels.add("reason", drop.label());
      counter("drops", "Packets or copies that went nowhere.", reason, datapath.drops().get(drop));
    }
  }

  private void addTable(Labels labels, FlowTable table) {
    TableReport report = table.report();
    LookupCounts counts = report.counts();
    String help = "Lookups since the table's settings last changed, by result.";
    counter("lookups", help, labels.add("result", "hit"), counts.hits());
    counter("lookups", help, labels.add("result", "negative"), counts.negatives());
    counter("lookups", help, labels.add("result", "false_positive"), counts.falsePositives());
    counter("audited_negatives", "Negatives checked.", labels, counts.auditedNegatives());
    counter(
        "false_negatives", "Checked negatives that were false.", labels, counts.falseNegatives());
    counter("filter_words_read", "Filter words read by lookups.", labels, counts.wordsRead());
    counter(
        "filter_rotations", "Segments replaced, or rebuilds.", labels, report.filter().rotations());
    counter("filter_repairs", "Times that the audit rebuilt the filter.", labels, table.repairs());
    double with = report.energy().withFilter(counts) * JOULES_PER_PICOJOULE;
    double without = report.energy().withoutFilter(counts) * JOULES_PER_PICOJOULE;
    counter("energy_joules", "Modelled energy of the lookups.", labels, with);
    counter("unfiltered_energy_joules", "What that would be with no filter.", labels, without);

    Labels named =
        labels
            .add("filter", report.settings().filter().name())
            .add("engine", report.settings().engine());
    gauge(
        "filter_size_bytes",
        "The filter's memory on the chip.",
        named,
        report.filter().bits() / 8.0);
    gauge("filter_fill_ratio", "The share of its cells in use.", labels, report.filter().fill());
    gauge(
        "filter_predicted_false_positive_ratio",
        "What the filter's own model expects.",
        labels,
        report.filter().predictedFalsePositiveRate());
    int saturated = report.filter().saturated() ? 1 : 0;
    gauge("filter_saturated", "Whether it holds more than it was sized for.", labels, saturated);
    gauge("tcam_entries", "Entries in the TCAM.", labels, report.occupancy());
    gauge("tcam_capacity_entries", "Entries that the TCAM can hold.", labels, report.capacity());
  }

  private void addPort(Labels labels, PortCounts counts) {
    Labels in = labels.add("direction", "in");
    Labels out = labels.add("direction", "out");
    counter("port_packets", "Frames through a port.", in, counts.receivedPackets());
    counter("port_packets", "Frames through a port.", out, counts.transmittedPackets());
    counter("port_bytes", "Bytes through a port.", in, counts.receivedBytes());
    counter("port_bytes", "Bytes through a port.", out, counts.transmittedBytes());
    counter("port_drops", "Frames lost for lack of room.", in, counts.receiveDrops());
    counter("port_drops", "Frames lost for lack of room.", out, counts.transmitDrops());
    counter("port_errors", "Frames that could not be carried.", in, counts.receiveErrors());
    counter("port_errors", "Frames that could not be carried.", out, counts.transmitErrors());
    counter("port_malformed", "Frames with a cut or senseless header.", labels, counts.malformed());
  }

  private void counter(String name, String help, Labels labels, double value) {
    counters
        .computeIfAbsent(name, unused -> CounterSnapshot.builder().name(PREFIX + name).help(help))
        .dataPoint(CounterDataPointSnapshot.builder().labels(labels).value(value).build());
  }

  private void gauge(String name, String help, Labels labels, double value) {
    gauges
        .computeIfAbsent(name, unused -> GaugeSnapshot.builder().name(PREFIX + name).help(help))
        .dataPoint(GaugeDataPointSnapshot.builder().labels(labels).value(value).build());
  }
}
