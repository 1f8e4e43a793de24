package io.bloomgate.controller.openflow;

import com.google.common.util.concurrent.FutureCallback;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.opendaylight.openflowjava.protocol.api.connection.DeviceRequestFailedException;
import org.opendaylight.openflowjava.protocol.api.connection.OutboundQueue;
import org.opendaylight.openflowplugin.api.openflow.device.DeviceInfo;
import org.opendaylight.yang.gen.v1.urn.opendaylight.multipart.types.rev170112.MultipartReply;
import org.opendaylight.yang.gen.v1.urn.opendaylight.multipart.types.rev170112.multipart.reply.MultipartReplyBody;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflow.protocol.rev130731.BarrierInputBuilder;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflow.protocol.rev130731.OfHeader;
import org.opendaylight.yangtools.yang.common.Uint32;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One session with a switch. Messages leave in the order of the calls, and no call waits for the
 * switch. Callbacks run on OpenFlowPlugin's I/O thread, and not at all once the session has ended.
 */
final class Connection {
  private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

  /** What a switch may leave unread before its punts are dropped rather than answered. */
  private static final long MAX_UNSENT_BYTES = 4 << 20;

  /** Fragments of one reply: far more than a switch's ports or tables fill. */
  private static final int MAX_FRAGMENTS = 256;

  private final long switchId;
  private final OutboundQueue queue;
  private final AtomicLong unsentBytes = new AtomicLong();

  Connection(long switchId, OutboundQueue queue) {
    this.switchId = switchId;
    this.queue = queue;
  }

  /**
   * OpenFlowPlugin offers applications only RPCs, which convert each flow, remember it, and fail
   * past a quota. Its own services write to the queue beneath them, which pairs replies and errors
   * with requests. That queue's interface is public, but the way to it is not.
   */
  static Connection to(DeviceInfo device) {
    try {
      Field queue = device.getClass().getDeclaredField("outboundQueueProvider");
      queue.setAccessible(true);
      return new Connection(device.getDatapathId().longValue(), (OutboundQueue) queue.get(device));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Bloomgate needs OpenFlowPlugin 0.20", e);
    }
  }

  long switchId() {
    return switchId;
  }

  boolean isBackedUp() {
    return unsentBytes.get() > MAX_UNSENT_BYTES;
  }

  /** Sends a message whose fate is of no interest. */
  void send(byte[] message) {
    commit(message, null);
  }

  /** Sends a message that has no reply; {@code refused} gets the cause of an error. */
  void send(byte[] message, Consumer<String> refused) {
    commit(message, new Outcome(reply -> {}, refused));
  }

  /** Sends a multipart request; {@code answered} gets all the fragments of its reply. */
  void request(
      byte[] message, Consumer<List<MultipartReplyBody>> answered, Consumer<String> refused) {
    List<MultipartReplyBody> fragments = new ArrayList<>();
    Consumer<OfHeader> collect =
        reply -> {
          // The reply is null if the switch passed the request over and answered a later barrier.
          if (reply instanceof MultipartReply fragment && fragments.size() < MAX_FRAGMENTS) {
            fragments.add(fragment.getMultipartReplyBody());
          }
          if (isLast(reply)) {
            answered.accept(fragments);
          }
        };
    commit(message, new Outcome(collect, refused));
  }

  void barrier() {
    Uint32 xid = queue.reserveEntry();
    if (xid != null) {
      commit(xid, new BarrierInputBuilder().setVersion(Codecs.VERSION).setXid(xid).build(), null);
    }
  }

  private void commit(byte[] message, Outcome outcome) {
    Uint32 xid = queue.reserveEntry();
    if (xid != null) {
      int length = message.length;
      unsentBytes.addAndGet(length);
      commit(xid, new Codecs.Encoded(xid, message, () -> unsentBytes.addAndGet(-length)), outcome);
    }
  }

  private void commit(Uint32 xid, OfHeader message, Outcome outcome) {
    try {
      queue.commitEntry(xid, message, outcome, Connection::isLast);
    } catch (RuntimeException e) {
      // The queue is torn down without a lock; word of the lost switch is on its way.
      LOG.debug("Switch {} went while a message was being queued", switchId, e);
    }
  }

  private static boolean isLast(OfHeader reply) {
    return !(reply instanceof MultipartReply fragment && fragment.getRequestMore());
  }

  private record Outcome(Consumer<OfHeader> replied, Consumer<String> refused)
      implements FutureCallback<OfHeader> {
    @Override
    public void onSuccess(OfHeader reply) {
      replied.accept(reply);
    }

    @Override
    public void onFailure(Throwable failure) {
      if (failure instanceof DeviceRequestFailedException refusal) {
        var error = refusal.getError();
        refused.accept(
            "%s %s (type %s, code %s)"
                .formatted(
                    error.getTypeString(),
                    error.getCodeString(),
                    error.getType(),
                    error.getCode()));
      }
    }
  }
}
