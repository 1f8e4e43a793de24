package io.bloomgate.rules;

/** OpenFlow's reserved port numbers. Port numbers are unsigned. */
public final class Port {
  /** The highest number of a real port. */
  public static final int MAX = 0xffffff00;

  public static final int IN_PORT = 0xfffffff8;
  public static final int TABLE = 0xfffffff9;
  public static final int NORMAL = 0xfffffffa;
  public static final int FLOOD = 0xfffffffb;
  public static final int ALL = 0xfffffffc;
  public static final int CONTROLLER = 0xfffffffd;
  public static final int LOCAL = 0xfffffffe;
  public static final int ANY = 0xffffffff;

  private Port() {}

  public static boolean isPhysical(int port) {
    return port != 0 && Integer.compareUnsigned(port, MAX) <= 0;
  }
}
