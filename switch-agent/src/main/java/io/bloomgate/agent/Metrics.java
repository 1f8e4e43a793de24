package io.bloomgate.agent;

import io.bloomgate.agent.control.Connections;
import io.bloomgate.agent.control.PortControl;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.Drop;
import io.bloomgate.agent.pipeline.SwitchPort;
import io.bloomgate.agent.port.PortCounts;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.tables.TableStatistics;
import io.bloomgate.tables.metrics.MetricFamilies;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;

/** One reading of a switch's figures for Prometheus, taken on the control thread. */
final class Metrics {
  private final MetricFamilies families = new MetricFamilies();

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
    return metrics.families.build();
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
    families.addAll(TableStatistics.PREFIX, TableStatistics.ALL, table.report(), labels);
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
    families.counter(TableStatistics.PREFIX + name, help, labels, value.doubleValue());
  }

  private void gauge(String name, String help, Labels labels, Number value) {
    families.gauge(TableStatistics.PREFIX + name, help, labels, value.doubleValue());
  }
}
