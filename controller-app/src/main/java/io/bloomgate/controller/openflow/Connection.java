package io.bloomgate.controller.openflow;

import io.bloomgate.rules.openflow.MessageType;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.timeout.IdleStateHandler;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Queue;
import java.util.SequencedMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Bloomgate's share of one of OpenFlowPlugin's connections: a handler that stands before the
 * plugin's decoder, and takes our replies and our punts off the wire. The rest goes on to the
 * plugin.
 *
 * <p>The plugin's own services would not do. They convert each flow to a YANG model that lacks some
 * masks, hand every punt to every application, denied packets included, drop the counters of a flow
 * that is removed, and fail at a session's 2^32nd message. Our transaction ids go round in a range
 * that the plugin does not reach.
 *
 * <p>Any thread may send, and no call waits. Answers and events come on the I/O thread, in the
 * order of the wire.
 */
final class Connection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);
  private static final int OUR_XIDS = 0xf000_0000;
  private static final int XID_AT = 4;

  /** What a switch may leave unread before its punts are dropped rather than answered. */
  private static final long MAX_UNSENT_BYTES = 4 << 20;

  /** Hears what a switch sends unasked. A message is good only during the call. */
  interface Events {
    /** Tells whether the packet is ours. */
    boolean packetIn(ByteBuffer message);

    /** Tells whether the flow was ours. */
    boolean flowRemoved(ByteBuffer message);

    void portStatus(ByteBuffer message);

    /** The switch has refused a message because another controller is its master. */
    void demoted();
  }

  /** Hears what becomes of one message: any parts of a reply, and then one of the other two. */
  interface Answer {
    default void part(ByteBuffer message) {}

    default void error(int type, int code) {}

    /** The reply is whole, or a later barrier shows that there is none. */
    default void done(long millis) {}
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to copy.
  private record Outgoing(byte[] message, Answer answer) {}

  private record Awaited(Answer answer, long sentNanos) {
    void done() {
      answer.done(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - sentNanos));
    }
  }

  private final Channel channel;
  private final Executor atPause;
  private final Queue<Outgoing> outgoing = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean flushScheduled = new AtomicBoolean();
  private final AtomicLong unsentBytes = new AtomicLong();
  private volatile Events events;

  // Only the I/O thread uses these.
  private final SequencedMap<Integer, Awaited> awaited = new LinkedHashMap<>();
  private int messages;

  /**
   * {@code firstXid} is where in our range the ids start. {@code atPause} runs a task when the
   * sender has no more to say for now, so that many messages take one write.
   */
  Connection(Channel channel, int firstXid, Executor atPause) {
    this.channel = channel;
    this.atPause = atPause;
    this.messages = firstXid;
  }

  /** Takes its place behind the handler that cuts the stream into messages. */
  void attach(String framer, Events listener) {
    events = listener;
    channel.pipeline().addAfter(framer, null, this);
  }

  /** Leaves the connection to the plugin. */
  void detach() {
    channel
        .eventLoop()
        .execute(
            () -> {
              flush();
              if (channel.pipeline().context(this) != null) {
                channel.pipeline().remove(this);
              }
            });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The plugin tells of the end.
  void close() {
    channel.eventLoop().execute(this::flush);
    channel.close();
  }

  boolean isBackedUp() {
    return unsentBytes.get() > MAX_UNSENT_BYTES;
  }

  /** Sends a message; {@code answer} is null if its fate is of no interest. */
  void send(byte[] message, Answer answer) {
    unsentBytes.addAndGet(message.length);
    outgoing.add(new Outgoing(message, answer));
    if (!flushScheduled.getAndSet(true)) {
      atPause.execute(() -> channel.eventLoop().execute(this::flush));
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object read) {
    ByteBuf message = (ByteBuf) read;
    try {
      if (!take(message.nioBuffer().slice())) {
        context.fireChannelRead(message.retain());
      }
    } catch (RuntimeException e) {
      LOG.warn("The switch at {} sent a message that cannot be read", channel.remoteAddress(), e);
      close();
    } finally {
      message.release();
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    // The plugin sees little of a busy switch, and would take it for a silent one.
    IdleStateHandler watchdog = context.pipeline().get(IdleStateHandler.class);
    if (watchdog != null) {
      watchdog.resetReadTimeout();
    }
    context.fireChannelReadComplete();
  }

  private boolean take(ByteBuffer message) {
    int type = message.get(1);
    int xid = message.getInt(XID_AT);
    switch (type) {
      case MessageType.PACKET_IN -> {
        return events.packetIn(message);
      }
      case MessageType.FLOW_REMOVED -> {
        return events.flowRemoved(message);
      }
      case MessageType.PORT_STATUS -> events.portStatus(message);
      case MessageType.ERROR,
          MessageType.BARRIER_REPLY,
          MessageType.MULTIPART_REPLY,
          MessageType.FEATURES_REPLY,
          MessageType.GET_CONFIG_REPLY -> {
        if ((xid & OUR_XIDS) == OUR_XIDS) {
          answer(type, xid, message);
          return true;
        }
      }
      default -> {}
    }
    return false;
  }

  private void answer(int type, int xid, ByteBuffer message) {
    if (type == MessageType.ERROR && MessageDecoder.saysSlave(message)) {
      events.demoted();
    }
    Awaited request = awaited.get(xid);
    if (request == null) {
      return;
    }
    if (type == MessageType.ERROR) {
      awaited.remove(xid).answer().error(message.getChar(8), message.getChar(10));
      return;
    }
    while (type == MessageType.BARRIER_REPLY && awaited.firstEntry().getKey() != xid) {
      awaited.pollFirstEntry().getValue().done();
    }
    boolean more = type == MessageType.MULTIPART_REPLY && (message.getChar(10) & 1) != 0;
    request.answer().part(message);
    if (!more) {
      awaited.remove(xid).done();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the connection.
  private void flush() {
    flushScheduled.set(false);
    ChannelHandlerContext context = channel.pipeline().context(this);
    if (context == null) {
      outgoing.clear();
      return;
    }
    ByteBuf batch = context.alloc().buffer();
    long now = System.nanoTime();
    for (Outgoing next = outgoing.poll(); next != null; next = outgoing.poll()) {
      int xid = OUR_XIDS | messages++;
      int start = batch.writerIndex();
      batch.writeBytes(next.message()).setInt(start + XID_AT, xid);
      if (next.answer() != null) {
        awaited.put(xid, new Awaited(next.answer(), now));
      }
    }
    int bytes = batch.readableBytes();
    context
        .writeAndFlush(batch)
        .addListener(written -> unsentBytes.addAndGet(-bytes))
        .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }
}
