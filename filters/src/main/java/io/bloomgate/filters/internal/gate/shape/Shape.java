package io.bloomgate.filters.internal.gate.shape;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.internal.Hashing;

/**
 * What a rule looks at, apart from the values that it wants there.
 *
 * @param mask the bits of the key
 * @param needs the {@link Traits} that every matching key has
 */
public record Shape(Mask mask, int needs) {
  /** Looks at nothing, so every shape contains it. */
  public static final Shape ANY = new Shape(Mask.of(), 0);

  /** Whether a rule of this shape may be held under the other, which then passes all its keys. */
  public boolean contains(Shape other) {
    return (other.needs & ~needs) == 0 && mask.contains(other.mask);
  }

  /** The least shape that contains both. */
  public Shape join(Shape other) {
    long[] words = mask.toArray(Math.max(mask.length(), other.mask.length()));
    for (int i = 0; i < words.length; i++) {
      words[i] |= other.mask.word(i);
    }
    return new Shape(Mask.of(words), needs | other.needs);
  }

  public int bits() {
    int bits = Integer.bitCount(needs);
    for (int i = 0; i < mask.length(); i++) {
      bits += Long.bitCount(mask.word(i));
    }
    return bits;
  }

  public long fingerprint() {
    return Hashing.combine(mask.fingerprint(), needs);
  }
}
