package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;

/**
 * The Forgetful Bloom filter (Subramanyam et al.): a future buffer, a present one, and past ones.
 * An element goes into the first two and moves down with them, so it counts as found only in two
 * neighbours, or in the oldest buffer. Each buffer hashes in its own way, so that the second check
 * is independent of the first.
 */
public final class ForgetfulBloom implements ElementSet {
  /** The p of equation 3 that gives the five accesses which Kao et al. report. */
  public static final int BUFFERS = 5;

  private record Generation(long number, List<Segments> buffers) {
    boolean holds(int buffer, long element) {
      long salted = element + number - buffer;
      return buffers.get(buffer).contains(salted, salted);
    }

    void add(int buffer, long element) {
      long salted = element + number - buffer;
      buffers.get(buffer).add(salted, salted);
    }
  }

  private final int unit;
  private volatile Generation generation;
  private long inserts;

  public ForgetfulBloom(long bits, int capacity) {
    unit = Math.ceilDiv(capacity, BUFFERS - 1);
    Segments[] buffers = new Segments[BUFFERS];
    for (int i = 0; i < BUFFERS; i++) {
      buffers[i] = StandardBloom.sizedFor(bits / BUFFERS, 2.0 * unit);
    }
    generation = new Generation(0, List.of(buffers));
  }

  @Override
  public int insert(long element) {
    Generation now = generation;
    now.add(0, element);
    now.add(1, element);
    if (++inserts % unit == 0) {
      Segments[] older = new Segments[BUFFERS];
      for (int i = 0; i < BUFFERS; i++) {
        older[i] = i == 0 ? now.buffers.getFirst().emptied() : now.buffers.get(i - 1);
      }
      generation = new Generation(now.number + 1, List.of(older));
    }
    return 2 * now.buffers.getFirst().count();
  }

  @Override
  public int query(long element) {
    Generation now = generation;
    boolean found = now.holds(BUFFERS - 1, element);
    for (int i = 0; i < BUFFERS - 2 && !found; i++) {
      found = now.holds(i, element) && now.holds(i + 1, element);
    }
    return Probe.of(found, BUFFERS * now.buffers.getFirst().count());
  }

  @Override
  public List<Segments> buffers() {
    return generation.buffers;
  }

  @Override
  public long updates() {
    return generation.number;
  }

  @Override
  public double predictedRate() {
    List<Segments> buffers = buffers();
    double none = 1 - buffers.getLast().predictedRate();
    for (int i = 0; i < BUFFERS - 2; i++) {
      none *= 1 - buffers.get(i).predictedRate() * buffers.get(i + 1).predictedRate();
    }
    return 1 - none;
  }
}
