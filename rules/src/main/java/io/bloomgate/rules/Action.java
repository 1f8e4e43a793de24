package io.bloomgate.rules;

/** Something done to a packet: OpenFlow 1.3's actions, and two that only a policy has. */
public sealed interface Action {
  /** Delivers to the destination host by a shortest path. Only a controller can carry it out. */
  record Forward() implements Action {}

  /**
   * Drops what a rule takes beyond a rate, at each switch. Only a policy has it: a switch gets a
   * meter.
   *
   * @param rate packets or kilobits a second
   * @param inPackets which of the two
   */
  record RateLimit(int rate, boolean inPackets) implements Action {
    /** What may pass at once: a tenth of a second's worth, and at least one packet of any size. */
    public int burst() {
      return Math.max(rate / 10, inPackets ? 1 : 80);
    }
  }

  /** Sends the packet out of a port; {@code maxLength} matters only for {@link Port#CONTROLLER}. */
  record Output(int port, int maxLength) implements Action {
    /** The {@code maxLength} that asks for the whole frame. */
    public static final int WHOLE_FRAME = 0xffff;

    public static Output to(int port) {
      return new Output(port, port == Port.CONTROLLER ? WHOLE_FRAME : 0);
    }
  }

  /** Rewrites a field; {@code high} is 0 unless the field has 128 bits. */
  record SetField(Field field, long high, long low) implements Action {}

  /** Hands the packet to a group. */
  record Group(int groupId) implements Action {}

  /** Chooses the queue of later outputs. */
  record SetQueue(int queueId) implements Action {}

  /** Adds an outer VLAN tag. */
  record PushVlan(int etherType) implements Action {}

  /** Removes the outer VLAN tag. */
  record PopVlan() implements Action {}

  /** Adds an outer MPLS label. */
  record PushMpls(int etherType) implements Action {}

  /** Removes the outer MPLS label, and names what lay under it. */
  record PopMpls(int etherType) implements Action {}

  /** Wraps the frame in a PBB header. */
  record PushPbb(int etherType) implements Action {}

  /** Removes the outer PBB header. */
  record PopPbb() implements Action {}

  /** Sets the outer MPLS label's TTL. */
  record SetMplsTtl(int ttl) implements Action {}

  /** Lowers the outer MPLS label's TTL by one. */
  record DecMplsTtl() implements Action {}

  /** Sets the IPv4 TTL or the IPv6 hop limit. */
  record SetIpTtl(int ttl) implements Action {}

  /** Lowers the IPv4 TTL or the IPv6 hop limit by one. */
  record DecIpTtl() implements Action {}

  /** Copies the TTL from the next-to-outermost header to the outermost. */
  record CopyTtlOut() implements Action {}

  /** Copies the TTL from the outermost header to the next. */
  record CopyTtlIn() implements Action {}
}
