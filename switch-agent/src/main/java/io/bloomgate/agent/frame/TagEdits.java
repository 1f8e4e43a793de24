package io.bloomgate.agent.frame;

import static io.bloomgate.rules.packet.PacketParser.ABSENT;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;

/**
 * Pushes and pops VLAN, MPLS and PBB headers. A new header takes its fields from the one that was
 * outermost, as OpenFlow 1.3 lays down. A push returns false if the frame would grow too long.
 */
final class TagEdits {
  static final int ADDRESSES = 12;
  static final int BOTTOM_OF_STACK = 0x100;

  private static final int ETHERNET = 14;
  private static final int TAG = 4;
  private static final int DROP_ELIGIBLE = 0x1000;

  private TagEdits() {}

  static boolean hasVlan(Frame frame) {
    return Field.VLAN_VID.get(frame.key()) != 0;
  }

  /** Where the outer MPLS label lies, if there is one. */
  static int labelOffset(Frame frame) {
    long type = Field.ETH_TYPE.get(frame.key());
    boolean mpls = type == EtherType.MPLS || type == EtherType.MPLS_MULTICAST;
    return mpls ? frame.headers().networkOffset() : ABSENT;
  }

  static boolean pushVlan(Frame frame, int etherType) {
    int control = hasVlan(frame) ? frame.get16(ETHERNET) & ~DROP_ELIGIBLE : 0;
    return insertVlan(frame, etherType, control);
  }

  static boolean insertVlan(Frame frame, int etherType, int control) {
    if (frame.length() < ETHERNET) {
      return true;
    }
    if (!frame.insert(ADDRESSES, TAG)) {
      return false;
    }
    frame.put(ADDRESSES, TAG, (long) etherType << 16 | control);
    return true;
  }

  static void popVlan(Frame frame) {
    if (hasVlan(frame)) {
      frame.remove(ADDRESSES, TAG);
    }
  }

  /** The label goes after any VLAN tags, which is the only place where a receiver looks. */
  static boolean pushMpls(Frame frame, int etherType) {
    int typeAt = frame.headers().etherTypeOffset();
    if (typeAt == ABSENT) {
      return true;
    }
    int old = labelOffset(frame);
    int label =
        old != ABSENT
            ? frame.get32(old) & ~BOTTOM_OF_STACK
            : BOTTOM_OF_STACK | Math.max(0, TtlEdits.ipTtl(frame));
    if (!frame.insert(typeAt + 2, TAG)) {
      return false;
    }
    frame.put(typeAt, 2, etherType);
    frame.put(typeAt + 2, TAG, label);
    return true;
  }

  static void popMpls(Frame frame, int etherType) {
    int label = labelOffset(frame);
    if (label != ABSENT) {
      frame.remove(label, TAG);
      frame.put(label - 2, 2, etherType);
    }
  }

  static boolean pushPbb(Frame frame, int etherType) {
    if (frame.length() < ETHERNET) {
      return true;
    }
    long[] key = frame.key();
    long serviceId = Field.ETH_TYPE.get(key) == EtherType.PBB ? Field.PBB_ISID.get(key) : 0;
    long tag = Field.VLAN_PCP.get(key) << 29 | serviceId;
    long destination = Field.ETH_DST.get(key);
    long source = Field.ETH_SRC.get(key);
    if (!frame.insert(0, ETHERNET + TAG)) {
      return false;
    }
    frame.put(0, 6, destination);
    frame.put(6, 6, source);
    frame.put(ADDRESSES, 2, etherType);
    frame.put(ETHERNET, TAG, tag);
    return true;
  }

  /** Leaves the customer's frame: the backbone's addresses and VLAN tags go too. */
  static void popPbb(Frame frame) {
    int tag = frame.headers().networkOffset();
    if (Field.ETH_TYPE.get(frame.key()) == EtherType.PBB
        && tag != ABSENT
        && frame.length() >= tag + TAG + ETHERNET) {
      frame.remove(0, tag + TAG);
    }
  }
}
