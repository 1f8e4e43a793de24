package io.bloomgate.agent.control;

import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;

/**
 * Keeps the control thread awake for a moment after it has served a tool. {@code ovs-ofctl} waits
 * for each flow's answer before it sends the next, and waking a thread takes longer than the flow.
 *
 * <p>If the tool needs this very processor, the wait only delays it. So each wait in vain doubles
 * the number of chances that are passed up, and each that pays halves it.
 */
public final class Lingering implements SelectStrategy {
  private static final long NANOS = 100_000;

  private static final int MOST_PASSED_UP = 1024;

  private boolean expected;
  private int backOff;
  private int toPassUp;

  /** For the control thread. */
  void expectMore() {
    expected = toPassUp == 0;
    toPassUp = Math.max(0, toPassUp - 1);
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
          backOff /= 2;
          return ready;
        }
      } while (System.nanoTime() - start < NANOS);
      backOff = Math.min(MOST_PASSED_UP, 2 * backOff + 1);
      toPassUp = backOff;
    }
    return SELECT;
  }
}
