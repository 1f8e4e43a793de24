package io.bloomgate.rules;

import io.bloomgate.filters.KeyLayout;
import java.util.List;
import java.util.stream.Stream;

/** A packet's key: its {@link Field}s packed into a {@code long[]}, with 0 for those it lacks. */
public final class Keys {
  public static final int WORDS = 16;

  /** The key as filters see it. Of fields that share bits, one stands for all. */
  public static final KeyLayout LAYOUT =
      new KeyLayout(
          WORDS,
          Stream.of(
                  Field.ETH_TYPE,
                  Field.IP_PROTO,
                  Field.IP_DSCP,
                  Field.IP_ECN,
                  Field.L4_SRC,
                  Field.L4_DST,
                  Field.IPV4_SRC,
                  Field.IPV4_DST,
                  Field.IN_PORT,
                  Field.VLAN_VID,
                  Field.VLAN_PCP,
                  Field.ARP_OP,
                  Field.ETH_DST,
                  Field.ICMPV4_TYPE,
                  Field.ICMPV4_CODE,
                  Field.ETH_SRC,
                  Field.IPV6_EXTHDR,
                  Field.IPV6_DST,
                  Field.IPV6_SRC,
                  Field.METADATA,
                  Field.TUNNEL_ID,
                  Field.IN_PHY_PORT,
                  Field.PBB_ISID,
                  Field.ARP_SHA,
                  Field.ARP_THA,
                  Field.IPV6_ND_TARGET)
              .map(Field::bits)
              .toList(),
          List.of(
              destination(EtherType.IPV4, Field.IPV4_DST),
              destination(EtherType.IPV6, Field.IPV6_DST)));

  private Keys() {}

  public static long[] empty() {
    return new long[WORDS];
  }

  private static KeyLayout.Destination destination(int etherType, Field address) {
    Match family = Match.builder().exact(Field.ETH_TYPE, etherType).build();
    return new KeyLayout.Destination(family.pattern(), address.bits());
  }
}
