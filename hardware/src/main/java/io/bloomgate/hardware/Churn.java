package io.bloomgate.hardware;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/**
 * Puts updates between the packets of a test. In each of a few pauses some entries go out of the
 * table, and then come back in another order. So every packet meets the whole table, though not as
 * it was first laid out.
 *
 * @param changes the updates in all; an entry's going and coming are two
 */
public record Churn<E>(
    List<E> entries,
    int changes,
    Consumer<E> takeOut,
    Consumer<E> putBack,
    SplittableRandom random) {
  private static final int LEAST_PAUSES = 4;

  /** Plays the packets by their numbers, and the pauses evenly among them. */
  public void playAmong(int packets, IntConsumer packet) {
    List<E> shuffled = new ArrayList<>(entries);
    int left = Math.ceilDiv(changes, 2);
    int perPause = Math.clamp(left / LEAST_PAUSES, 1, Math.ceilDiv(entries.size(), 4));
    int pauses = Math.ceilDiv(left, perPause);
    int played = 0;
    for (int pause = 1; pause <= pauses + 1; pause++) {
      for (; played < (long) packets * pause / (pauses + 1); played++) {
        packet.accept(played);
      }
      List<E> out = shuffled.subList(0, Math.min(perPause, left));
      for (int i = 0; i < out.size(); i++) {
        Collections.swap(shuffled, i, random.nextInt(i, shuffled.size()));
      }
      out.forEach(takeOut);
      Collections.shuffle(out, random);
      out.forEach(putBack);
      left -= out.size();
    }
  }
}
