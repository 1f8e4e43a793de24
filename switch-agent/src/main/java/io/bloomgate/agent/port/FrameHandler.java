package io.bloomgate.agent.port;

import io.bloomgate.agent.frame.Frame;

/** What one forwarding thread does with the frames that it receives. */
public interface FrameHandler {
  /** The most frames in a batch. */
  int BATCH = 64;

  /** Starts on a batch from one port. It does for all at once what is quicker so. */
  void beginBatch(Frame[] frames, int count);

  /** Switches a frame of the batch, which it may edit but not keep. Each comes once, in order. */
  void onFrame(int place, Frame frame);

  /** Called after each batch, once what it sent has been flushed. */
  void endBatch();
}
