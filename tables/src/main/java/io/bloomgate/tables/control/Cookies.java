package io.bloomgate.tables.control;

/** The bits of a cookie that tell kinds of entry apart. Below them is a policy's version. */
final class Cookies {
  static final long TABLE_MISS = 1L << 63;

  /** A cached entry for packets that came over a link. */
  static final long TRANSIT = 1L << 62;

  /** A piece of a pinned rule, which is right only under its guards. */
  static final long PIN = 1L << 61;

  private Cookies() {}
}
