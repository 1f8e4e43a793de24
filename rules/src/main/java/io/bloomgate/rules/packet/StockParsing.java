package io.bloomgate.rules.packet;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Match;
import java.util.List;

/**
 * Where a stock switch, as Open vSwitch is, reads a frame otherwise than {@link PacketParser} does.
 *
 * <p>An entry is cut from our key of a punted frame, and then matched against the switch's keys.
 * Say that a frame ends in the middle of its VLAN tags. Our key has type 0x8100, which to Open
 * vSwitch is the type of every frame with two tags, so an entry for it would decide them all.
 */
public final class StockParsing {
  /**
   * What the switch makes of frames that {@linkplain Fragments#hidesHeaders hide their headers}.
   * These must be punted from above every other entry.
   */
  public static final List<Match> GUARDS =
      List.of(
          portless(EtherType.IPV4, IpProtocol.TCP),
          portless(EtherType.IPV4, IpProtocol.UDP),
          portless(EtherType.IPV4, IpProtocol.SCTP),
          portless(EtherType.IPV6, IpProtocol.TCP),
          portless(EtherType.IPV6, IpProtocol.UDP),
          portless(EtherType.IPV6, IpProtocol.SCTP),
          first(EtherType.IPV6, IpProtocol.ICMPV6).exact(Field.ICMPV6_TYPE, 0).build(),
          ofType(EtherType.IPV6).exact(Field.IP_PROTO, 0).build());

  /**
   * Frames with stacked tags, and later IPv6 fragments. The switch does not see their type or their
   * protocol, so they slip past an entry that names it, and must not reach a wider one below.
   */
  public static final List<Match> PIN_GUARDS =
      List.of(
          ofType(EtherType.VLAN).build(),
          ofType(EtherType.QINQ).build(),
          ofType(EtherType.IPV6).exact(Field.IP_PROTO, Ipv6Extensions.FRAGMENT).build());

  private StockParsing() {}

  private static Match.Builder ofType(int etherType) {
    return Match.builder().exact(Field.ETH_TYPE, etherType);
  }

  private static Match.Builder first(int etherType, int protocol) {
    return IpFrag.FIRST.addTo(ofType(etherType)).exact(Field.IP_PROTO, protocol);
  }

  private static Match portless(int etherType, int protocol) {
    return first(etherType, protocol).exact(Field.L4_SRC, 0).exact(Field.L4_DST, 0).build();
  }
}
