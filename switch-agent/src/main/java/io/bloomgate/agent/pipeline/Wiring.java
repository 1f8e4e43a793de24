package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.port.FrameHandler;
import io.bloomgate.agent.port.Link;
import io.bloomgate.agent.port.PortCounts;
import java.util.function.Function;
import java.util.function.IntConsumer;

/** What a switch's ports are plugged into. */
public interface Wiring extends AutoCloseable {
  /** Makes the wiring of one switch. */
  interface Factory {
    /** Each forwarding thread gets a handler; a port's number is told when its link changes. */
    Wiring create(Function<Egress, FrameHandler> handlers, IntConsumer onLinkChange);
  }

  /**
   * Starts to carry an interface's frames.
   *
   * @throws IllegalArgumentException with a line for the user, if it cannot
   */
  void attach(int port, String name);

  void detach(int port);

  Link link(int port);

  PortCounts counts(int port);

  /** The control thread's way out. */
  Egress controlEgress();

  @Override
  void close();
}
