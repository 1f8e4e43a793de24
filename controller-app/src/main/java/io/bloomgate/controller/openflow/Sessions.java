package io.bloomgate.controller.openflow;

import io.bloomgate.core.Controller;
import io.netty.channel.Channel;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The switches of one control thread, among those that this node is master of. */
public final class Sessions {
  /** Switches past this number are left unserved. */
  public static final int MAX_SWITCHES = 4096;

  private static final Logger LOG = LoggerFactory.getLogger(Sessions.class);

  /** Runs events on the controller's thread, in order. It neither blocks nor drops any. */
  public interface Inbox {
    void post(Consumer<Controller> event);

    /** Runs a task after the batch of events that the caller is in, or else at once. */
    default void afterBatch(Runnable task) {
      task.run();
    }
  }

  /** What a node's threads have in common, such as what they have taken of its limits. */
  public static final class Room {
    private final AtomicLong queuedPuntBytes = new AtomicLong();
    private final AtomicInteger switches = new AtomicInteger();
    private final boolean inCluster;

    public Room(boolean inCluster) {
      this.inCluster = inCluster;
    }
  }

  private final Inbox inbox;
  private final MessageEncoder encoder = new MessageEncoder();
  private final Room room;

  // Changed only on the controller's thread.
  private final Map<Long, Session> sessions = new ConcurrentHashMap<>();
  private boolean serving;

  public Sessions(Inbox inbox, Room room) {
    this.room = room;
    this.inbox = inbox;
  }

  /**
   * Lets the controller hear of switches. Before it knows the policy and the settings, it would
   * delete entries that are right, and take over switches that it should leave alone.
   */
  public void startServing() {
    if (!serving) {
      serving = true;
      sessions.values().forEach(Session::start);
    }
  }

  /** The packets of a switch's present session that were dropped for want of room. */
  public long droppedPunts(long switchId) {
    Session session = sessions.get(switchId);
    return session == null ? 0 : session.droppedPunts();
  }

  /** What a switch calls its ports, by their numbers. Any thread may ask. */
  public Map<Integer, String> portNames(long switchId) {
    Session session = sessions.get(switchId);
    return session == null ? Map.of() : Collections.unmodifiableMap(session.portNames);
  }

  /** {@code framer} names the handler of the channel that cuts its stream into messages. */
  void opened(long switchId, Channel channel, String framer) {
    Connection connection = new Connection(channel, 0, inbox::afterBatch);
    Session session =
        new Session(
            switchId,
            connection,
            encoder,
            inbox,
            new PuntQuota(room.queuedPuntBytes),
            room.inCluster);
    connection.attach(framer, session);
    inbox.post(
        controller -> {
          end(controller, switchId);
          if (room.switches.incrementAndGet() > MAX_SWITCHES) {
            room.switches.decrementAndGet();
            LOG.warn(
                "Switch {} is not served: the limit is {}",
                Long.toUnsignedString(switchId),
                MAX_SWITCHES);
            session.end();
            return;
          }
          sessions.put(switchId, session);
          if (serving) {
            session.start();
          }
        });
  }

  /** Ends a switch's connection. OpenFlowPlugin then tells of that. */
  public void hangUp(long switchId) {
    Optional.ofNullable(sessions.get(switchId)).ifPresent(Session::hangUp);
  }

  void closed(long switchId) {
    inbox.post(controller -> end(controller, switchId));
  }

  /** Leaves every connection to OpenFlowPlugin. */
  public void closeAll() {
    sessions.values().forEach(Session::end);
  }

  private void end(Controller controller, long switchId) {
    Session session = sessions.remove(switchId);
    if (session != null) {
      room.switches.decrementAndGet();
      session.end();
      controller.switchDisconnected(switchId);
    }
  }
}
