package io.bloomgate.controller.openflow;

import io.bloomgate.tables.extension.Extension;
import io.netty.buffer.ByteBuf;
import java.util.List;
import org.opendaylight.openflowjava.protocol.api.extensibility.OFDeserializer;
import org.opendaylight.openflowjava.protocol.api.extensibility.OFSerializer;
import org.opendaylight.openflowjava.protocol.api.keys.ExperimenterIdTypeDeserializerKey;
import org.opendaylight.openflowjava.protocol.api.keys.MessageTypeKey;
import org.opendaylight.openflowjava.protocol.spi.connection.SwitchConnectionProvider;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflow.protocol.rev130731.OfHeader;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflowplugin.experimenter.types.rev151020.experimenter.core.message.ExperimenterMessageOfChoice;
import org.opendaylight.yangtools.yang.common.Uint32;
import org.opendaylight.yangtools.yang.common.Uint8;

/** Teaches OpenFlowPlugin to send messages that are already encoded, and to read our replies. */
public final class Codecs {
  static final Uint8 VERSION = Uint8.valueOf(MessageEncoder.VERSION);

  private static final int XID_OFFSET = 4;

  /** A message on its way out. {@code written} runs once the connection has taken it. */
  static final class Encoded implements OfHeader {
    private final Uint32 xid;
    private final byte[] bytes;
    private final Runnable written;

    Encoded(Uint32 xid, byte[] bytes, Runnable written) {
      this.xid = xid;
      this.bytes = bytes;
      this.written = written;
    }

    @Override
    public Uint8 getVersion() {
      return VERSION;
    }

    @Override
    public Uint32 getXid() {
      return xid;
    }

    @Override
    public Class<Encoded> implementedInterface() {
      return Encoded.class;
    }

    private void writeTo(ByteBuf out) {
      int start = out.writerIndex();
      out.writeBytes(bytes).setInt(start + XID_OFFSET, xid.intValue());
      written.run();
    }
  }

  /** One fragment of the extension's reply. */
  static final class ReplyBody implements ExperimenterMessageOfChoice {
    private final byte[] bytes;

    private ReplyBody(ByteBuf in) {
      bytes = new byte[in.readableBytes()];
      in.readBytes(bytes);
    }

    byte[] bytes() {
      return bytes;
    }

    @Override
    public Class<ReplyBody> implementedInterface() {
      return ReplyBody.class;
    }
  }

  private Codecs() {}

  /** Must be called for each of OpenFlowPlugin's listeners before its switches are served. */
  public static void registerWith(SwitchConnectionProvider listener) {
    OFSerializer<Encoded> serializer = Encoded::writeTo;
    listener.registerSerializer(new MessageTypeKey<>(VERSION, Encoded.class), serializer);
    OFDeserializer<ReplyBody> deserializer = ReplyBody::new;
    Uint32 experimenter = Uint32.valueOf(Extension.EXPERIMENTER_ID);
    for (int type : List.of(Extension.REPORT, Extension.CONFIGURE)) {
      listener.registerDeserializer(
          new ExperimenterIdTypeDeserializerKey(
              VERSION, experimenter, type, ExperimenterMessageOfChoice.class),
          deserializer);
    }
  }
}
