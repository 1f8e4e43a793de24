package io.bloomgate.filters.lookup;

import io.bloomgate.filters.internal.mbht.ChainedHashTable;
import io.bloomgate.filters.internal.mbht.MultiPredicateTable;

/** The hash tables of Yu and Mahapatra, "A Memory-Efficient Hashing by Multi-Predicate ...". */
public final class ExactTables {
  private ExactTables() {}

  /**
   * The multi-predicate Bloom-filtered hash table, whose filters spell out a key's address.
   *
   * @param base the base in which addresses are spelt, a power of two from 2 to 65,536
   * @param precision each filter's false-positive rate is 2 to the power of minus this
   * @throws IllegalArgumentException if false candidates would multiply at this base and precision
   */
  public static ExactTable multiPredicate(LookupSettings settings, int base, int precision) {
    return new MultiPredicateTable(settings, base, precision);
  }

  /** The legacy hash table, a chain per bucket, with {@code precision / ln 2} buckets per key. */
  public static ExactTable legacy(LookupSettings settings, int precision) {
    return ChainedHashTable.legacy(settings, precision);
  }

  /** The fast hash table: as many buckets, and a key is in {@code precision} of their chains. */
  public static ExactTable fast(LookupSettings settings, int precision) {
    return ChainedHashTable.fast(settings, precision);
  }
}
