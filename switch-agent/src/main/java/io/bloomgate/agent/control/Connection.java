package io.bloomgate.agent.control;

import io.bloomgate.agent.openflow.EventMasks;
import io.bloomgate.agent.openflow.Role;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.reply.Event;
import io.bloomgate.agent.openflow.reply.MultipartReply;
import io.bloomgate.agent.openflow.reply.Replies;
import io.bloomgate.agent.openflow.request.Request;
import io.bloomgate.agent.openflow.request.RequestDecoder;
import io.bloomgate.rules.openflow.ErrorCode;
import io.bloomgate.rules.openflow.MessageType;
import io.bloomgate.rules.openflow.Refusal;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;

/**
 * One OpenFlow connection: its handshake, its liveness, and its flow control.
 *
 * <p>A peer that does not read costs bounded memory. As its backlog grows it first gets no more
 * punts, then no more of its requests are read, and at last, when events that may not be lost pile
 * up, it is closed. Sockets hide a backlog of their own, so punts also have a window, which the
 * peer opens by answering the echoes sent among them. Its own echoes thus never wait long.
 */
final class Connection extends ChannelInboundHandlerAdapter {
  private static final long PUNT_BACKLOG = 256 << 10;
  private static final long REQUEST_BACKLOG = 1 << 20;
  private static final long MAX_BACKLOG = 32 << 20;
  private static final int PUNT_WINDOW = 4096;
  private static final int PUNTS_PER_ECHO = 1024;

  private static final long CONTROLLER_PROBE_AFTER = TimeUnit.SECONDS.toNanos(5);
  private static final long LISTENER_PROBE_AFTER = TimeUnit.SECONDS.toNanos(60);
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(15);

  /** Whether the switch made the connection, rather than its listener taking it. */
  final boolean toController;

  Role role = Role.EQUAL;
  EventMasks masterEvents = EventMasks.MASTER_DEFAULT;
  EventMasks slaveEvents = EventMasks.SLAVE_DEFAULT;
  int missSendLength = 128;

  /** Whether it has used the extension, and so may count on the order of a filter's changes. */
  boolean mayCopyFilters;

  /** The xid of a request to set the tables whose last part is still to come, or null. */
  Integer unfinishedXid;

  private final String name;
  private final Channel channel;
  private final Connections connections;
  private final RequestHandler handler;
  private final Outbox outbox;
  private final Queue<ByteBuf> unread = new ArrayDeque<>();
  private MultipartReply<?> replying;
  private boolean established;
  private boolean paused;
  private boolean resumeScheduled;
  private boolean inputEnded;
  private boolean closed;
  private long heardAt;
  private boolean probed;

  // These wrap around; only their difference counts.
  private int puntsSent;
  private int puntsSeen;
  private boolean answersEchoes;

  Connection(
      String name,
      boolean toController,
      Channel channel,
      Connections connections,
      RequestHandler handler) {
    this.name = name;
    this.toController = toController;
    this.channel = channel;
    this.connections = connections;
    this.handler = handler;
    outbox = new Outbox(channel, this::onWritten);
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    heardAt = connections.now();
    if (connections.admit(this)) {
      Replies.hello(out());
      flush();
    } else {
      close("the switch has its " + Connections.MAX_ACCEPTED + " connections; close some");
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    unread.add((ByteBuf) message);
    work();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    heardAt = connections.now();
    probed = false;
    endRun();
    connections.served(this);
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    // A peer may close its own half once it has asked, and is still owed its answers.
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded = true;
      resume();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (!closed && established && toController) {
      say("the connection was closed");
    }
    closed = true;
    work();
    flush();
    connections.remove(this);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
    if (failure instanceof SSLException || failure.getCause() instanceof SSLException) {
      close("TLS failed: " + Log.reason(failure));
    } else if (failure instanceof IOException) {
      // A tool that has its answer may well reset the connection.
      close(toController ? "the socket failed: " + Log.reason(failure) : null);
    } else {
      close("it met an " + Log.fault(failure));
    }
  }

  /** Takes up requests in order, for as long as the peer keeps up with the replies. */
  private void work() {
    while (!closed && backlog() < REQUEST_BACKLOG && (replying != null || !unread.isEmpty())) {
      if (replying != null) {
        replying = replying.writePart(out()) ? replying : null;
      } else {
        ByteBuf message = unread.remove();
        try {
          take(message);
        } finally {
          message.release();
        }
      }
    }
    while (closed && !unread.isEmpty()) {
      unread.remove().release();
    }
    boolean behind = replying != null || !unread.isEmpty();
    if (behind != paused) {
      paused = behind;
      channel.config().setAutoRead(!behind);
    }
  }

  private void take(ByteBuf message) {
    if (!established) {
      greet(message);
    } else if (Wire.length(message) < Wire.HEADER_BYTES) {
      Replies.error(out(), ErrorCode.BAD_LENGTH, message);
      close("a message claims to be shorter than its header");
    } else {
      try {
        handler.handle(this, Wire.xid(message), RequestDecoder.decode(message));
      } catch (Refusal refusal) {
        Replies.error(out(), refusal.error(), message);
        connections.refused(this, message, refusal);
      }
    }
  }

  private void greet(ByteBuf message) {
    if (Wire.type(message) == MessageType.HELLO
        && Wire.length(message) >= Wire.HEADER_BYTES
        && ((Request.Hello) RequestDecoder.decode(message)).allows(Wire.VERSION)) {
      established = true;
      if (toController) {
        say("connected");
      }
      connections.changed();
    } else {
      Replies.helloFailed(out(), message, "this switch speaks only OpenFlow 1.3");
      String advice =
          toController
              ? ", the only version that this switch speaks"
              : " (for ovs-ofctl, add -O OpenFlow13)";
      close("the peer does not offer OpenFlow 1.3" + advice);
    }
  }

  private void onWritten() {
    if ((paused || inputEnded) && !resumeScheduled && !closed) {
      resumeScheduled = true;
      heardAt = connections.now();
      channel.eventLoop().execute(this::resume);
    }
    connections.mayTakePunts();
  }

  private void resume() {
    resumeScheduled = false;
    work();
    endRun();
    if (inputEnded && !paused && backlog() == 0) {
      close(toController ? "the controller closed the connection" : null);
    }
  }

  private void endRun() {
    handler.flushPackets();
    connections.flush();
  }

  /** Probes a silent peer, and closes a dead one. */
  void checkLiveness(long now) {
    long probeAfter =
        !established ? 0 : toController ? CONTROLLER_PROBE_AFTER : LISTENER_PROBE_AFTER;
    if (now - heardAt > probeAfter + PATIENCE && (probed || !established)) {
      close(established ? "the peer stopped answering" : "the peer sent no HELLO");
    } else if (now - heardAt > probeAfter && established && !probed) {
      probed = true;
      heardAt = now - probeAfter;
      sendEcho();
    }
  }

  private void sendEcho() {
    Replies.echo(out(), MessageType.ECHO_REQUEST, puntsSent, new byte[0]);
  }

  void onEchoReply(int xid) {
    if (xid - puntsSeen >= 0 && puntsSent - xid >= 0) {
      puntsSeen = xid;
      answersEchoes = true;
      connections.mayTakePunts();
    }
  }

  boolean isEstablished() {
    return established && !closed;
  }

  EventMasks events() {
    return role == Role.SLAVE ? slaveEvents : masterEvents;
  }

  boolean hasRoomForPunts() {
    return backlog() < PUNT_BACKLOG && (!answersEchoes || puntsSent - puntsSeen < PUNT_WINDOW);
  }

  /** Sends an event, and tells whether it did: only a punt may be left out. */
  boolean send(Event event) {
    boolean isPunt = event instanceof Event.PacketIn;
    if (isPunt && backlog() >= REQUEST_BACKLOG - PUNT_BACKLOG) {
      return false;
    }
    event.write(out());
    if (isPunt && ++puntsSent % PUNTS_PER_ECHO == 0) {
      sendEcho();
    }
    if (backlog() > MAX_BACKLOG) {
      close("the peer has stopped reading");
    }
    return true;
  }

  /** Where to write a reply. */
  ByteBuf out() {
    return outbox.next();
  }

  /** No later request is taken up until the last part is written. */
  void reply(MultipartReply<?> reply) {
    replying = reply;
  }

  long backlog() {
    return outbox.backlog();
  }

  void flush() {
    outbox.flush();
  }

  void say(String line) {
    connections.log().say(name + ": " + line);
  }

  /** Closes the connection, and logs the reason unless it is null. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if closing fails.
  void close(String reason) {
    if (!closed) {
      closed = true;
      if (reason != null) {
        say("closing, as " + reason);
      }
      flush();
      channel.close();
    }
  }
}
