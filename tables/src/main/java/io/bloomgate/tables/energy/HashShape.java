package io.bloomgate.tables.energy;

import io.bloomgate.filters.Operations;

/**
 * Exact matches in a hash table that is as large as its entries need. A search hashes the key under
 * each of the table's masks, and reads and compares one entry for each.
 */
public record HashShape(int entries, int masks, int keyBits) implements TableShape {
  private static final int ACTION_BITS = 32;
  private static final int HASH_BITS = 20;

  @Override
  public int rows() {
    return 0;
  }

  @Override
  public void search(Operations counted, int banksWoken) {
    for (int i = 0; i < banksWoken * masks; i++) {
      counted.hash(keyBits, HASH_BITS);
      counted.read(memoryBits(), keyBits + ACTION_BITS);
      counted.compare(keyBits);
    }
  }

  @Override
  public void write(Operations counted, int written) {
    counted.write(memoryBits(), keyBits + ACTION_BITS, written);
  }

  private long memoryBits() {
    return (long) entries * (keyBits + ACTION_BITS);
  }
}
