package io.bloomgate.agent.control;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;

/** Gathers a connection's messages into few writes, and knows how much the peer has yet to take. */
final class Outbox {
  private static final int WRITE_BYTES = 48 << 10;

  private final Channel channel;
  private final Runnable onProgress;
  private ByteBuf gathered;
  private long unsent;

  Outbox(Channel channel, Runnable onProgress) {
    this.channel = channel;
    this.onProgress = onProgress;
  }

  /** Where to write the next message. */
  ByteBuf next() {
    if (gathered != null && gathered.readableBytes() >= WRITE_BYTES) {
      flush();
    }
    if (gathered == null) {
      gathered = channel.alloc().ioBuffer();
    }
    return gathered;
  }

  /** The memory held for the peer. */
  long backlog() {
    return unsent + (gathered == null ? 0 : gathered.readableBytes());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel.
  void flush() {
    if (gathered == null) {
      return;
    }
    ByteBuf bytes = gathered;
    int held = bytes.capacity();
    gathered = null;
    unsent += held;
    channel
        .writeAndFlush(bytes)
        .addListener(
            written -> {
              unsent -= held;
              onProgress.run();
            });
  }
}
