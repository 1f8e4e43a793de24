package io.bloomgate.filters;

import io.bloomgate.filters.internal.Hashing;
import java.util.Arrays;

/** The bits of a key that a rule looks at. Immutable. */
public final class Mask implements Comparable<Mask> {
  private final long[] words;
  private final long fingerprint;

  private Mask(long[] words) {
    this.words = words;
    this.fingerprint = Hashing.hash(0, words);
  }

  /** The mask with these bits set. Trailing zero words make no difference. */
  public static Mask of(long... words) {
    int length = words.length;
    while (length > 0 && words[length - 1] == 0) {
      length--;
    }
    return new Mask(Arrays.copyOf(words, length));
  }

  /** The number of words up to the last that has a bit set. */
  public int length() {
    return words.length;
  }

  /** One word of the mask, or 0 past its length. */
  public long word(int index) {
    return index < words.length ? words[index] : 0;
  }

  /** A copy of the words, padded with zeros or cut to the given length. */
  public long[] toArray(int length) {
    return Arrays.copyOf(words, length);
  }

  /** Whether every bit of the other mask is set in this one. */
  public boolean contains(Mask other) {
    for (int i = 0; i < other.words.length; i++) {
      if ((other.words[i] & ~word(i)) != 0) {
        return false;
      }
    }
    return true;
  }

  /** A 64-bit hash that is the same in every process. */
  public long fingerprint() {
    return fingerprint;
  }

  @Override
  public int compareTo(Mask other) {
    return Arrays.compareUnsigned(words, other.words);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Mask mask
        && fingerprint == mask.fingerprint
        && Arrays.equals(words, mask.words);
  }

  @Override
  public int hashCode() {
    return (int) fingerprint;
  }

  @Override
  public String toString() {
    return Arrays.stream(words).mapToObj("%016x"::formatted).toList().toString();
  }
}
