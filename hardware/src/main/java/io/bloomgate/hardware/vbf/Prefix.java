package io.bloomgate.hardware.vbf;

import java.util.SplittableRandom;

/**
 * An IPv4 prefix in the circuit's form.
 *
 * @param codeword 33 bits: the prefix's own, a 1, then zeros
 */
record Prefix(long codeword) {
  static final int ADDRESS_BITS = 32;
  static final int CODEWORD_BITS = ADDRESS_BITS + 1;

  static Prefix around(long address, int length) {
    int free = ADDRESS_BITS - length;
    return new Prefix((address >>> free << 1 | 1) << free);
  }

  int length() {
    return ADDRESS_BITS - Long.numberOfTrailingZeros(codeword);
  }

  long firstAddress() {
    return (codeword & (codeword - 1)) >>> 1;
  }

  long anyAddress(SplittableRandom random) {
    return firstAddress() + random.nextLong(Long.lowestOneBit(codeword));
  }
}
