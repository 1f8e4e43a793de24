package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Operations;
import io.bloomgate.filters.internal.Hashing;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The rows of a TCAM in banks, and the one way by which writes reach the chip. Each row carries its
 * priority, so rows stand in any order and an add moves none for order's sake.
 *
 * <p>On a chip a lookup sees each write at all its stages or at none. Here a reader may dawdle, so
 * the epoch rises before anything that it could still need is erased or written over, and a reader
 * that sees it move starts again. No reader waits for the writer.
 */
final class BankedTcam implements Trees.Chip {
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(Row[].class);

  private final int banks;
  private final int bankRows;
  private final Operations updates = new Operations();
  private volatile Row[] slots = new Row[0];
  private volatile boolean searchAll;
  private volatile long epoch;
  private WriteListener listener;
  private long moves;
  private long digest;

  BankedTcam(int banks, int bankRows) {
    this.banks = banks;
    this.bankRows = bankRows;
  }

  void listen(WriteListener wanted) {
    listener = wanted;
  }

  @Override
  public void write(Row row, int bank) {
    int end = (bank + 1) * bankRows;
    if (slots.length < end) {
      slots = Arrays.copyOf(slots, (int) Math.min((long) banks * bankRows, 2L * end));
    }
    row.slot = freeSlot(bank);
    SLOT.setRelease(slots, row.slot, row);
    digest += hash(row, row.slot);
    if (listener != null) {
      listener.rowWritten(row.slot, row.pattern, row.priority);
    }
  }

  private int freeSlot(int bank) {
    Row[] now = slots;
    for (int slot = bank * bankRows; slot < (bank + 1) * bankRows; slot++) {
      if (slot >= now.length || now[slot] == null) {
        return slot;
      }
    }
    return Row.NOWHERE;
  }

  void erase(int slot) {
    digest -= hash(slots[slot], slot);
    SLOT.setRelease(slots, slot, (Row) null);
    if (listener != null) {
      listener.rowErased(slot);
    }
  }

  private static long hash(Row row, int slot) {
    return Hashing.combine(row.pattern.fingerprint() + row.priority, slot);
  }

  @Override
  public void move(List<Row> rows, int bank, Runnable relink) {
    int[] old = rows.stream().mapToInt(row -> row.slot).toArray();
    rows.forEach(row -> write(row, bank));
    relink.run();
    unlinked();
    Arrays.stream(old).forEach(this::erase);
    moves += old.length;
  }

  @Override
  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  public void unlinked() {
    epoch++;
    VarHandle.storeStoreFence();
  }

  @Override
  public void alwaysSearched(int bank, boolean always) {
    wroteBit(SteerFilter.ALWAYS, banks, bank, always);
  }

  void searchAll(boolean wanted) {
    if (searchAll != wanted) {
      searchAll = wanted;
      wroteBit(SteerFilter.ALL, 1, 0, wanted);
    }
  }

  private void wroteBit(String register, int bits, int address, boolean value) {
    updates.write(bits, 1);
    if (listener != null) {
      listener.wordWritten(register, address, new long[] {value ? 1 : 0});
    }
  }

  void wrote(WordMemory memory, int address) {
    updates.write(memory.bits(), memory.width);
    if (listener != null) {
      listener.wordWritten(memory.name, address, memory.word(address));
    }
  }

  /**
   * Brings every row to its bank in another forest, while all banks are searched. Rows that are
   * nowhere yet are written last. If rows must move, one row of the TCAM must be free.
   */
  void rearrange(Forest forest) {
    TreeMap<Integer, Deque<Row>> waiting = new TreeMap<>();
    List<Runnable> firstWrites = new ArrayList<>();
    forest.forEachRow(
        (row, bank) -> {
          if (row.slot == Row.NOWHERE) {
            firstWrites.add(() -> write(row, bank));
          } else if (row.slot / bankRows != bank) {
            waiting.computeIfAbsent(bank, none -> new ArrayDeque<>()).add(row);
          }
        });
    Deque<Integer> mayHaveRoom = new ArrayDeque<>(waiting.keySet());
    int spare = 0;
    while (!waiting.isEmpty()) {
      if (mayHaveRoom.isEmpty()) {
        // Full banks wait for each other in a ring. One row steps aside, and moves twice.
        while (freeSlot(spare) == Row.NOWHERE) {
          spare = (spare + 1) % banks;
        }
        mayHaveRoom.add(moveOne(onRing(waiting), spare));
      }
      int bank = mayHaveRoom.remove();
      while (waiting.containsKey(bank) && freeSlot(bank) != Row.NOWHERE) {
        mayHaveRoom.add(moveOne(waiting.get(bank).remove(), bank));
        waiting.computeIfPresent(bank, (same, rows) -> rows.isEmpty() ? null : rows);
      }
    }
    firstWrites.forEach(Runnable::run);
  }

  /** A waiting row that stands in a bank for which others wait. A full bank must hold one. */
  private Row onRing(Map<Integer, Deque<Row>> waiting) {
    return waiting.values().stream()
        .flatMap(Deque::stream)
        .filter(row -> waiting.containsKey(row.slot / bankRows))
        .findFirst()
        .orElseThrow();
  }

  /** Returns the bank that the row left. */
  private int moveOne(Row row, int bank) {
    int from = row.slot / bankRows;
    move(List.of(row), bank, () -> {});
    return from;
  }

  /** The highest priority of the rows in a bank that match a key, or the least long if none. */
  long search(int bank, long[] key) {
    Row[] now = slots;
    long best = Long.MIN_VALUE;
    for (int slot = bank * bankRows; slot < Math.min(now.length, (bank + 1L) * bankRows); slot++) {
      Row row = (Row) SLOT.getAcquire(now, slot);
      if (row != null && row.pattern.matches(key)) {
        best = Math.max(best, row.priority);
      }
    }
    return best;
  }

  /** The share of a bank's rows that are in use. */
  double fill(int bank) {
    int end = (int) Math.min(slots.length, (bank + 1L) * bankRows);
    long used =
        Arrays.stream(slots, Math.min(end, bank * bankRows), end).filter(Objects::nonNull).count();
    return (double) used / bankRows;
  }

  boolean searchesAll() {
    return searchAll;
  }

  long epoch() {
    return epoch;
  }

  long moves() {
    return moves;
  }

  long digest() {
    return digest;
  }

  Operations updates() {
    return updates;
  }
}
