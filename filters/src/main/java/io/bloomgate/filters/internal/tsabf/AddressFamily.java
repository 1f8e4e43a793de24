package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;

/**
 * IPv4 or IPv6 destinations, as the paper's preprocessors see them. An address's lead is the part
 * that prefixes are taken to fix: 8 bits of IPv4, 16 of IPv6. It picks the words to read.
 *
 * @param keys the keys that have this address
 * @param address where it lies
 */
public record AddressFamily(Pattern keys, BitField address) {
  /** The index that stands for "neither family". */
  public static final int NONE = -1;

  public static AddressFamily[] of(KeyLayout layout) {
    return layout.destinations().stream()
        .map(destination -> new AddressFamily(destination.family(), destination.address()))
        .toArray(AddressFamily[]::new);
  }

  /** The index of a key's family, or {@link #NONE}. */
  public static int ofKey(AddressFamily[] families, long[] key) {
    for (int i = 0; i < families.length; i++) {
      if (families[i].keys.matches(key)) {
        return i;
      }
    }
    return NONE;
  }

  /** The index of the family that holds all of a rule's keys, or {@link #NONE}. */
  public static int ofRule(AddressFamily[] families, Pattern rule) {
    for (int i = 0; i < families.length; i++) {
      if (families[i].keys.covers(rule)) {
        return i;
      }
    }
    return NONE;
  }

  public int width() {
    return address.width();
  }

  public int leadBits() {
    return width() == 32 ? 8 : 16;
  }

  /** How many prefix lengths there are from the lead's to the whole address's. */
  public int lengths() {
    return width() - leadBits() + 1;
  }

  public int lead(long[] key) {
    return (int) (width() == 32 ? address.get(key) >>> 24 : address.getHigh(key) >>> 48);
  }

  void setLead(long[] key, int lead) {
    address.set(key, (long) lead << 48, width() == 32 ? (long) lead << 24 : 0);
  }

  /** How many of the address's leading bits a mask fixes. */
  public int prefixLength(Mask mask) {
    return Shapes.prefixLength(address, mask);
  }

  /** Whether a rule of this family fixes a prefix of the address, and nothing else. */
  public boolean isPlainPrefix(Pattern rule) {
    return Shapes.bits(rule.mask()) == Shapes.bits(keys.mask()) + prefixLength(rule.mask());
  }

  /** What the hash set H takes to pick a word in each segment. */
  long anchor(long seed, long[] key) {
    return Hashing.combine(~seed, lead(key));
  }

  /** What the hash g takes to pick a bit in each word: Algorithm 4, and line 4 of Algorithm 5. */
  public long codeword(long seed, long[] key, int length) {
    return PrefixEncoder.hash(
        seed, address.getHigh(key), address.get(key), width(), width() - length);
  }
}
