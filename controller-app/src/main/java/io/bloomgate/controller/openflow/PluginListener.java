package io.bloomgate.controller.openflow;

import java.util.List;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.opendaylight.mdsal.binding.api.DataTreeModification;
import org.opendaylight.mdsal.binding.api.NotificationService;
import org.opendaylight.mdsal.common.api.LogicalDatastoreType;
import org.opendaylight.openflowplugin.api.openflow.device.DeviceInfo;
import org.opendaylight.openflowplugin.api.openflow.mastership.MastershipChangeService;
import org.opendaylight.openflowplugin.api.openflow.mastership.MastershipChangeServiceManager;
import org.opendaylight.yang.gen.v1.urn.opendaylight.flow.inventory.rev130819.FlowCapableNodeConnector;
import org.opendaylight.yang.gen.v1.urn.opendaylight.inventory.rev130819.NodeConnectorId;
import org.opendaylight.yang.gen.v1.urn.opendaylight.inventory.rev130819.Nodes;
import org.opendaylight.yang.gen.v1.urn.opendaylight.inventory.rev130819.node.NodeConnector;
import org.opendaylight.yang.gen.v1.urn.opendaylight.inventory.rev130819.nodes.Node;
import org.opendaylight.yang.gen.v1.urn.opendaylight.packet.service.rev130709.PacketReceived;
import org.opendaylight.yangtools.binding.DataObjectIdentifier;
import org.opendaylight.yangtools.binding.DataObjectReference;
import org.opendaylight.yangtools.concepts.Registration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hears of switches, ports and packets from OpenFlowPlugin, and tells {@link Sessions}. */
public final class PluginListener implements MastershipChangeService, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PluginListener.class);

  private static final String PREFIX = "openflow:";
  private static final DataObjectReference<FlowCapableNodeConnector> PORTS =
      DataObjectReference.builder(Nodes.class)
          .child(Node.class)
          .child(NodeConnector.class)
          .augmentation(FlowCapableNodeConnector.class)
          .build();

  /** A physical port, which OpenFlowPlugin calls {@code openflow:SWITCH:PORT}. */
  record SwitchPort(long switchId, int port) {
    /** Null for a reserved port, such as {@code openflow:1:LOCAL}, or another plugin's. */
    static SwitchPort of(NodeConnectorId id) {
      String text = id.getValue();
      int colon = text.lastIndexOf(':');
      if (!text.startsWith(PREFIX) || !Character.isDigit(text.charAt(text.length() - 1))) {
        return null;
      }
      return new SwitchPort(
          Long.parseUnsignedLong(text, PREFIX.length(), colon, 10),
          Integer.parseUnsignedInt(text, colon + 1, text.length(), 10));
    }

    static SwitchPort of(DataObjectIdentifier<?> path) {
      return of(path.toLegacy().firstKeyOf(NodeConnector.class).getId());
    }
  }

  private final Sessions sessions;
  private final List<Registration> registrations;

  public PluginListener(
      Sessions sessions,
      DataBroker broker,
      NotificationService notifications,
      MastershipChangeServiceManager mastership) {
    this.sessions = sessions;
    registrations =
        List.of(
            broker.registerTreeChangeListener(
                LogicalDatastoreType.OPERATIONAL,
                PORTS,
                changes -> changes.forEach(this::portChanged)),
            notifications.registerListener(PacketReceived.class, this::packetReceived),
            mastership.register(this));
  }

  @Override
  public void onBecomeOwner(DeviceInfo device) {
    if (device.getVersion().equals(Codecs.VERSION)) {
      sessions.opened(Connection.to(device));
    } else {
      LOG.warn("Switch {} is not served: it must speak OpenFlow 1.3", device.getDatapathId());
    }
  }

  @Override
  public void onLoseOwnership(DeviceInfo device) {
    sessions.closed(device.getDatapathId().longValue());
  }

  @Override
  public void close() {
    registrations.forEach(Registration::close);
  }

  private void packetReceived(PacketReceived packet) {
    SwitchPort ingress = SwitchPort.of((DataObjectIdentifier<?>) packet.getIngress().getValue());
    if (ingress != null) {
      sessions.packetIn(ingress.switchId(), ingress.port(), packet.getPayload());
    }
  }

  private void portChanged(DataTreeModification<FlowCapableNodeConnector> change) {
    SwitchPort changed = SwitchPort.of(change.path());
    if (changed != null) {
      FlowCapableNodeConnector port = change.getRootNode().dataAfter();
      boolean fell = port != null && !Sessions.isUp(port, port.getState().getLinkDown());
      sessions.portChanged(changed.switchId(), changed.port(), fell);
    }
  }
}
