package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import java.util.List;

/**
 * A Bloom filter in segment form, with the paper's one-access layout (Fig. 13). In each segment an
 * anchor picks one memory word, and a codeword one bit of it; an element that is its own anchor
 * gets a plain segmented filter. Each segment has a bit hash of its own.
 *
 * <p>Bits are only ever set. Clearing a segment makes a new object, so a reader that holds this one
 * never loses a bit.
 */
public final class Segments {
  private static final int LONGS_PER_WORD = Probe.WORD_BITS / Long.SIZE;

  private final int depth;
  private final int wordBits;
  private final long[][] segments;

  /** Only the writer uses this: the codewords that each segment has taken. */
  private final long[] loads;

  /** Empty segments that share this many bits. Words are cut short rather than bits left over. */
  public Segments(long bits, int count) {
    long perSegment = Math.max(1, bits / count);
    depth = (int) Math.ceilDiv(perSegment, Probe.WORD_BITS);
    wordBits = (int) (perSegment / depth);
    segments = new long[count][depth * LONGS_PER_WORD];
    loads = new long[count];
  }

  private Segments(Segments original) {
    depth = original.depth;
    wordBits = original.wordBits;
    segments = original.segments.clone();
    loads = original.loads.clone();
  }

  public int count() {
    return segments.length;
  }

  public long segmentBits() {
    return (long) depth * wordBits;
  }

  public long bits() {
    return segmentBits() * count();
  }

  /** Where a codeword's bit lies in a segment: from 0 to {@link #span}. */
  public int position(int segment, long anchor, long codeword) {
    long salt = (segment + 1) * Hashing.GOLDEN;
    return Hashing.reduce(Hashing.mix(anchor - salt), depth) * Probe.WORD_BITS
        + Hashing.reduce(Hashing.mix(codeword + salt), wordBits);
  }

  /** One more than the highest position. */
  public int span() {
    return depth * Probe.WORD_BITS;
  }

  public void set(int segment, long anchor, long codeword) {
    setAt(segment, position(segment, anchor, codeword));
  }

  public void setAt(int segment, int position) {
    segments[segment][position >>> 6] |= 1L << position;
    loads[segment]++;
  }

  /** Sets every bit, as inserts without end would. */
  public void setAll() {
    for (int i = 0; i < segments.length; i++) {
      for (int position = 0; position < span(); position++) {
        if (position % Probe.WORD_BITS < wordBits) {
          setAt(i, position);
        }
      }
      loads[i] = Long.MAX_VALUE / 2;
    }
  }

  public void add(long anchor, long codeword) {
    for (int i = 0; i < segments.length; i++) {
      set(i, anchor, codeword);
    }
  }

  /** The paper's "all-matched" condition. */
  public boolean contains(long anchor, long codeword) {
    for (int i = 0; i < segments.length; i++) {
      int position = position(i, anchor, codeword);
      if ((segments[i][position >>> 6] & 1L << position) == 0) {
        return false;
      }
    }
    return true;
  }

  /** A copy that shares all segments but one, which is empty. */
  Segments withEmpty(int segment) {
    Segments copy = new Segments(this);
    copy.segments[segment] = new long[depth * LONGS_PER_WORD];
    copy.loads[segment] = 0;
    return copy;
  }

  /** A copy that takes one segment from a buffer of the same size. */
  Segments withSegmentOf(Segments source, int segment) {
    Segments copy = new Segments(this);
    copy.segments[segment] = source.segments[segment];
    copy.loads[segment] = source.loads[segment];
    return copy;
  }

  /** Empty segments of the same size. */
  public Segments emptied() {
    Segments copy = new Segments(this);
    for (int i = 0; i < segments.length; i++) {
      copy.segments[i] = new long[depth * LONGS_PER_WORD];
      copy.loads[i] = 0;
    }
    return copy;
  }

  /** The share of the bits that are set. */
  public double fill() {
    long set = 0;
    for (long[] segment : segments) {
      for (long bits : segment) {
        set += Long.bitCount(bits);
      }
    }
    return (double) set / bits();
  }

  /** Equation 16: the chance that a codeword which was never added is found. */
  public double predictedRate() {
    double rate = 1;
    for (long load : loads) {
      rate *= Equations.fill((double) segmentBits(), (double) load);
    }
    return rate;
  }

  public List<long[]> memoryArrays() {
    return List.of(segments);
  }

  public long digest(long hash) {
    for (long[] segment : segments) {
      hash = Hashing.hash(hash, segment);
    }
    return hash;
  }
}
