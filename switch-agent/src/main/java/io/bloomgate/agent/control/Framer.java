package io.bloomgate.agent.control;

import io.bloomgate.agent.openflow.Wire;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;

/** Cuts a stream into messages. A header whose length is impossible is passed on as the last. */
final class Framer extends ByteToMessageDecoder {
  private boolean lost;

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> messages) {
    if (lost) {
      in.skipBytes(in.readableBytes());
    } else if (in.readableBytes() >= Math.max(Wire.HEADER_BYTES, lengthIfKnown(in))) {
      lost = Wire.length(in) < Wire.HEADER_BYTES;
      messages.add(in.readRetainedSlice(lost ? Wire.HEADER_BYTES : Wire.length(in)));
    }
  }

  private static int lengthIfKnown(ByteBuf in) {
    return in.readableBytes() < Wire.HEADER_BYTES ? 0 : Wire.length(in);
  }
}
