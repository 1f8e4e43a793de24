package io.bloomgate.agent;

import io.bloomgate.agent.control.Connections;
import io.bloomgate.agent.control.PortControl;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.Drop;
import io.bloomgate.agent.pipeline.SwitchPort;
import io.bloomgate.agent.port.PortCounts;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.tables.TableMetric;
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
    for (TableMetric metric : TableMetric.ALL) {
      Labels all = labels;
      for (Map.Entry<String, String> label : metric.labels().apply(report).entrySet()) {
        all = all.add(label.getKey(), label.getValue());
      }
      if (metric.isCounter()) {
        counter(metric.name(), metric.help(), all, metric.value().applyAsDouble(report));
      } else {
        gauge(metric.name(), metric.help(), all, metric.value().applyAsDouble(report));
      }
    }
    counter("filter_repairs", "Times that the audit rebuilt the filter.", labels, table.repairs());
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

  private void counter(String name, String help, Labels labels, Number value) {
    counters
        .computeIfAbsent(
            name, unused -> CounterSnapshot.builder().name(TableMetric.PREFIX + name).help(help))
        .dataPoint(
            CounterDataPointSnapshot.builder().labels(labels).value(value.doubleValue()).build());
  }

  private void gauge(String name, String help, Labels labels, Number value) {
    gauges
        .computeIfAbsent(
            name, unused -> GaugeSnapshot.builder().name(TableMetric.PREFIX + name).help(help))
        .dataPoint(
            GaugeDataPointSnapshot.builder().labels(labels).value(value.doubleValue()).build());
  }
}
