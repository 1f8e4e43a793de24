package io.bloomgate.core.cache;

import io.bloomgate.rules.Field;
import java.util.Arrays;
import java.util.List;

/** Narrows a cache entry, which is always safe, until OpenFlow can state its match. */
public final class Expressible {
  private static final Field[] DEPENDENTS_FIRST =
      List.of(Field.values()).reversed().toArray(Field[]::new);

  private Expressible() {}

  /** Whether every bit of a mask belongs to a field that a packet with this key has. */
  static boolean hasFields(long[] mask, long[] key) {
    long[] unclaimed = mask.clone();
    for (Field field : DEPENDENTS_FIRST) {
      if (field.isIn(unclaimed) && field.prerequisite().isMetBy(key)) {
        field.set(unclaimed, 0);
      }
    }
    return Arrays.stream(unclaimed).allMatch(word -> word == 0);
  }

  /** Makes a mask fix unmaskable fields whole, and fix whatever its fields depend on in the key. */
  public static void narrow(long[] mask, long[] key) {
    for (Field field : DEPENDENTS_FIRST) {
      if (!field.isIn(mask) || !field.prerequisite().isMetBy(key)) {
        continue;
      }
      if (!field.isMaskable()) {
        field.set(mask, -1L, -1L);
      }
      switch (field.prerequisite()) {
        case NONE -> {}
        case IN_PORT -> Field.IN_PORT.set(mask, -1L);
        case VLAN -> Field.VLAN_VID.set(mask, Field.VLAN_VID.get(mask) | Field.VLAN_PRESENT);
        case IP, IPV4, IPV6, ARP, MPLS, PBB -> Field.ETH_TYPE.set(mask, -1L);
        case TCP, UDP, SCTP, ICMPV4, ICMPV6 -> Field.IP_PROTO.set(mask, -1L);
        case NEIGHBOR_DISCOVERY, NEIGHBOR_SOLICITATION, NEIGHBOR_ADVERTISEMENT ->
            Field.ICMPV6_TYPE.set(mask, -1L);
      }
      if (field == Field.L4_SRC || field == Field.L4_DST) {
        Field.IP_PROTO.set(mask, -1L);
      }
    }
  }
}
