package io.bloomgate.rules.packet;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Keys;
import java.nio.ByteBuffer;

/**
 * Reads the match fields from an Ethernet frame, and notes where its headers lie.
 *
 * <p>Any bytes are accepted: what is cut off or makes no sense stays 0 in the key, and {@link
 * #isMalformed} says so. A capture cut short still gives the fields that it has. Of a fragmented
 * datagram, the first fragment has ports and the others have none; nor has a first one that
 * {@linkplain Fragments#hidesHeaders hides part of its headers}. Nothing under an MPLS label or a
 * PBB tag is read.
 *
 * <p>An instance serves one thread and allocates nothing. It writes whole words of the key, in the
 * layout that {@link Field} declares.
 */
public final class PacketParser {
  /** The offset of a header that the frame lacks. */
  public static final int ABSENT = -1;

  /** The {@code eth_type} of an IEEE 802.3 frame, which has a length in place of a type. */
  public static final int NO_ETHER_TYPE = 0x05ff;

  private static final int FIRST_ETHER_TYPE = 0x0600;
  private static final long SNAP_WITH_ETHER_TYPE = 0xaaaa03000000L;
  private static final long ARP_FOR_ETHERNET_AND_IPV4 = 0x000108000604L;
  private static final int NEIGHBOR_SOLICITATION = 135;
  private static final int NEIGHBOR_ADVERTISEMENT = 136;

  private final Ipv6Extensions extensions = new Ipv6Extensions();
  private int origin;
  private int etherTypeAt;
  private int networkAt;
  private int protocolAt;
  private int transportAt;
  private int linkAddressAt;
  private int datagramEnd;
  private int declaredEnd;
  private boolean fragment;
  private boolean routed;
  private boolean malformed;

  /** The key of a whole frame. */
  public static long[] keyOf(byte[] frame, int inPort) {
    long[] key = Keys.empty();
    new PacketParser().parse(ByteBuffer.wrap(frame), 0, frame.length, inPort, key);
    return key;
  }

  private static boolean isTag(int type) {
    return type == EtherType.VLAN || type == EtherType.QINQ;
  }

  /**
   * Overwrites all of {@code key}; metadata and tunnel id become 0.
   *
   * @param bytes a big-endian buffer, whose position is neither used nor changed
   */
  public void parse(ByteBuffer bytes, int start, int length, int inPort, long[] key) {
    for (int word = 0; word < Keys.WORDS; word++) {
      key[word] = 0;
    }
    key[2] = (long) inPort << 32;
    key[11] = (long) inPort << 32;
    origin = start;
    etherTypeAt = ABSENT;
    networkAt = ABSENT;
    protocolAt = ABSENT;
    transportAt = ABSENT;
    linkAddressAt = ABSENT;
    datagramEnd = start + length;
    fragment = false;
    routed = false;
    malformed = false;
    if (has(start, 14)) {
      ethernet(bytes, start, key);
    }
  }

  /** Where the type that follows the VLAN tags lies. Offsets count from the frame's start. */
  public int etherTypeOffset() {
    return relative(etherTypeAt);
  }

  /** Where the IP, ARP, MPLS or PBB header begins, if its fixed part is all there. */
  public int networkOffset() {
    return relative(networkAt);
  }

  /** Where the byte that gave {@code ip_proto} lies. */
  public int protocolOffset() {
    return relative(protocolAt);
  }

  /** Where the TCP, UDP, SCTP or ICMP header begins, if its match fields are there. */
  public int transportOffset() {
    return relative(transportAt);
  }

  /** Where the link address in a neighbour solicitation or advertisement lies. */
  public int linkAddressOffset() {
    return relative(linkAddressAt);
  }

  /** Where the IP datagram ends and padding begins; for other frames, their length. */
  public int datagramEndOffset() {
    return datagramEnd - origin;
  }

  public boolean isFragment() {
    return fragment;
  }

  /** Whether an IPv6 routing header holds the final destination, which checksums then cover. */
  public boolean isSourceRouted() {
    return routed;
  }

  /** Whether a header was cut off, or contradicted itself or the frame's length. */
  public boolean isMalformed() {
    return malformed;
  }

  private int relative(int at) {
    return at == ABSENT ? ABSENT : at - origin;
  }

  private boolean has(int at, int count) {
    if (datagramEnd - at >= count) {
      return true;
    }
    malformed = true;
    return false;
  }

  private void ethernet(ByteBuffer bytes, int start, long[] key) {
    key[3] = bytes.getLong(start) & ~0xffffL;
    long sourceAndType = bytes.getLong(start + 6);
    key[4] = sourceAndType & ~0xffffL;
    int type = (int) sourceAndType & 0xffff;
    int at = start + 12;
    while (isTag(type) && has(at, 6)) {
      if (at == start + 12) {
        long control = bytes.getChar(at + 2);
        key[2] |= (Field.VLAN_PRESENT | (control & 0xfff)) << 19 | (control >>> 13) << 16;
      }
      at += 4;
      type = bytes.getChar(at);
    }
    if (type < FIRST_ETHER_TYPE) {
      long snap = datagramEnd - at >= 10 ? bytes.getLong(at + 2) : 0;
      boolean typed = snap >>> 16 == SNAP_WITH_ETHER_TYPE && (snap & 0xffff) >= FIRST_ETHER_TYPE;
      type = typed ? (int) snap & 0xffff : NO_ETHER_TYPE;
      at += typed ? 8 : 0;
    }
    etherTypeAt = at;
    key[0] = (long) type << 48;
    if (type == EtherType.IPV4) {
      ipv4(bytes, at + 2, key);
    } else {
      otherNetwork(bytes, at + 2, type, key);
    }
  }

  private void otherNetwork(ByteBuffer bytes, int at, int type, long[] key) {
    if (type == EtherType.IPV6) {
      ipv6(bytes, at, key);
    } else if (type == EtherType.ARP) {
      arp(bytes, at, key);
    } else if ((type == EtherType.MPLS || type == EtherType.MPLS_MULTICAST) && has(at, 4)) {
      networkAt = at;
      key[11] |= bytes.getInt(at) & 0xffffff00L;
    } else if (type == EtherType.PBB && has(at, 4)) {
      networkAt = at;
      key[11] |= (bytes.getInt(at) & 0xffffffL) << 8;
    }
  }

  private void ipv4(ByteBuffer bytes, int at, long[] key) {
    if (!has(at, 20)) {
      return;
    }
    long first = bytes.getLong(at);
    int headerLength = (int) (first >>> 56 & 0xf) * 4;
    int totalLength = (int) (first >>> 32) & 0xffff;
    // A sender that leaves segmentation to its card may leave the length 0 as well.
    if (first >>> 60 != 4 || headerLength < 20 || (totalLength < headerLength && totalLength > 0)) {
      malformed = true;
      return;
    }
    if (totalLength > 0 && has(at, totalLength)) {
      datagramEnd = at + totalLength;
    }
    networkAt = at;
    protocolAt = at + 9;
    int protocol = bytes.get(at + 9) & 0xff;
    key[0] |= (long) protocol << 40 | (first >>> 48 & 0xff) << 32;
    key[1] = bytes.getLong(at + 12);
    int offset = (int) first & 0x1fff;
    fragment = (first & 0x3fff) != 0;
    if (fragment) {
      // At 8 bytes in, a fragment could overwrite the first one's TCP flags (RFC 1858). It is
      // given the key of a first fragment with no ports, and so shares its fate.
      boolean inHeader = offset == 0 || (offset == 1 && protocol == IpProtocol.TCP);
      Field.IP_FRAG.set(key, (inHeader ? IpFrag.FIRST : IpFrag.LATER).value());
      declaredEnd = totalLength > 0 ? at + totalLength : datagramEnd;
    }
    if (has(at, headerLength) && offset == 0) {
      transport(bytes, at + headerLength, protocol, IpProtocol.ICMP, key);
    }
  }

  private void ipv6(ByteBuffer bytes, int at, long[] key) {
    if (!has(at, 40)) {
      return;
    }
    long first = bytes.getLong(at);
    if (first >>> 60 != 6) {
      malformed = true;
      return;
    }
    int payloadLength = (int) (first >>> 16) & 0xffff;
    if (payloadLength > 0 && has(at, 40 + payloadLength)) {
      datagramEnd = at + 40 + payloadLength;
    }
    networkAt = at;
    key[7] = bytes.getLong(at + 8);
    key[8] = bytes.getLong(at + 16);
    key[5] = bytes.getLong(at + 24);
    key[6] = bytes.getLong(at + 32);
    key[11] |= (first >>> 32 & 0xfffff) << 12;

    extensions.walk(bytes, at, datagramEnd);
    protocolAt = extensions.protocolAt;
    fragment = extensions.fragment != 0;
    routed = extensions.routed;
    malformed |= extensions.cut;
    boolean hidden = extensions.cut && extensions.fragment == IpFrag.FIRST.value();
    int protocol = hidden ? 0 : bytes.get(protocolAt) & 0xff;
    declaredEnd = payloadLength > 0 ? at + 40 + payloadLength : datagramEnd;
    key[2] |= (long) extensions.fragment << 14;
    key[0] |= (long) protocol << 40 | (first >>> 52 & 0xff) << 32;
    key[4] |= (long) extensions.flags << 7;
    if (extensions.payloadAt != ABSENT) {
      transport(bytes, extensions.payloadAt, protocol, IpProtocol.ICMPV6, key);
    }
  }

  private void transport(ByteBuffer bytes, int at, int protocol, int icmp, long[] key) {
    if (fragment && declaredEnd - at < headerLength(bytes, at, protocol)) {
      malformed = true;
    } else if (IpProtocol.hasPorts(protocol)) {
      if (has(at, 4)) {
        transportAt = at;
        key[0] |= bytes.getInt(at) & 0xffffffffL;
      }
      if (protocol == IpProtocol.TCP && datagramEnd - at >= 14) {
        key[2] |= bytes.getChar(at + 12) & 0xfff;
      }
    } else if (protocol == icmp && has(at, 2)) {
      transportAt = at;
      key[3] |= bytes.getChar(at);
      if (icmp == IpProtocol.ICMPV6) {
        neighborDiscovery(bytes, at, key);
      }
    }
  }

  /** How much of a transport header a first fragment must hold. */
  private int headerLength(ByteBuffer bytes, int at, int protocol) {
    return switch (protocol) {
      case IpProtocol.TCP -> {
        int stated = datagramEnd - at > 12 ? (bytes.get(at + 12) >> 4 & 0xf) * 4 : 20;
        yield stated < 20 ? Integer.MAX_VALUE : stated;
      }
      case IpProtocol.SCTP -> 12;
      case IpProtocol.UDP, IpProtocol.ICMPV6 -> 8;
      default -> 0;
    };
  }

  private void neighborDiscovery(ByteBuffer bytes, int at, long[] key) {
    int type = bytes.get(at) & 0xff;
    boolean solicitation = type == NEIGHBOR_SOLICITATION;
    if ((!solicitation && type != NEIGHBOR_ADVERTISEMENT) || !has(at, 24)) {
      return;
    }
    key[14] = bytes.getLong(at + 8);
    key[15] = bytes.getLong(at + 16);
    int wantedOption = solicitation ? 1 : 2;
    int option = at + 24;
    while (datagramEnd - option >= 8) {
      long word = bytes.getLong(option);
      int length = (int) (word >>> 48 & 0xff) * 8;
      if (length == 0) {
        malformed = true;
        return;
      }
      if (word >>> 56 == wantedOption && length == 8) {
        linkAddressAt = option + 2;
        key[solicitation ? 12 : 13] = word << 16;
        return;
      }
      option += length;
    }
  }

  private void arp(ByteBuffer bytes, int at, long[] key) {
    if (!has(at, 28) || bytes.getLong(at) >>> 16 != ARP_FOR_ETHERNET_AND_IPV4) {
      return;
    }
    networkAt = at;
    key[2] |= bytes.getChar(at + 6);
    key[12] = bytes.getLong(at + 8) & ~0xffffL;
    key[13] = bytes.getLong(at + 18) & ~0xffffL;
    key[1] = (long) bytes.getInt(at + 14) << 32 | (bytes.getInt(at + 24) & 0xffffffffL);
  }
}
