package io.bloomgate.controller.openflow;

import io.netty.channel.Channel;
import java.lang.reflect.Field;
import java.util.List;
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

  private final Sessions sessions;
  private final Registration registration;

  public PluginListener(Sessions sessions, MastershipChangeServiceManager mastership) {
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
      found = found == null ? null : fieldOf(found, name);
    }
    if (found instanceof Channel channel && channel.isActive()) {
      sessions.opened(device.getDatapathId().longValue(), channel, FRAMER);
    }
  }

  @Override
  public void onLoseOwnership(DeviceInfo device) {
    sessions.closed(device.getDatapathId().longValue());
  }

  @Override
  public void close() {
    registration.close();
    sessions.closeAll();
  }

  private static Object fieldOf(Object holder, String name) {
    try {
      for (Class<?> type = holder.getClass(); type != null; type = type.getSuperclass()) {
        for (Field field : type.getDeclaredFields()) {
          if (field.getName().equals(name)) {
            field.setAccessible(true);
            return field.get(holder);
          }
        }
      }
      throw new NoSuchFieldException(name);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Bloomgate needs OpenFlowPlugin 0.20", e);
    }
  }
}
