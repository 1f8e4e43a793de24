package io.bloomgate.filters;

import java.util.Arrays;

/**
 * Sums of what a chip would do, to which a price list gives an energy. One thread adds to them,
 * with no allocation; another may {@link #copy} them meanwhile, and sees them a moment late.
 *
 * <p>A lookup that hashes a 104-bit key to 20 bits, reads 32 bits of a 4 Kbit memory and tests one
 * of them counts {@code hash(104, 20)}, {@code read(4096, 32)} and {@code select(1, 32)}.
 */
public final class Operations {
  /** A memory's size is rounded up to a power of two, whose exponent is less than this. */
  public static final int SIZES = 36;

  /** For each bit: an exclusive or, and its share of the tree that gathers the results. */
  private static final int GATES_PER_COMPARED_BIT = 4;

  private static final int FIRST_ACCESS = Operation.ALL.size();
  private static final int READS = 0;
  private static final int WRITES = 2;
  private static final int SUMS_PER_SIZE = 4;

  /** Each operation; then for each size its reads, bits read, writes and bits written. */
  private final long[] sums = new long[FIRST_ACCESS + SIZES * SUMS_PER_SIZE];

  /** The accesses of one kind to memories of one size, and the bits that they moved in all. */
  public record Accesses(long count, long bits) {}

  @SuppressWarnings("EnumOrdinal") // An index into an array, as the packet path has no map.
  public void add(Operation operation, long times) {
    sums[operation.ordinal()] += times;
  }

  public void add(Operations other) {
    Arrays.setAll(sums, i -> sums[i] + other.sums[i]);
  }

  @SuppressWarnings("EnumOrdinal")
  public long get(Operation operation) {
    return sums[operation.ordinal()];
  }

  /** One read of so many bits from a memory of that size. */
  public void read(long memoryBits, int width) {
    access(READS, memoryBits, width, 1);
  }

  public void read(long memoryBits, int width, long times) {
    access(READS, memoryBits, width, times);
  }

  public void write(long memoryBits, int width) {
    access(WRITES, memoryBits, width, 1);
  }

  public void write(long memoryBits, int width, long times) {
    access(WRITES, memoryBits, width, times);
  }

  private void access(int kind, long memoryBits, int width, long times) {
    int size = Long.SIZE - Long.numberOfLeadingZeros(Math.max(1, memoryBits) - 1);
    int at = FIRST_ACCESS + Math.min(size, SIZES - 1) * SUMS_PER_SIZE + kind;
    sums[at] += times;
    sums[at + 1] += times * width;
  }

  /** One H3 hash. */
  public void hash(int inputBits, int outputBits) {
    add(Operation.HASH, 1);
    add(Operation.H3_TERM, (long) inputBits * outputBits);
  }

  /** Picking so many bits, each from among so many. */
  public void select(int bits, int among) {
    add(Operation.SELECT, (long) bits * among);
  }

  /** Comparing two numbers of so many bits. */
  public void compare(int bits) {
    add(Operation.GATE, (long) bits * GATES_PER_COMPARED_BIT);
  }

  /** The reads of memories of {@code 2^size} bits. */
  public Accesses reads(int size) {
    return accesses(READS, size);
  }

  /** The writes to memories of {@code 2^size} bits. */
  public Accesses writes(int size) {
    return accesses(WRITES, size);
  }

  private Accesses accesses(int kind, int size) {
    int at = FIRST_ACCESS + size * SUMS_PER_SIZE + kind;
    return new Accesses(sums[at], sums[at + 1]);
  }

  public Operations copy() {
    Operations copy = new Operations();
    copy.add(this);
    return copy;
  }

  /** New sums; these stay as they are. */
  public Operations plus(Operations other) {
    Operations result = copy();
    result.add(other);
    return result;
  }

  /** New sums; these stay as they are. */
  public Operations minus(Operations other) {
    Operations result = new Operations();
    Arrays.setAll(result.sums, i -> sums[i] - other.sums[i]);
    return result;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Operations operations && Arrays.equals(sums, operations.sums);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(sums);
  }
}
