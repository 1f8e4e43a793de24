package io.bloomgate.rules;

import io.bloomgate.filters.BitField;
import java.util.Locale;

/**
 * The 40 match fields of OpenFlow 1.3 and two of Open vSwitch's, and where each lies in a packet's
 * {@linkplain Keys key}.
 *
 * <p>Fields that no packet has together share bits; the prerequisite tells them apart. The five
 * fields of an IPv4 access list fill the first two words, so such rules stay small and quick. Its
 * fragment and TCP flags lie in the third.
 */
public enum Field {
  IN_PORT(0, 2, 0, 32, false, Prerequisite.NONE),
  IN_PHY_PORT(1, 11, 0, 32, false, Prerequisite.IN_PORT),
  METADATA(2, 9, 0, 64, true, Prerequisite.NONE),
  ETH_DST(3, 3, 0, 48, true, Prerequisite.NONE),
  ETH_SRC(4, 4, 0, 48, true, Prerequisite.NONE),
  ETH_TYPE(5, 0, 0, 16, false, Prerequisite.NONE),
  /** The outer tag's id with {@link #VLAN_PRESENT} set, or 0 for an untagged frame. */
  VLAN_VID(6, 2, 32, 13, true, Prerequisite.NONE),
  VLAN_PCP(7, 2, 45, 3, false, Prerequisite.VLAN),
  IP_DSCP(8, 0, 24, 6, false, Prerequisite.IP),
  IP_ECN(9, 0, 30, 2, false, Prerequisite.IP),
  IP_PROTO(10, 0, 16, 8, false, Prerequisite.IP),
  IPV4_SRC(11, 1, 0, 32, true, Prerequisite.IPV4),
  IPV4_DST(12, 1, 32, 32, true, Prerequisite.IPV4),
  TCP_SRC(13, 0, 32, 16, true, Prerequisite.TCP),
  TCP_DST(14, 0, 48, 16, true, Prerequisite.TCP),
  UDP_SRC(15, 0, 32, 16, true, Prerequisite.UDP),
  UDP_DST(16, 0, 48, 16, true, Prerequisite.UDP),
  SCTP_SRC(17, 0, 32, 16, true, Prerequisite.SCTP),
  SCTP_DST(18, 0, 48, 16, true, Prerequisite.SCTP),
  ICMPV4_TYPE(19, 3, 48, 8, false, Prerequisite.ICMPV4),
  ICMPV4_CODE(20, 3, 56, 8, false, Prerequisite.ICMPV4),
  ARP_OP(21, 2, 48, 16, false, Prerequisite.ARP),
  ARP_SPA(22, 1, 0, 32, true, Prerequisite.ARP),
  ARP_TPA(23, 1, 32, 32, true, Prerequisite.ARP),
  ARP_SHA(24, 12, 0, 48, true, Prerequisite.ARP),
  ARP_THA(25, 13, 0, 48, true, Prerequisite.ARP),
  IPV6_SRC(26, 7, 0, 128, true, Prerequisite.IPV6),
  IPV6_DST(27, 5, 0, 128, true, Prerequisite.IPV6),
  IPV6_FLABEL(28, 11, 32, 20, true, Prerequisite.IPV6),
  ICMPV6_TYPE(29, 3, 48, 8, false, Prerequisite.ICMPV6),
  ICMPV6_CODE(30, 3, 56, 8, false, Prerequisite.ICMPV6),
  IPV6_ND_TARGET(31, 14, 0, 128, false, Prerequisite.NEIGHBOR_DISCOVERY),
  IPV6_ND_SLL(32, 12, 0, 48, false, Prerequisite.NEIGHBOR_SOLICITATION),
  IPV6_ND_TLL(33, 13, 0, 48, false, Prerequisite.NEIGHBOR_ADVERTISEMENT),
  MPLS_LABEL(34, 11, 32, 20, false, Prerequisite.MPLS),
  MPLS_TC(35, 11, 52, 3, false, Prerequisite.MPLS),
  MPLS_BOS(36, 11, 55, 1, false, Prerequisite.MPLS),
  PBB_ISID(37, 11, 32, 24, true, Prerequisite.PBB),
  TUNNEL_ID(38, 10, 0, 64, true, Prerequisite.NONE),
  IPV6_EXTHDR(39, 4, 48, 9, true, Prerequisite.IPV6),
  /** Whether it is a fragment, and which: see {@link IpFrag}. */
  IP_FRAG(26, 2, 48, 2, true, Prerequisite.IP),
  /** See {@link TcpFlag}. */
  TCP_FLAGS(42, 2, 52, 12, true, Prerequisite.TCP),
  /** The source port whatever the protocol, 0 if it has none. For policies; not in OpenFlow. */
  L4_SRC(-1, 0, 32, 16, true, Prerequisite.IP),
  /** The destination port whatever the protocol, 0 if it has none. */
  L4_DST(-1, 0, 48, 16, true, Prerequisite.IP);

  /** The bit of {@link #VLAN_VID} that says there is a tag. */
  public static final int VLAN_PRESENT = 0x1000;

  private final int oxmNumber;

  @SuppressWarnings("ImmutableEnumChecker") // A record of two ints.
  private final BitField bits;

  // Its first word, and its bits there.
  private final int word;
  private final long bitsInWord;

  private final boolean maskable;
  private final Prerequisite prerequisite;

  Field(int oxm, int word, int offset, int width, boolean maskable, Prerequisite prerequisite) {
    this.oxmNumber = oxm;
    this.bits = new BitField(word * Long.SIZE + offset, width);
    this.word = word;
    this.bitsInWord = bits.ones() << bits.shift();
    this.maskable = maskable;
    this.prerequisite = prerequisite;
  }

  /** The field's number within its OXM class, or -1 if OpenFlow has no such field. */
  public int oxmNumber() {
    return oxmNumber;
  }

  public BitField bits() {
    return bits;
  }

  /** The length of its value on the wire, where the two labels of 20 bits take four bytes. */
  public int oxmBytes() {
    return width() == 20 ? Integer.BYTES : Math.ceilDiv(width(), Byte.SIZE);
  }

  public int width() {
    return bits.width();
  }

  /** Whether a flow may fix part of it. For ports this goes beyond OpenFlow 1.3. */
  public boolean isMaskable() {
    return maskable;
  }

  public Prerequisite prerequisite() {
    return prerequisite;
  }

  /** The name in rule text and messages, such as {@code ipv4_dst}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The field's value in a key; of a 128-bit field, the lower half. */
  public long get(long[] key) {
    return bits.get(key);
  }

  /** The upper half of a 128-bit field, and 0 for any other. */
  public long getHigh(long[] key) {
    return bits.getHigh(key);
  }

  /** Whether any of its bits is set in these words. */
  public boolean isIn(long[] mask) {
    return (mask[word] & bitsInWord) != 0 || (bitsInWord == -1L && get(mask) != 0);
  }

  public void set(long[] key, long value) {
    bits.set(key, 0, value);
  }

  public void set(long[] key, long high, long low) {
    bits.set(key, high, low);
  }
}
