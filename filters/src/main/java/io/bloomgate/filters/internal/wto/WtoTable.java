package io.bloomgate.filters.internal.wto;

import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.AbstractPrefixTable;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.PrefixTree;
import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;

/**
 * Parallel Bloom filters that never delete (Yang et al., "Towards practical use of Bloom Filter
 * based IP lookup in operational network"). A withdrawn prefix stays, and answers with its nearest
 * live ancestor's value, or with "no route" if it has none.
 *
 * <p>So every change to a prefix, an announcement too, must reach the withdrawn prefixes that
 * inherit from it. A small tree of just those finds them. When they pass an eighth of the table,
 * new levels are built without them, beside the old ones, which go on answering.
 */
public final class WtoTable extends AbstractPrefixTable implements RouteTable {
  private volatile Levels levels;
  private PrefixTree withdrawn = new PrefixTree();
  private long dominoWrites;

  public WtoTable(LookupSettings settings, KeyFilter.Maker filters) {
    super(settings);
    levels = new Levels(settings, filters);
  }

  @Override
  public long search(long high, long low) {
    long result = levels.search(high, low);
    return Cost.of(result) + Cost.found(answerOf(Answer.value(result)));
  }

  @Override
  protected int announce(long high, long low, int length, int value) {
    int old = levels.put(high, low, length, value);
    if (old != NONE && !isRoute(old)) {
      withdrawn.remove(high, low, length);
    }
    if (old != value) {
      handDown(high, low, length, value);
    }
    return isRoute(old) ? old : NONE;
  }

  @Override
  protected int withdraw(long high, long low, int length) {
    int old = levels.get(high, low, length);
    if (!isRoute(old)) {
      return NONE;
    }
    int ancestor = levels.longest(high, low, 0, length - 1, AbstractPrefixTable::isRoute);
    levels.put(high, low, length, inherited(ancestor));
    handDown(high, low, length, ancestor);
    withdrawn.put(high, low, length, 0);
    if (withdrawn.size() > size() / 8 + 32) {
      compact();
    }
    return old;
  }

  /** Gives a value to the withdrawn prefixes inside one that have no live prefix between. */
  private void handDown(long high, long low, int length, int value) {
    withdrawn.forEachChild(
        high,
        low,
        length,
        (childHigh, childLow, childLength, unused) -> {
          int between =
              levels.longest(
                  childHigh, childLow, length + 1, childLength - 1, AbstractPrefixTable::isRoute);
          if (between == NONE) {
            levels.put(childHigh, childLow, childLength, inherited(value));
            dominoWrites++;
            handDown(childHigh, childLow, childLength, value);
          }
        });
  }

  @Override
  public void compact() {
    levels = levels.keeping(AbstractPrefixTable::isRoute);
    withdrawn = new PrefixTree();
  }

  /** The withdrawn prefixes that are still stored. */
  public int withdrawnPrefixes() {
    return withdrawn.size();
  }

  /** Off-chip writes so far to withdrawn prefixes below the one that changed. */
  public long dominoWrites() {
    return dominoWrites;
  }

  @Override
  public Footprint footprint() {
    return levels.footprint().plus(new Footprint(0, 0, withdrawn.bytes()));
  }
}
