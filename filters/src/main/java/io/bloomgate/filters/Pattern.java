package io.bloomgate.filters;

import io.bloomgate.filters.internal.Hashing;
import java.util.Arrays;

/** A ternary rule: the keys that equal a value in the bits of a mask. Immutable. */
public final class Pattern implements Comparable<Pattern> {
  /** Matches every key. */
  public static final Pattern ANY = of(new long[0], Mask.of());

  private final long[] value;
  private final Mask mask;

  private Pattern(long[] value, Mask mask) {
    this.value = value;
    this.mask = mask;
  }

  /** The keys that agree with {@code key} in the mask's bits. Its other bits are ignored. */
  public static Pattern of(long[] key, Mask mask) {
    long[] value = Arrays.copyOf(key, mask.length());
    for (int i = 0; i < value.length; i++) {
      value[i] &= mask.word(i);
    }
    return new Pattern(value, mask);
  }

  public Mask mask() {
    return mask;
  }

  /** One word of the value, which is 0 wherever the mask is. */
  public long value(int index) {
    return index < value.length ? value[index] : 0;
  }

  /** The least key of the given length that matches. */
  public long[] toKey(int length) {
    return Arrays.copyOf(value, length);
  }

  public boolean matches(long[] key) {
    for (int i = 0; i < value.length; i++) {
      if ((key[i] & mask.word(i)) != value[i]) {
        return false;
      }
    }
    return true;
  }

  /** Whether some key matches both patterns. */
  public boolean overlaps(Pattern other) {
    int shared = Math.min(value.length, other.value.length);
    for (int i = 0; i < shared; i++) {
      if (((value[i] ^ other.value[i]) & mask.word(i) & other.mask.word(i)) != 0) {
        return false;
      }
    }
    return true;
  }

  /** Whether every key that matches the other pattern matches this one. */
  public boolean covers(Pattern other) {
    return other.mask.contains(mask) && overlaps(other);
  }

  /** A 64-bit hash that is the same in every process. */
  public long fingerprint() {
    return Hashing.hash(mask.fingerprint(), value);
  }

  @Override
  public int compareTo(Pattern other) {
    int byMask = mask.compareTo(other.mask);
    return byMask != 0 ? byMask : Arrays.compareUnsigned(value, other.value);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Pattern pattern
        && Arrays.equals(value, pattern.value)
        && mask.equals(pattern.mask);
  }

  @Override
  public int hashCode() {
    return (int) fingerprint();
  }

  @Override
  public String toString() {
    return Arrays.stream(value).mapToObj("%016x"::formatted).toList() + "/" + mask;
  }
}
