package io.bloomgate.agent.control;

import static io.bloomgate.rules.openflow.ErrorCode.ROLE_STALE;

import io.bloomgate.agent.openflow.Role;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.reply.Event;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.Drop;
import io.bloomgate.rules.openflow.Refusal;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** All the connections of a switch: who is master, and who gets each event. */
public final class Connections {
  /** How many connections the listeners take at once. */
  static final int MAX_ACCEPTED = 32;

  private static final long MAX_TOTAL_BACKLOG = 64 << 20;

  /** How many punts are sent before requests get their turn. */
  private static final int PUNTS_PER_TURN = 256;

  private final List<Connection> all = new CopyOnWriteArrayList<>();
  private final Datapath datapath;
  private final Executor controlThread;
  private final Lingering lingering;
  private final Log log;
  private final Consumer<Boolean> onControlled;
  private final AtomicBoolean puntsScheduled = new AtomicBoolean();
  private boolean puntsHeld;
  private boolean hasGeneration;
  private long generation = -1L;
  private long packetIns;
  private long refusals;

  /** No connections yet; {@code onControlled} is told whether a controller is connected. */
  public Connections(
      Datapath datapath,
      Executor controlThread,
      Lingering lingering,
      Log log,
      Consumer<Boolean> onControlled) {
    this.datapath = datapath;
    this.controlThread = controlThread;
    this.lingering = lingering;
    this.log = log;
    this.onControlled = onControlled;
  }

  Log log() {
    return log;
  }

  void served(Connection connection) {
    if (!connection.toController) {
      lingering.expectMore();
    }
  }

  long now() {
    return datapath.now();
  }

  boolean admit(Connection connection) {
    long accepted = all.stream().filter(other -> !other.toController).count();
    return (connection.toController || accepted < MAX_ACCEPTED) && all.add(connection);
  }

  void remove(Connection connection) {
    all.remove(connection);
    changed();
  }

  /** To be called when a connection is established, ends, or wants other events. */
  void changed() {
    int reasons = 0;
    for (Connection connection : all) {
      reasons |= connection.isEstablished() ? connection.events().packetIn() : 0;
    }
    datapath.punts().setWantedReasons(reasons);
    onControlled.accept(count(true) > 0);
    mayTakePunts();
  }

  /** The established connections to controllers, or else those to the listeners. */
  public long count(boolean toControllers) {
    return all.stream().filter(c -> c.isEstablished() && c.toController == toControllers).count();
  }

  /** Gives a connection the role that it asks for, and returns the current generation. */
  long setRole(Connection connection, Role role, long askedGeneration) {
    if (role == Role.MASTER || role == Role.SLAVE) {
      ROLE_STALE.unless(
          !hasGeneration || askedGeneration - generation >= 0, "a later generation has been seen");
      hasGeneration = true;
      generation = askedGeneration;
    }
    if (role == Role.MASTER) {
      all.stream().filter(c -> c.role == Role.MASTER).forEach(old -> old.role = Role.SLAVE);
    }
    if (role != Role.NO_CHANGE) {
      connection.role = role;
      changed();
    }
    return generation;
  }

  void refused(Connection connection, ByteBuf message, Refusal refusal) {
    refusals++;
    connection.say(
        "refused a message of type %d with %s: %s"
            .formatted(Wire.type(message), refusal.error(), refusal.getMessage()));
  }

  /** Sends an event to all that want it, by the next {@link #flush}. */
  public void publish(Event event) {
    boolean wanted = false;
    boolean sent = false;
    for (Connection connection : all) {
      if (connection.isEstablished() && event.isWantedBy(connection.events())) {
        wanted = true;
        if (connection.send(event)) {
          sent = true;
        } else {
          datapath.drops().count(Drop.PUNT_SLOW_PEER);
        }
      }
    }
    if (!(event instanceof Event.PacketIn)) {
      limitBacklog();
    } else if (!wanted) {
      datapath.drops().count(Drop.PUNT_NO_CONTROLLER);
    } else if (sent) {
      packetIns++;
    }
  }

  private void limitBacklog() {
    long total = 0;
    Connection slowest = null;
    for (Connection connection : all) {
      if (connection.isEstablished()) {
        total += connection.backlog();
        slowest =
            slowest == null || connection.backlog() > slowest.backlog() ? connection : slowest;
      }
    }
    if (total > MAX_TOTAL_BACKLOG) {
      slowest.close("several peers have stopped reading");
    }
  }

  /** Says that punts are waiting. Any thread may call it. */
  public void puntsQueued() {
    if (!puntsScheduled.get() && puntsScheduled.compareAndSet(false, true)) {
      controlThread.execute(this::sendPunts);
    }
  }

  void mayTakePunts() {
    if (puntsHeld && hasRoomForPunts()) {
      puntsHeld = false;
      controlThread.execute(this::sendPunts);
    }
  }

  /** While punts are held they stay scheduled, so forwarding threads do not wake this one. */
  private void sendPunts() {
    int sent = 0;
    for (; sent < PUNTS_PER_TURN && hasRoomForPunts(); sent++) {
      Event.PacketIn punt = datapath.punts().poll();
      if (punt == null) {
        break;
      }
      publish(punt);
    }
    flush();
    if (!hasRoomForPunts()) {
      puntsHeld = true;
      return;
    }
    puntsScheduled.set(false);
    if (datapath.punts().waitingBytes() > 0) {
      puntsQueued();
    }
  }

  /** The quickest controller sets the pace; with none, the quickest of the listeners' peers. */
  private boolean hasRoomForPunts() {
    boolean anyController = false;
    boolean anyOther = false;
    boolean otherHasRoom = false;
    for (Connection connection : all) {
      if (connection.isEstablished() && connection.events().packetIn() != 0) {
        if (connection.toController && connection.hasRoomForPunts()) {
          return true;
        }
        anyController |= connection.toController;
        anyOther |= !connection.toController;
        otherHasRoom |= connection.hasRoomForPunts();
      }
    }
    return !anyController && (!anyOther || otherHasRoom);
  }

  public void checkLiveness() {
    long now = now();
    all.forEach(connection -> connection.checkLiveness(now));
  }

  public void flush() {
    all.forEach(Connection::flush);
  }

  public long packetIns() {
    return packetIns;
  }

  public long refusals() {
    return refusals;
  }
}
