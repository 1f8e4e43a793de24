package io.bloomgate.controller.openflow;

import io.bloomgate.core.Controller;
import io.bloomgate.core.sync.Switches;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Port;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.extension.Extension;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.opendaylight.yang.gen.v1.urn.opendaylight.flow.types.port.rev130925.CommonPort;
import org.opendaylight.yang.gen.v1.urn.opendaylight.flow.types.port.rev130925.multipart.reply.multipart.reply.body.MultipartReplyPortDesc;
import org.opendaylight.yang.gen.v1.urn.opendaylight.multipart.types.rev170112.multipart.reply.MultipartReplyBody;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflowplugin.experimenter.types.rev151020.multipart.reply.multipart.reply.body.MultipartReplyExperimenter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The switches that this node is master of: carries the controller's messages to them, and their
 * events back. An event of a session that has ended never reaches the controller.
 */
public final class Sessions implements Switches {
  /** Switches past this number are left unserved. */
  public static final int MAX_SWITCHES = 4096;

  private static final Logger LOG = LoggerFactory.getLogger(Sessions.class);

  /** Runs events on the controller's thread, in order. It neither blocks nor drops any. */
  public interface Inbox {
    void post(Consumer<Controller> event);
  }

  private static final class Session {
    final Connection connection;
    final PuntQuota quota;
    final AtomicLong droppedPunts = new AtomicLong();

    /** Null until the controller has been told of the switch. */
    Set<Integer> portsUp;

    Session(Connection connection, PuntQuota quota) {
      this.connection = connection;
      this.quota = quota;
    }
  }

  private final Inbox inbox;
  private final MessageEncoder encoder = new MessageEncoder();
  private final AtomicLong queuedPuntBytes = new AtomicLong();

  // Changed only on the controller's thread.
  private final Map<Long, Session> sessions = new ConcurrentHashMap<>();

  public Sessions(Inbox inbox) {
    this.inbox = inbox;
  }

  /** The packets of a switch's present session that were dropped for want of room. */
  public long droppedPunts(long switchId) {
    Session session = sessions.get(switchId);
    return session == null ? 0 : session.droppedPunts.get();
  }

  void opened(Connection connection) {
    inbox.post(
        controller -> {
          end(controller, connection.switchId());
          if (sessions.size() >= MAX_SWITCHES) {
            LOG.warn("Switch {} is not served: the limit is {}", name(connection), MAX_SWITCHES);
            return;
          }
          Session session = new Session(connection, new PuntQuota(queuedPuntBytes));
          sessions.put(connection.switchId(), session);
          askForPorts(session);
        });
  }

  void closed(long switchId) {
    inbox.post(controller -> end(controller, switchId));
  }

  /**
   * Word of a port comes by way of the datastore and may be of an earlier session, so the switch is
   * asked. A fall is believed at once: if it was brief, the cable may now lead elsewhere.
   */
  void portChanged(long switchId, int port, boolean fell) {
    inbox.post(
        controller -> {
          Session session = sessions.get(switchId);
          if (session == null) {
            return;
          }
          if (fell && session.portsUp != null && session.portsUp.remove(port)) {
            controller.portChanged(switchId, port, false);
          }
          askForPorts(session);
        });
  }

  void packetIn(long switchId, int inPort, byte[] frame) {
    Session session = sessions.get(switchId);
    if (session == null) {
      return;
    }
    if (session.connection.isBackedUp() || !session.quota.acquire(frame)) {
      session.droppedPunts.incrementAndGet();
      return;
    }
    inbox.post(
        controller -> {
          session.quota.release(frame);
          if (sessions.get(switchId) == session && session.portsUp != null) {
            controller.packetIn(switchId, inPort, frame);
          }
        });
  }

  @Override
  public void addFlow(long switchId, Flow flow) {
    Session session = sessions.get(switchId);
    if (session != null) {
      session.connection.send(
          encoder.addFlow(flow),
          cause -> post(session, controller -> controller.flowRefused(switchId, flow, cause)));
    }
  }

  @Override
  public void deleteFlow(long switchId, Flow flow) {
    send(switchId, encoder.deleteFlow(flow));
  }

  @Override
  public void deleteFlows(long switchId, long cookie, long cookieMask) {
    send(switchId, encoder.deleteFlows(cookie, cookieMask));
  }

  @Override
  public void sendPacket(long switchId, int inPort, List<Action> actions, byte[] frame) {
    Session session = sessions.get(switchId);
    if (session == null) {
      return;
    }
    // Other switches' broadcasts would otherwise pile up for one that has stopped reading.
    byte[] message =
        session.connection.isBackedUp() ? null : encoder.packetOut(inPort, actions, frame);
    if (message == null) {
      session.droppedPunts.incrementAndGet();
    } else {
      session.connection.send(message);
    }
  }

  @Override
  public void configure(long switchId, TableSettings settings) {
    Session session = sessions.get(switchId);
    if (session != null) {
      byte[] body = Extension.encode(new Extension.Configure(0, settings));
      session.connection.request(
          encoder.extensionRequest(Extension.CONFIGURE, body),
          reply -> {},
          cause -> LOG.warn("Switch {} refused {}: {}", name(session.connection), settings, cause));
    }
  }

  @Override
  public void checkpoint(long switchId, long token) {
    Session session = sessions.get(switchId);
    if (session == null) {
      return;
    }
    Consumer<List<MultipartReplyBody>> reached =
        reply ->
            post(
                session,
                controller ->
                    controller.checkpointReached(switchId, token, reportsIn(session, reply)));
    // A switch answers a barrier before it reads on, so the report's reply stands for both.
    session.connection.barrier();
    session.connection.request(
        encoder.extensionRequest(Extension.REPORT, new byte[0]),
        reached,
        cause -> reached.accept(List.of()));
  }

  private void send(long switchId, byte[] message) {
    Session session = sessions.get(switchId);
    if (session != null) {
      session.connection.send(message);
    }
  }

  private void post(Session session, Consumer<Controller> event) {
    inbox.post(
        controller -> {
          if (sessions.get(session.connection.switchId()) == session) {
            event.accept(controller);
          }
        });
  }

  private void end(Controller controller, long switchId) {
    Session session = sessions.remove(switchId);
    if (session != null && session.portsUp != null) {
      controller.switchDisconnected(switchId);
    }
  }

  private void askForPorts(Session session) {
    session.connection.request(
        encoder.portsRequest(),
        reply -> post(session, controller -> portsKnown(controller, session, portsUpIn(reply))),
        cause -> LOG.warn("Switch {} hides its ports: {}", name(session.connection), cause));
  }

  private static void portsKnown(Controller controller, Session session, Set<Integer> now) {
    long switchId = session.connection.switchId();
    Set<Integer> before = session.portsUp;
    session.portsUp = now;
    if (before == null) {
      LOG.info("Serving switch {}, whose ports {} are up", name(session.connection), now);
      controller.switchConnected(switchId, List.copyOf(now));
      return;
    }
    before.stream()
        .filter(port -> !now.contains(port))
        .forEach(port -> controller.portChanged(switchId, port, false));
    now.stream()
        .filter(port -> !before.contains(port))
        .forEach(port -> controller.portChanged(switchId, port, true));
  }

  private static Set<Integer> portsUpIn(List<MultipartReplyBody> reply) {
    Set<Integer> up = new TreeSet<>(Integer::compareUnsigned);
    for (MultipartReplyBody fragment : reply) {
      if (fragment instanceof MultipartReplyPortDesc description) {
        for (var port : description.nonnullPorts()) {
          int number = port.getPortNumber().getUint32().intValue();
          if (Port.isPhysical(number) && isUp(port, port.getState().getLinkDown())) {
            up.add(number);
          }
        }
      }
    }
    return up;
  }

  static boolean isUp(CommonPort port, boolean linkDown) {
    return !linkDown && !port.getConfiguration().getPORTDOWN();
  }

  private static List<TableReport> reportsIn(Session session, List<MultipartReplyBody> reply) {
    List<TableReport> reports = new ArrayList<>();
    try {
      for (MultipartReplyBody fragment : reply) {
        if (fragment instanceof MultipartReplyExperimenter experimenter
            && experimenter.getExperimenterMessageOfChoice() instanceof Codecs.ReplyBody body) {
          reports.addAll(Extension.decodeReports(body.bytes()));
        }
      }
    } catch (IllegalArgumentException e) {
      LOG.warn("Switch {} sent a bad report: {}", name(session.connection), e.getMessage());
      return List.of();
    }
    return reports;
  }

  private static String name(Connection connection) {
    return Long.toUnsignedString(connection.switchId());
  }
}
