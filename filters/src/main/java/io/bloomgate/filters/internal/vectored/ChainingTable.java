package io.bloomgate.filters.internal.vectored;

import io.bloomgate.filters.internal.bloom.FilteredBuckets;
import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.AbstractPrefixTable;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Lengths;
import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;

/**
 * BF-chaining with precomputation (Mun and Lim, as Byun, Li and Lim describe it). Every node of the
 * binary trie is in one filter and one hash table, and a node that is no route stores its nearest
 * route's value. A search walks down the filter to the first negative, then up the table to the
 * first node that is really there.
 */
public final class ChainingTable extends AbstractPrefixTable implements RouteTable {
  private final FilteredBuckets nodes;
  private final Lengths lengths;

  public ChainingTable(LookupSettings settings, KeyFilter.Maker filter) {
    super(settings);
    nodes = new FilteredBuckets(settings, 2 * settings.expectedSize(), filter);
    lengths = new Lengths(settings.addressBits());
    nodes.put(0, 0, 0, inherited(NONE));
  }

  @Override
  public long search(long high, long low) {
    int[] tried = lengths.longestFirst();
    long cost = 0;
    int deepest = tried.length;
    while (deepest > 0) {
      int length = tried[deepest - 1];
      long probe = nodes.probe(Prefixes.high(high, length), Prefixes.low(low, length), length);
      cost += Cost.of(probe);
      if (!Cost.isPositive(probe)) {
        break;
      }
      deepest--;
    }
    for (; deepest < tried.length; deepest++) {
      int length = tried[deepest];
      long node = nodes.read(Prefixes.high(high, length), Prefixes.low(low, length), length);
      cost += Cost.of(node);
      if (Cost.isPositive(node)) {
        return cost + Cost.found(answerOf(Answer.value(node)));
      }
    }
    return cost;
  }

  @Override
  protected int announce(long high, long low, int length, int value) {
    int depth = length;
    int deepest = stored(high, low, depth);
    while (deepest == NONE) {
      deepest = stored(high, low, --depth);
    }
    for (int missing = depth + 1; missing < length; missing++) {
      nodes.put(
          Prefixes.high(high, missing),
          Prefixes.low(low, missing),
          missing,
          inherited(answerOf(deepest)));
    }
    int old = nodes.put(high, low, length, value);
    if (old != NONE && answerOf(old) != value) {
      handDown(high, low, length, inherited(value));
    }
    if (isRoute(old)) {
      return old;
    }
    lengths.add(length);
    return NONE;
  }

  @Override
  protected int withdraw(long high, long low, int length) {
    int old = stored(high, low, length);
    if (!isRoute(old)) {
      return NONE;
    }
    int fromParent = inherited(length == 0 ? NONE : answerOf(stored(high, low, length - 1)));
    nodes.put(high, low, length, fromParent);
    handDown(high, low, length, fromParent);
    lengths.remove(length);
    for (int depth = length; depth > 0 && isDeadEnd(high, low, depth); depth--) {
      nodes.remove(Prefixes.high(high, depth), Prefixes.low(low, depth), depth);
    }
    return old;
  }

  private boolean isDeadEnd(long high, long low, int depth) {
    if (isRoute(stored(high, low, depth))) {
      return false;
    }
    return depth == settings.addressBits()
        || (stored(high, low, depth + 1) == NONE
            && stored(high ^ highBit(depth), low ^ lowBit(depth), depth + 1) == NONE);
  }

  /** Stores a value in the nodes below one, as far down as the next routes. */
  private void handDown(long high, long low, int depth, int value) {
    for (int side = 0; side < 2 && depth < settings.addressBits(); side++) {
      long childHigh = high | side * highBit(depth);
      long childLow = low | side * lowBit(depth);
      int child = nodes.get(childHigh, childLow, depth + 1);
      if (child != NONE && !isRoute(child)) {
        nodes.put(childHigh, childLow, depth + 1, value);
        handDown(childHigh, childLow, depth + 1, value);
      }
    }
  }

  private int stored(long high, long low, int depth) {
    return nodes.get(Prefixes.high(high, depth), Prefixes.low(low, depth), depth);
  }

  private static long highBit(int index) {
    return index < 64 ? Long.MIN_VALUE >>> index : 0;
  }

  private static long lowBit(int index) {
    return index < 64 ? 0 : Long.MIN_VALUE >>> (index - 64);
  }

  /** The nodes of the binary trie. */
  public int nodes() {
    return nodes.size();
  }

  @Override
  public void compact() {
    nodes.compact();
  }

  @Override
  public Footprint footprint() {
    return nodes.footprint().plus(new Footprint(lengths.bits(), 0, 0));
  }
}
