package io.bloomgate.rules;

import java.util.ArrayList;
import java.util.List;

/** Transport ports from {@code first} to {@code last}, both included. */
public record PortRange(int first, int last) {
  public static final int MAX_PORT = 0xffff;
  public static final PortRange ANY = new PortRange(0, MAX_PORT);

  public PortRange {
    if (first < 0 || first > last || last > MAX_PORT) {
      throw new InputException(
          "port range " + first + "-" + last + " must rise, and lie within 0-" + MAX_PORT);
    }
  }

  public boolean contains(long port) {
    return first <= port && port <= last;
  }

  public boolean overlaps(PortRange other) {
    return first <= other.last && other.first <= last;
  }

  public int size() {
    return last - first + 1;
  }

  /** The fewest ranges that make up this one and are each a prefix. */
  public List<PortRange> prefixes() {
    List<PortRange> blocks = new ArrayList<>();
    int start = first;
    while (start <= last) {
      int aligned = Integer.lowestOneBit(start | (MAX_PORT + 1));
      int size = Math.min(aligned, Integer.highestOneBit(last - start + 1));
      blocks.add(new PortRange(start, start + size - 1));
      start += size;
    }
    return blocks;
  }
}
