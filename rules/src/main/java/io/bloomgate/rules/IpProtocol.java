package io.bloomgate.rules;

/** Values of {@link Field#IP_PROTO}. */
public final class IpProtocol {
  public static final int ICMP = 1;
  public static final int TCP = 6;
  public static final int UDP = 17;
  public static final int ICMPV6 = 58;
  public static final int SCTP = 132;

  private IpProtocol() {}

  public static boolean hasPorts(long protocol) {
    return protocol == TCP || protocol == UDP || protocol == SCTP;
  }
}
