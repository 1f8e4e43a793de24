package io.bloomgate.agent.port;

import io.bloomgate.agent.frame.Frame;

/** What one forwarding thread does with the frames that it receives. */
@FunctionalInterface
public interface FrameHandler {
  /** Switches a frame, which it may edit but not keep. It should neither block nor allocate. */
  void onFrame(Frame frame);

  /** Called before each run of frames: the place to read a clock, once for all of them. */
  default void beginBatch() {}

  /** Called after each run of frames, once what they sent has been flushed. */
  default void endBatch() {}
}
