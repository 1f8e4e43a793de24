package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Edits;
import io.bloomgate.agent.frame.Frame;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.rules.text.RuleText;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Makes a frame that has the fields of a described packet, so that actions can edit it. */
public final class DescribedFrames {
  private static final int TTL = 64;
  private static final int TRANSPORT_BYTES = 32;

  private DescribedFrames() {}

  /**
   * Makes a frame the packet that some rule text describes.
   *
   * @throws InputException if the text is wrong, or no frame can be made for it
   */
  public static void load(String text, Frame frame) {
    long[] key = RuleText.parsePacket(text);
    if (Field.ETH_TYPE.get(key) == 0) {
      Field.ETH_TYPE.set(key, PacketParser.NO_ETHER_TYPE);
    }
    frame.load(blankHeaders(key), (int) Field.IN_PORT.get(key));
    frame.writeMetadata(Field.METADATA.get(key), -1L);
    for (Field field : Field.values()) {
      if (isWritable(field) && differs(field, key, frame)) {
        Edits.apply(frame, new Action.SetField(field, field.getHigh(key), field.get(key)));
      }
    }
    for (Field field : Field.values()) {
      boolean given = (field.get(key) | field.getHigh(key)) != 0;
      if (given && differs(field, key, frame)) {
        throw new InputException(
            "cannot make up a frame with that " + field.label() + "; trace a captured one");
      }
    }
  }

  private static boolean isWritable(Field field) {
    return field.oxmNumber() >= 0 && field != Field.IN_PHY_PORT && field != Field.IPV6_EXTHDR;
  }

  private static boolean differs(Field field, long[] key, Frame frame) {
    return field.prerequisite().isMetBy(key)
        && (field.get(key) != field.get(frame.key())
            || field.getHigh(key) != field.getHigh(frame.key()));
  }

  /** The packet's headers with only what tells them apart filled in. */
  private static byte[] blankHeaders(long[] key) {
    ByteBuffer out = ByteBuffer.allocate(160).position(12);
    if (Prerequisite.VLAN.isMetBy(key)) {
      out.putShort((short) EtherType.VLAN).putShort((short) 0);
    }
    int type = (int) Field.ETH_TYPE.get(key);
    out.putShort((short) (type == PacketParser.NO_ETHER_TYPE ? 46 : type));
    int start = out.position();
    byte protocol = (byte) Field.IP_PROTO.get(key);
    switch (type) {
      case EtherType.IPV4 -> {
        out.putInt(0x4500_0000 | (20 + TRANSPORT_BYTES)).putInt(0).put((byte) TTL).put(protocol);
        putTransport(key, out.position(start + 20));
      }
      case EtherType.IPV6 -> {
        out.putInt(0x6000_0000).putShort((short) TRANSPORT_BYTES).put(protocol).put((byte) TTL);
        putTransport(key, out.position(start + 40));
      }
      case EtherType.ARP -> out.putLong(0x0001_0800_0604_0000L);
      case EtherType.MPLS, EtherType.MPLS_MULTICAST -> out.putInt(TTL);
      default -> out.putInt(0);
    }
    return Arrays.copyOf(out.array(), Math.max(start + 46, out.position()));
  }

  private static void putTransport(long[] key, ByteBuffer out) {
    int start = out.position();
    long protocol = Field.IP_PROTO.get(key);
    if (protocol == IpProtocol.TCP) {
      out.put(start + 12, (byte) 0x50);
    } else if (protocol == IpProtocol.UDP) {
      out.putShort(start + 4, (short) TRANSPORT_BYTES);
    } else if (Prerequisite.NEIGHBOR_DISCOVERY.isMetBy(key)) {
      boolean asks = Prerequisite.NEIGHBOR_SOLICITATION.isMetBy(key);
      out.put(start, (byte) Field.ICMPV6_TYPE.get(key));
      out.putShort(start + 24, (short) (asks ? 0x0101 : 0x0201));
    }
    out.position(start + TRANSPORT_BYTES);
  }
}
