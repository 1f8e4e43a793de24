package io.bloomgate.agent.port;

import java.nio.ByteBuffer;

/**
 * What lies on an interface's way out, most of which AF_XDP would skip.
 *
 * @param mtu the longest payload of a frame
 * @param kind its driver's name for virtual interfaces, such as {@code veth}
 * @param discipline its root queueing discipline
 * @param filtered whether {@code tc} has a filter on what leaves
 * @param listeners how many have made it promiscuous; the switch is one
 */
record Exit(int mtu, String kind, String discipline, boolean filtered, int listeners) {
  private static final int RTM_GETLINK = 18;
  private static final int RTM_GETTFILTER = 46;
  private static final int IFLA_MTU = 4;
  private static final int IFLA_QDISC = 6;
  private static final int IFLA_LINKINFO = 18;
  private static final int IFLA_PROMISCUITY = 30;
  private static final int IFLA_INFO_KIND = 1;
  private static final int EGRESS_OF_CLSACT = 0xfffffff3;

  static Exit of(int index) {
    ByteBuffer link = Netlink.ask(RTM_GETLINK, Netlink.ONE, 0, index, 0, 0);
    return new Exit(
        Netlink.number(link, IFLA_MTU),
        Netlink.text(Netlink.find(link, IFLA_LINKINFO), IFLA_INFO_KIND),
        Netlink.text(link, IFLA_QDISC),
        Netlink.ask(RTM_GETTFILTER, Netlink.ALL, 0, index, 0, EGRESS_OF_CLSACT, 0).hasRemaining(),
        Netlink.number(link, IFLA_PROMISCUITY));
  }

  /** Why sending by AF_XDP would change more than the speed, or null. */
  String obstacle() {
    if (!kind.equals("veth")) {
      // A card has queues of its own, and frames that took two ways would overtake each other.
      return "it is no veth";
    } else if (!discipline.equals("noqueue")) {
      return "it has the queueing discipline " + discipline;
    } else if (filtered) {
      return "it has a tc filter";
    }
    return listeners > 1 ? "another program is capturing on it" : null;
  }
}
