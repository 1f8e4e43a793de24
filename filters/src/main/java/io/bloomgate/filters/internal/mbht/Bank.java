package io.bloomgate.filters.internal.mbht;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.bloom.VectorFilter;
import io.bloomgate.filters.internal.prefix.Prefixes;

/**
 * One of an MBHT's two banks. It spells a key's address, a column for each digit, most significant
 * first. A column has a filter for each value of its digit; here they are the lanes of one {@link
 * VectorFilter}, and share its bits, so that addresses need not be spread evenly.
 */
final class Bank {
  private final VectorFilter[] columns;
  private final int digitBits;
  private final int capacity;

  Bank(int capacity, int digitBits, int hashes) {
    this.capacity = capacity;
    this.digitBits = digitBits;
    columns = new VectorFilter[columnsFor(capacity, digitBits)];
    for (int column = 0; column < columns.length; column++) {
      columns[column] = VectorFilter.overlapping(capacity, digits(column, 0), hashes);
    }
  }

  void add(long hash, int address) {
    for (int column = 0; column < columns.length; column++) {
      int digit = address >>> shift(column) & ((1 << digitBits) - 1);
      columns[column].add(Hashing.combine(hash, column), digit);
    }
  }

  /** How many digits can follow the leading ones of an address without passing the table's end. */
  int digits(int column, int address) {
    return Math.min(1 << digitBits, ((capacity - 1 - address) >>> shift(column)) + 1);
  }

  /** Which of up to 64 digits, from the first and below the end, pass a key in a column. */
  long passing(long hash, int column, int firstDigit, int endDigit) {
    int lanes = Math.min(Long.SIZE, endDigit - firstDigit);
    return columns[column].query(Hashing.combine(hash, column), firstDigit, lanes);
  }

  /** How far a column's digit lies above the lowest bit of an address. */
  int shift(int column) {
    return (columns.length - 1 - column) * digitBits;
  }

  int columns() {
    return columns.length;
  }

  /** The size of a bank, less the overhang of each column's last vector. */
  static long bits(int capacity, int digitBits, int hashes) {
    return columnsFor(capacity, digitBits) * BloomBits.bitsFor(capacity, hashes);
  }

  private static int columnsFor(int capacity, int digitBits) {
    return Math.ceilDiv(Prefixes.indexBits(capacity), digitBits);
  }
}
