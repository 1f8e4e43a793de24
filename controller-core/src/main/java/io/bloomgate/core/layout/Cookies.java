package io.bloomgate.core.layout;

/** The bits of a cookie that tell kinds of entry apart. Below them is a policy's version. */
public final class Cookies {
  public static final long TABLE_MISS = 1L << 63;

  /** An entry for packets that came over a link. */
  public static final long TRANSIT = 1L << 62;

  /** A piece of a pinned rule, which is right only under its guards. */
  public static final long PIN = 1L << 61;

  private Cookies() {}
}
