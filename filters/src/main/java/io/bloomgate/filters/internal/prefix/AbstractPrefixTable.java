package io.bloomgate.filters.internal.prefix;

import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.PrefixTable;

/** Checks and counts changes, so that a table sees only sound prefixes with no stray bits. */
public abstract class AbstractPrefixTable implements PrefixTable {
  /** Marks a stored value as borrowed from a shorter prefix. */
  private static final int INHERITED = 1 << 23;

  protected final LookupSettings settings;
  private int size;

  protected AbstractPrefixTable(LookupSettings settings) {
    this.settings = settings;
  }

  @Override
  public final int put(long high, long low, int length, int value) {
    checkLength(length);
    if (value < 0 || value > MAX_VALUE) {
      throw new IllegalArgumentException("a value is 0 to " + MAX_VALUE + ", not " + value);
    }
    int old = announce(Prefixes.high(high, length), Prefixes.low(low, length), length, value);
    size += old == NONE ? 1 : 0;
    return old;
  }

  @Override
  public final int remove(long high, long low, int length) {
    checkLength(length);
    int old = withdraw(Prefixes.high(high, length), Prefixes.low(low, length), length);
    size -= old == NONE ? 0 : 1;
    return old;
  }

  @Override
  public final int size() {
    return size;
  }

  private void checkLength(int length) {
    if (length < 0 || length > settings.addressBits()) {
      throw new IllegalArgumentException(
          "a prefix has 0 to " + settings.addressBits() + " bits, not " + length);
    }
  }

  /** Carries out {@link #put}. The size changes afterwards. */
  protected abstract int announce(long high, long low, int length, int value);

  /** Carries out {@link #remove}. The size changes afterwards. */
  protected abstract int withdraw(long high, long low, int length);

  /** What an entry that is no route stores, to answer with its ancestor's value or with none. */
  protected static int inherited(int value) {
    return INHERITED | (value + 1);
  }

  /** Whether something is stored, and is a route's own value. */
  protected static boolean isRoute(int stored) {
    return stored != NONE && (stored & INHERITED) == 0;
  }

  /** The value with which a stored entry answers, be it its own or inherited. */
  protected static int answerOf(int stored) {
    return stored < INHERITED ? stored : stored - INHERITED - 1;
  }
}
