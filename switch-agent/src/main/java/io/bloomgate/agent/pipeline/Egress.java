package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Frame;

/** One thread's way out of the ports. */
public interface Egress {
  /** Sends the frame as it is now, by the next flush. */
  void send(int port, Frame frame);

  void flush();
}
