package io.bloomgate.lab.bench;

import io.bloomgate.lab.report.Spread;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Times rivals in turn, so that whatever else the machine does falls on all of them alike.
 *
 * <p>A rival is one pass over the work, and returns a checksum of its answers. Give each rival a
 * loop of its own: a loop that they share is compiled for all of them at once, and slows each.
 */
public final class Rounds {
  public static final int COUNT = 5;

  private static final long WARM_UP_NANOS = 200_000_000;
  private static final long ROUND_NANOS = 60_000_000;

  private Rounds() {}

  /**
   * Nanoseconds per operation of each rival, in the order given.
   *
   * @param operations how many one pass does
   * @param rightChecksum what every pass must return, worked out by a plain reference
   * @throws WrongAnswerException if a pass returns anything else
   */
  public static List<Spread> inTurn(long operations, long rightChecksum, LongSupplier... rivals) {
    for (int rival = 0; rival < rivals.length; rival++) {
      nanosPerPass(rivals, rival, rightChecksum, WARM_UP_NANOS);
    }
    double[][] nanos = new double[rivals.length][COUNT];
    for (int round = 0; round < COUNT; round++) {
      for (int rival = 0; rival < rivals.length; rival++) {
        nanos[rival][round] = nanosPerPass(rivals, rival, rightChecksum, ROUND_NANOS) / operations;
      }
    }
    List<Spread> spreads = new ArrayList<>();
    Arrays.stream(nanos).map(Spread::of).forEach(spreads::add);
    return spreads;
  }

  private static double nanosPerPass(LongSupplier[] rivals, int rival, long right, long atLeast) {
    long start = System.nanoTime();
    long passes = 0;
    long elapsed;
    do {
      long checksum = rivals[rival].getAsLong();
      if (checksum != right) {
        throw new WrongAnswerException(
            "rival %d of %d gave checksum %d, not %d"
                .formatted(rival + 1, rivals.length, checksum, right));
      }
      passes++;
      elapsed = System.nanoTime() - start;
    } while (elapsed < atLeast);
    return (double) elapsed / passes;
  }
}
