package io.bloomgate.filters.internal.mbht;

import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.prefix.AbstractPrefixTable;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.internal.prefix.Slots;
import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.ExactTable;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;
import java.util.BitSet;

/**
 * The multi-predicate Bloom-filtered hash table of Yu and Mahapatra. Keys lie in a flat off-chip
 * array, with no pointers, and on-chip filters spell out each key's address (see {@link Bank}).
 *
 * <p>Filters cannot forget, so there are two banks. New keys go to the active one. When a window of
 * free addresses is used up, the keys that still live in the other are moved to a clean bank, which
 * takes its place and becomes the active one.
 *
 * <p>Candidate addresses multiply across columns, and three things bound them. Settings at which a
 * search expects more than {@value #MAX_EXPECTED_CANDIDATES} are refused. No bank ever holds more
 * keys than it was sized for. And a deleted key keeps its slot, marked dead, until its bank is
 * cleaned: one that came back at another address each time would soon pass every digit.
 */
public final class MultiPredicateTable extends AbstractPrefixTable implements ExactTable {
  private static final int MAX_EXPECTED_CANDIDATES = 8;
  private static final int MAX_BASE = 1 << 16;
  private static final int MAX_PRECISION = 64;
  private static final int DEAD = inherited(NONE);

  /** What readers use, replaced whole. */
  private record Banks(Slots slots, Bank active, Bank peer) {}

  private final int digitBits;
  private final int hashes;
  private final long seed;
  private volatile Banks banks;

  private BitSet free;
  private BitSet inActiveBank;
  private int nextFree;
  private int window;
  private long switches;

  /** A table whose filters each pass one miss in {@code 2^precision}. */
  public MultiPredicateTable(LookupSettings settings, int base, int precision) {
    super(settings);
    if (base < 2 || base > MAX_BASE || Integer.bitCount(base) != 1) {
      throw new IllegalArgumentException(
          "the base is a power of two from 2 to " + MAX_BASE + ", not " + base);
    }
    digitBits = Integer.numberOfTrailingZeros(base);
    int mostColumns = Math.ceilDiv(Integer.SIZE - 1, digitBits);
    int least = 1;
    while (expectedCandidates(base, mostColumns, least) > MAX_EXPECTED_CANDIDATES) {
      least++;
    }
    if (precision < least || precision > MAX_PRECISION) {
      throw new IllegalArgumentException(
          "at base %d the precision is %d to %d, not %d: with less, false addresses multiply"
              .formatted(base, least, MAX_PRECISION, precision));
    }
    hashes = precision;
    seed = Hashing.mix(settings.seed());
    rebuild(Math.max(settings.expectedSize(), 2));
  }

  /** The addresses that one bank spells for a key that it holds: the paper's eq. 5, plus one. */
  public static double expectedCandidates(int base, int columns, int precision) {
    return Math.pow(1 + (base - 1) * Math.pow(2, -precision), columns);
  }

  @Override
  public long search(long high, long low, int length) {
    Banks current = banks;
    long found = locate(current, Prefixes.high(high, length), Prefixes.low(low, length), length);
    long reads = Cost.QUERY + 2L * current.active.columns() * hashes * Cost.ON_CHIP;
    int address = addressIn(found);
    int value =
        address == NONE
            ? NONE
            : current.slots.valueOf(
                address, Prefixes.high(high, length), Prefixes.low(low, length), length);
    return reads + (found & -Cost.OFF_CHIP) + Cost.found(answerOf(value));
  }

  /** The off-chip reads as a {@link Cost}, and below them the key's address plus one, or 0. */
  private long locate(Banks in, long high, long low, int length) {
    long hash = Prefixes.hash(seed, high, low, length);
    long found = walk(in.active, in.slots, hash, 0, 0, high, low, length);
    return addressIn(found) != NONE
        ? found
        : found + walk(in.peer, in.slots, hash, 0, 0, high, low, length);
  }

  private static int addressIn(long found) {
    return (int) found - 1;
  }

  /** Reads, until it finds the key, each address that the columns from this one on spell. */
  private static long walk(
      Bank bank, Slots slots, long hash, int column, int address, long high, long low, int length) {
    if (column == bank.columns()) {
      return Cost.OFF_CHIP + (slots.valueOf(address, high, low, length) == NONE ? 0 : address + 1);
    }
    long found = 0;
    int digits = bank.digits(column, address);
    for (int first = 0; first < digits; first += Long.SIZE) {
      for (long rest = bank.passing(hash, column, first, digits); rest != 0; rest &= rest - 1) {
        int longer = address | (first + Long.numberOfTrailingZeros(rest)) << bank.shift(column);
        found += walk(bank, slots, hash, column + 1, longer, high, low, length);
        if (addressIn(found) != NONE) {
          return found;
        }
      }
    }
    return found;
  }

  /** How many addresses the two banks spell for a key, its own included. */
  public int candidates(long high, long low, int length) {
    long hash = Prefixes.hash(seed, high, low, length);
    // No slot holds a key of this length, so the walk does not stop early.
    int absent = 200;
    return Answer.offChipAccesses(
        walk(banks.active, banks.slots, hash, 0, 0, high, low, absent)
            + walk(banks.peer, banks.slots, hash, 0, 0, high, low, absent));
  }

  @Override
  protected int announce(long high, long low, int length, int value) {
    int address = addressIn(locate(banks, high, low, length));
    if (address != NONE) {
      int old = banks.slots.value(address);
      banks.slots.write(address, high, low, length, value);
      return answerOf(old);
    }
    if (window == 0) {
      openWindow();
    }
    insert(banks, high, low, length, value);
    return NONE;
  }

  @Override
  protected int withdraw(long high, long low, int length) {
    int address = addressIn(locate(banks, high, low, length));
    if (address == NONE) {
      return NONE;
    }
    int old = banks.slots.value(address);
    banks.slots.write(address, high, low, length, DEAD);
    return answerOf(old);
  }

  private void insert(Banks into, long high, long low, int length, int value) {
    int address = free.nextSetBit(nextFree);
    nextFree = address + 1;
    free.clear(address);
    inActiveBank.set(address);
    window--;
    into.slots.write(address, high, low, length, value);
    into.active.add(Prefixes.hash(seed, high, low, length), address);
  }

  /** Each bank gets half of the spare slots in turn, so that a switch is paid for by many keys. */
  private void openWindow() {
    int spare = capacity() - size();
    if (spare < capacity() / 8 + 2) {
      rebuild(Math.addExact(size(), size() / 2 + 8));
      return;
    }
    do {
      switchBanks();
    } while (free.cardinality() < spare / 2);
    window = spare / 2;
  }

  private void switchBanks() {
    Banks old = banks;
    Bank clean = new Bank(capacity(), digitBits, hashes);
    BitSet moved = new BitSet(capacity());
    for (int address = 0, end = capacity(); address < end; address++) {
      if (free.get(address) || inActiveBank.get(address)) {
        continue;
      }
      if (old.slots.value(address) == DEAD) {
        old.slots.clear(address);
        free.set(address);
      } else {
        int at = address;
        old.slots.visit(
            at,
            (high, low, length, value) -> clean.add(Prefixes.hash(seed, high, low, length), at));
        moved.set(at);
      }
    }
    inActiveBank = moved;
    nextFree = 0;
    switches++;
    banks = new Banks(old.slots, clean, old.active);
  }

  private void rebuild(int capacity) {
    Banks fresh =
        new Banks(
            new Slots(settings.addressBits(), capacity),
            new Bank(capacity, digitBits, hashes),
            new Bank(capacity, digitBits, hashes));
    free = new BitSet(capacity);
    free.set(0, capacity);
    inActiveBank = new BitSet(capacity);
    nextFree = 0;
    window = capacity;
    if (banks != null) {
      banks.slots.forEach(
          (high, low, length, value) -> {
            if (value != DEAD) {
              insert(fresh, high, low, length, value);
            }
          });
    }
    banks = fresh;
  }

  /** The slots off the chip. */
  public int capacity() {
    return banks.slots.count();
  }

  /** The two banks of a table with this many slots. */
  public static long onChipBits(int capacity, int base, int precision) {
    return 2 * Bank.bits(capacity, Integer.numberOfTrailingZeros(base), precision);
  }

  /** How often the banks have changed places. */
  public long bankSwitches() {
    return switches;
  }

  @Override
  public void compact() {
    boolean fitted = capacity() - free.cardinality() == size() && free.cardinality() <= size() / 4;
    if (!fitted) {
      rebuild(Prefixes.withRoom(size()));
    }
  }

  @Override
  public Footprint footprint() {
    long bank = Bank.bits(capacity(), digitBits, hashes);
    long slots = (long) capacity() * Slots.entryBits(settings.addressBits());
    // A switch fills a third bank before it drops one.
    return new Footprint(2 * bank, slots, (bank + 2L * capacity()) / Byte.SIZE);
  }
}
