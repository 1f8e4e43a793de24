package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.FilterImage;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;

/** One memory of the image, as deep as the most words that it has held. One thread writes it. */
final class WordMemory {
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(long[].class);

  final String name;
  final int width;

  /** A check is kept as two parts, its bitmap and the rest; any other word as one. */
  private final int parts;

  private final Deque<Integer> freed = new ArrayDeque<>(0);
  private volatile long[] cells = new long[0];
  private int depth;

  WordMemory(String name, int width, int parts) {
    this.name = name;
    this.width = width;
    this.parts = parts;
  }

  int depth() {
    return depth;
  }

  long bits() {
    return (long) depth * width;
  }

  int wordsInUse() {
    return depth - freed.size();
  }

  boolean hasFreedWord() {
    return !freed.isEmpty();
  }

  int allocate() {
    if (hasFreedWord()) {
      return freed.pop();
    }
    if (depth * parts == cells.length) {
      cells = Arrays.copyOf(cells, Math.max(parts, 2 * cells.length));
    }
    return depth++;
  }

  void free(int address) {
    freed.push(address);
  }

  /** 0 past the end, where only a damaged link can lead. */
  long get(int address, int part) {
    long[] now = cells;
    int cell = address * parts + part;
    return cell < now.length ? (long) CELL.getAcquire(now, cell) : 0;
  }

  void set(int address, int part, long value) {
    CELL.setRelease(cells, address * parts + part, value);
  }

  /** The very array that lookups read. */
  long[] cells() {
    return cells;
  }

  FilterImage.Memory contents() {
    BitSet bits = new BitSet();
    for (int address = 0; address < depth; address++) {
      int start = address * width;
      BitSet.valueOf(word(address)).stream().forEach(bit -> bits.set(start + bit));
    }
    return new FilterImage.Memory(name, width, depth, bits.toLongArray());
  }

  /** The word as the chip holds it, the least significant bits first. */
  long[] word(int address) {
    if (parts == 1) {
      return new long[] {get(address, 0)};
    }
    long rest = get(address, 1);
    long low = get(address, 0) | rest << Checks.BITMAP_BITS;
    return width <= Long.SIZE
        ? new long[] {low}
        : new long[] {low, rest >>> (Long.SIZE - Checks.BITMAP_BITS)};
  }
}
