package io.bloomgate.hardware.vbf;

import static io.bloomgate.hardware.vbf.Prefix.ADDRESS_BITS;
import static io.bloomgate.hardware.vbf.Prefix.CODEWORD_BITS;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterImage.Memory;
import io.bloomgate.filters.Operations;
import io.bloomgate.hardware.Parameters;
import io.bloomgate.hardware.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;

/**
 * The memories of {@code vbf.v}, as the processor beside it keeps them. The filter may pass a
 * prefix that is no route, and the table then says so. It never stops one that is, not even between
 * two writes: a route's bits are set before its entry is written, and cleared after that is erased.
 *
 * <p>It differs from the engine {@code vbf} where that needs 64-bit multiplies or long probes. The
 * hashes are H3, and the table is a cuckoo table: if a new route's three places are taken, entries
 * move to other places of their own, the farthest first, so that each is always somewhere.
 */
final class VectoredMemories {
  static final int HASHES = 6;
  static final int WAYS = 3;
  static final int NO_ROUTE = 0;

  private static final int TURN_BITS = 3;
  private static final int LANES = 1 << TURN_BITS;
  private static final int NOWHERE = -1;
  private static final int LENGTHS_TARGET = 4;
  private static final int FILTER_TARGET = 32;
  private static final int TABLE_TARGET = 64;

  /** Hears of each word just after it is written, and of the prefix for whose sake. */
  interface Listener {
    void written(int target, int address, long word, Prefix cause);
  }

  private final int addressBits;
  private final int hopBits;
  private final int depth;
  private final long[] filterMatrix;
  private final long[] tableMatrix;

  /** The routes that set each bit of the filter. The chip holds only whether there are any. */
  private final int[][] users;

  /** Way after way. */
  private final long[] entries;

  private final int[] routesByLength = new int[ADDRESS_BITS + 1];
  private Listener listener = (target, address, word, cause) -> {};

  VectoredMemories(int addressBits, int hopBits, SplittableRandom random) {
    this.addressBits = addressBits;
    this.hopBits = hopBits;
    depth = 1 << addressBits;
    filterMatrix = matrix(HASHES * (addressBits + TURN_BITS), random);
    tableMatrix = matrix(WAYS * addressBits, random);
    users = new int[HASHES][depth * LANES];
    entries = new long[WAYS * depth];
  }

  private static long[] matrix(int rows, SplittableRandom random) {
    return random.longs(rows, 0, 1L << CODEWORD_BITS).toArray();
  }

  private static int hash(long[] matrix, int which, int bits, Prefix prefix) {
    int hash = 0;
    for (int bit = 0; bit < bits; bit++) {
      hash |= (Long.bitCount(matrix[which * bits + bit] & prefix.codeword()) & 1) << bit;
    }
    return hash;
  }

  void listen(Listener wanted) {
    listener = wanted;
  }

  /** The next hop of an address. It adds the reads that the circuit makes. */
  int lookup(long address, Operations counted) {
    for (int length = ADDRESS_BITS; length >= 0; length--) {
      Prefix prefix = Prefix.around(address, length);
      if (routesByLength[length] > 0 && passes(prefix, counted)) {
        counted.read((long) depth * entryBits(), entryBits(), WAYS);
        int place = placeOf(prefix);
        if (place != NOWHERE) {
          return hopAt(place);
        }
      }
    }
    return NO_ROUTE;
  }

  private boolean passes(Prefix prefix, Operations counted) {
    counted.read((long) depth * LANES, LANES, HASHES);
    int lanes = (1 << LANES) - 1;
    for (int i = 0; i < HASHES && lanes != 0; i++) {
      int hash = hash(filterMatrix, i, addressBits + TURN_BITS, prefix);
      int vector = vector(i, hash % depth);
      lanes &= (vector << LANES | vector) >>> (hash / depth);
    }
    return lanes != 0;
  }

  private int vector(int hash, int address) {
    int vector = 0;
    for (int lane = 0; lane < LANES; lane++) {
      vector |= Integer.signum(users[hash][address * LANES + lane]) << lane;
    }
    return vector;
  }

  /** Adds a route or changes its next hop. False, with nothing changed, if it finds no place. */
  boolean announce(Prefix prefix, int hop) {
    int place = placeOf(prefix);
    int old = place == NOWHERE ? NO_ROUTE : hopAt(place);
    place = place == NOWHERE ? vacate(prefix) : place;
    if (place == NOWHERE) {
      return false;
    }
    mark(prefix, hop, 1);
    store(place, (long) hop << CODEWORD_BITS | prefix.codeword(), prefix);
    if (old == NO_ROUTE) {
      countLength(prefix, 1);
    } else {
      mark(prefix, old, -1);
    }
    return true;
  }

  /** Removes a route that is held. */
  void withdraw(Prefix prefix) {
    int place = placeOf(prefix);
    int hop = hopAt(place);
    store(place, 0, prefix);
    mark(prefix, hop, -1);
    countLength(prefix, -1);
  }

  private void mark(Prefix prefix, int hop, int step) {
    for (int i = 0; i < HASHES; i++) {
      int hash = hash(filterMatrix, i, addressBits + TURN_BITS, prefix);
      int address = hash % depth;
      int before = vector(i, address);
      users[i][address * LANES + (hop + hash / depth) % LANES] += step;
      if (vector(i, address) != before) {
        listener.written(FILTER_TARGET + i, address, vector(i, address), prefix);
      }
    }
  }

  private void countLength(Prefix prefix, int step) {
    long before = lengths();
    routesByLength[prefix.length()] += step;
    if (lengths() != before) {
      listener.written(LENGTHS_TARGET, 0, lengths(), prefix);
    }
  }

  private long lengths() {
    long lengths = 0;
    for (int routes : routesByLength) {
      lengths = lengths << 1 | Integer.signum(routes);
    }
    return lengths;
  }

  /** One of a prefix's places that may be written over, found by the fewest moves. */
  private int vacate(Prefix prefix) {
    Map<Integer, Integer> wantedBy = new HashMap<>();
    Deque<Integer> reached = new ArrayDeque<>();
    int place = NOWHERE;
    do {
      for (int way = 0; way < WAYS; way++) {
        int other = placeIn(way, place == NOWHERE ? prefix : prefixAt(place));
        if (wantedBy.putIfAbsent(other, place) == null) {
          reached.add(other);
        }
      }
      if (reached.isEmpty()) {
        return NOWHERE;
      }
      place = reached.remove();
    } while (entries[place] != 0);
    for (int from = wantedBy.get(place); from != NOWHERE; from = wantedBy.get(place)) {
      store(place, entries[from], prefixAt(from));
      place = from;
    }
    return place;
  }

  private void store(int place, long entry, Prefix cause) {
    entries[place] = entry;
    listener.written(TABLE_TARGET + place / depth, place % depth, entry, cause);
  }

  private int placeOf(Prefix prefix) {
    for (int way = 0; way < WAYS; way++) {
      int place = placeIn(way, prefix);
      if (prefixAt(place).equals(prefix)) {
        return place;
      }
    }
    return NOWHERE;
  }

  private int placeIn(int way, Prefix prefix) {
    return way * depth + hash(tableMatrix, way, addressBits, prefix);
  }

  private Prefix prefixAt(int place) {
    return new Prefix(entries[place] & ((1L << CODEWORD_BITS) - 1));
  }

  private int hopAt(int place) {
    return (int) (entries[place] >>> CODEWORD_BITS);
  }

  private int entryBits() {
    return hopBits + CODEWORD_BITS;
  }

  FilterImage image() {
    List<Memory> memories = new ArrayList<>();
    memories.add(new Memory("lengths", CODEWORD_BITS, 1, new long[] {lengths()}));
    for (int i = 0; i < HASHES; i++) {
      int hash = i;
      memories.add(memory("filter" + hash, LANES, address -> vector(hash, address)));
    }
    for (int way = 0; way < WAYS; way++) {
      int first = way * depth;
      memories.add(memory("table" + way, entryBits(), address -> entries[first + address]));
    }
    return new FilterImage(memories);
  }

  private Memory memory(String name, int width, IntToLongFunction words) {
    BitSet bits = new BitSet();
    for (int address = 0; address < depth; address++) {
      for (long word = words.applyAsLong(address); word != 0; word &= word - 1) {
        bits.set(address * width + Long.numberOfTrailingZeros(word));
      }
    }
    return new Memory(name, width, depth, bits.toLongArray());
  }

  /** Where the writes to a memory of the image go. */
  static int target(String memory) {
    if (memory.equals("lengths")) {
      return LENGTHS_TARGET;
    }
    int number = Integer.parseInt(memory.replaceAll("\\D", ""));
    return (memory.startsWith("filter") ? FILTER_TARGET : TABLE_TARGET) + number;
  }

  Parameters parameters() {
    return new Parameters()
        .set("KEY_BITS", ADDRESS_BITS)
        .set("DATA_BITS", entryBits())
        .set("BANKS", 1)
        .set("HASHES", HASHES)
        .set("WAYS", WAYS)
        .set("ADDRESS_BITS", addressBits)
        .set("HOP_BITS", hopBits)
        .setRows(
            "FILTER_MATRIX",
            CODEWORD_BITS,
            Arrays.stream(filterMatrix).mapToObj(Words::of).toList())
        .setRows(
            "TABLE_MATRIX", CODEWORD_BITS, Arrays.stream(tableMatrix).mapToObj(Words::of).toList());
  }
}
