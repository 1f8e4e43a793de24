package io.bloomgate.agent.openflow.reply;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.rules.openflow.MessageType;
import io.netty.buffer.ByteBuf;
import java.util.Iterator;
import java.util.function.BiConsumer;

/** A reply that is written a part at a time, as the peer reads, and split only between items. */
public final class MultipartReply<T> {
  private final int xid;
  private final Multipart request;
  private final Iterator<? extends T> items;
  private final BiConsumer<? super T, ByteBuf> writer;
  private T next;

  public MultipartReply(
      int xid,
      Multipart request,
      Iterator<? extends T> items,
      BiConsumer<? super T, ByteBuf> writer) {
    this.xid = xid;
    this.request = request;
    this.items = items;
    this.writer = writer;
    advance();
  }

  private void advance() {
    next = items.hasNext() ? items.next() : null;
  }

  /** Writes one part, and tells whether more follow. */
  public boolean writePart(ByteBuf out) {
    int start = Wire.begin(out, MessageType.MULTIPART_REPLY, xid);
    out.writeShort(request.type()).writeShort(0).writeInt(0);
    if (request instanceof Multipart.Vendor vendor) {
      out.writeInt(vendor.experimenter()).writeInt(vendor.subtype());
    }
    int firstItem = out.writerIndex();
    for (; next != null; advance()) {
      int itemStart = out.writerIndex();
      writer.accept(next, out);
      if (out.writerIndex() - start > Wire.MAX_MESSAGE_BYTES) {
        if (itemStart == firstItem) {
          throw new IllegalStateException(
              "an item of multipart " + request.type() + " is too long");
        }
        out.writerIndex(itemStart).setShort(start + Wire.HEADER_BYTES + 2, Multipart.MORE);
        break;
      }
    }
    Wire.end(out, start);
    return next != null;
  }
}
