package io.bloomgate.controller.openflow;

import io.netty.channel.Channel;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import org.opendaylight.openflowplugin.api.openflow.device.DeviceInfo;
import org.opendaylight.openflowplugin.api.openflow.mastership.MastershipChangeService;
import org.opendaylight.openflowplugin.api.openflow.mastership.MastershipChangeServiceManager;
import org.opendaylight.yangtools.concepts.Registration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hears from OpenFlowPlugin of the switches that this node is master of. */
public final class PluginListener implements MastershipChangeService, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PluginListener.class);
  private static final String FRAMER = "OF_FRAME_DECODER";

  /** The plugin offers no way from a device to its connection but through these fields. */
  private static final List<String> WAY_TO_CHANNEL =
      List.of("outboundQueueProvider", "outboundQueue", "manager", "parent", "channel");

  private final LongFunction<Sessions> sessions;
  private final Set<Long> served = ConcurrentHashMap.newKeySet();
  private final Registration registration;

  public PluginListener(
      LongFunction<Sessions> sessions, MastershipChangeServiceManager mastership) {
    this.sessions = sessions;
    registration = mastership.register(this);
  }

  @Override
  public void onBecomeOwner(DeviceInfo device) {
    if (device.getVersion().intValue() != MessageEncoder.VERSION) {
      LOG.warn("Switch {} is not served: it must speak OpenFlow 1.3", device.getDatapathId());
      return;
    }
    Object found = device;
    for (String name : WAY_TO_CHANNEL) {
      found = found == null ? null : PrivateFields.get(found, name);
    }
    if (found instanceof Channel channel && channel.isActive()) {
      long id = device.getDatapathId().longValue();
      served.add(id);
      sessions.apply(id).opened(id, channel, FRAMER);
    }
  }

  @Override
  public void onLoseOwnership(DeviceInfo device) {
    // The plugin also says so of a switch that was never this node's.
    long id = device.getDatapathId().longValue();
    if (served.remove(id)) {
      sessions.apply(id).closed(id);
    }
  }

  @Override
  public void close() {
    registration.close();
  }
}
