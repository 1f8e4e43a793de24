package io.bloomgate.agent.port;

import java.util.function.Predicate;

/**
 * How the ports are served.
 *
 * @param threads the most forwarding threads to start; there is never more than one for a port
 * @param sending how frames leave
 * @param polled says, of an interface's name, whether its thread must never sleep
 */
public record Forwarding(int threads, Sending sending, Predicate<String> polled) {
  /** The way out for a frame with no pending offload. Any other always takes a packet socket. */
  public enum Sending {
    /** By AF_XDP where nothing but the speed would differ, and else by a packet socket. */
    AUTO,
    /** By AF_XDP, past {@code tc} and captures. A port that cannot is refused. */
    XDP,
    PACKET
  }

  public Forwarding {
    if (threads < 1) {
      throw new IllegalArgumentException("a switch needs a forwarding thread, not " + threads);
    }
  }

  /** Half the processors, up to 4: the hosts and the kernel need the rest. */
  public static int defaultThreads() {
    return Math.clamp(Runtime.getRuntime().availableProcessors() / 2, 1, 4);
  }
}
