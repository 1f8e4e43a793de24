package io.bloomgate.filters.lookup;

/**
 * What every table is made from.
 *
 * @param addressBits 32 or 128
 * @param expectedSize the prefixes to make room for at once; 0 if that is not known
 * @param seed chooses the hash functions
 */
public record LookupSettings(int addressBits, int expectedSize, long seed) {
  /** The largest {@code expectedSize}. */
  public static final int MAX_EXPECTED_SIZE = 1 << 26;

  public LookupSettings {
    if (addressBits != 32 && addressBits != 128) {
      throw new IllegalArgumentException("an address has 32 or 128 bits, not " + addressBits);
    }
    if (expectedSize < 0 || expectedSize > MAX_EXPECTED_SIZE) {
      throw new IllegalArgumentException(
          "a table is sized for 0 to " + MAX_EXPECTED_SIZE + " prefixes, not " + expectedSize);
    }
  }
}
