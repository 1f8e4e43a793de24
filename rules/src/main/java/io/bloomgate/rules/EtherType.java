package io.bloomgate.rules;

/** Values of {@link Field#ETH_TYPE}, and the types of tags. */
public final class EtherType {
  public static final int IPV4 = 0x0800;
  public static final int ARP = 0x0806;
  public static final int VLAN = 0x8100;
  public static final int IPV6 = 0x86dd;
  public static final int MPLS = 0x8847;
  public static final int MPLS_MULTICAST = 0x8848;
  public static final int QINQ = 0x88a8;
  public static final int LLDP = 0x88cc;
  public static final int PBB = 0x88e7;

  private EtherType() {}
}
