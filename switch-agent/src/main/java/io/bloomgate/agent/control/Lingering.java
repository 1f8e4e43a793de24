package io.bloomgate.agent.control;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;

/**
 * Keeps the control thread awake for a moment after it has served a tool. {@code ovs-ofctl} waits
 * for each flow's answer before it sends the next, and waking a thread takes longer than the flow.
 */
public final class Lingering implements SelectStrategy {
  private static final long NANOS = 100_000;

  private boolean expected;

  /** For the control thread. */
  void expectMore() {
    expected = true;
  }

  @Override
  public int calculateStrategy(IntSupplier readyChannels, boolean hasTasks) throws Exception {
    if (hasTasks) {
      return readyChannels.get();
    }
    if (expected) {
      expected = false;
      long start = System.nanoTime();
      do {
        int ready = readyChannels.get();
        if (ready > 0) {
          return ready;
        }
      } while (System.nanoTime() - start < NANOS);
    }
    return SELECT;
  }
}
