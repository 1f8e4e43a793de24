package io.bloomgate.agent.control;

/**
 * The extension's requests that only a listener's clients may make, since they reach past the
 * switch to its host, or break it. Each is answered with a number and then, if it failed, why.
 */
public final class LocalRequests {
  /** A port number, or 0 for the lowest free, and an interface's name. */
  public static final int ADD_PORT = 4;

  /** An interface's name. */
  public static final int REMOVE_PORT = 5;

  /** A table's number. Only for a switch that was started to allow faults. */
  public static final int BREAK_FILTER = 6;

  /** The number in the answer to a request that failed. */
  public static final int FAILED = 0;

  private LocalRequests() {}
}
