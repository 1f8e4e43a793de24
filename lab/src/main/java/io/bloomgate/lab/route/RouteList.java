package io.bloomgate.lab.route;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;

import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.PrefixTable;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Routes or updates of one family, in order, as the engines take them: first bit first. A
 * withdrawal has no value.
 */
public final class RouteList {
  private final boolean ipv6;
  private long[] highs = new long[16];
  private long[] lows = new long[16];
  private int[] lengths = new int[16];
  private int[] values = new int[16];
  private int size;

  public RouteList(boolean ipv6) {
    this.ipv6 = ipv6;
  }

  /** Adds a prefix as files and generators give it, with an IPv4 address at the low end. */
  public void add(long high, long low, int length, int value) {
    append(ipv6 ? high : low << 32, ipv6 ? low : 0, length, value);
  }

  private void append(long high, long low, int length, int value) {
    if (size == highs.length) {
      int room = size + size / 2;
      highs = Arrays.copyOf(highs, room);
      lows = Arrays.copyOf(lows, room);
      lengths = Arrays.copyOf(lengths, room);
      values = Arrays.copyOf(values, room);
    }
    highs[size] = high;
    lows[size] = low;
    lengths[size] = length;
    values[size++] = value;
  }

  /** About evenly chosen records, exactly this many or all there are, in their order. */
  public RouteList sample(int count, SplittableRandom random) {
    RouteList chosen = new RouteList(ipv6);
    for (int i = 0; i < size; i++) {
      if (random.nextInt(size - i) < count - chosen.size) {
        chosen.append(highs[i], lows[i], lengths[i], values[i]);
      }
    }
    return chosen;
  }

  /** Carries a record out on a table, and returns the value that its prefix had there. */
  public int apply(int index, PrefixTable table) {
    return isWithdrawal(index)
        ? table.remove(highs[index], lows[index], lengths[index])
        : table.put(highs[index], lows[index], lengths[index], values[index]);
  }

  /** Fills an empty table and fits it. Of records with one prefix, the first holds. */
  public <T extends PrefixTable> T loadInto(T table) {
    for (int i = 0; i < size; i++) {
      int earlier = apply(i, table);
      if (earlier != NONE && earlier != values[i]) {
        table.put(highs[i], lows[i], lengths[i], earlier);
      }
    }
    table.compact();
    return table;
  }

  /** Settings for a table that will hold these routes. */
  public LookupSettings settings(long seed) {
    return new LookupSettings(
        addressBits(), Math.min(size, LookupSettings.MAX_EXPECTED_SIZE), seed);
  }

  public boolean isIpv6() {
    return ipv6;
  }

  public int addressBits() {
    return ipv6 ? 128 : 32;
  }

  public int size() {
    return size;
  }

  public long high(int index) {
    return highs[index];
  }

  public long low(int index) {
    return lows[index];
  }

  public int length(int index) {
    return lengths[index];
  }

  public int value(int index) {
    return values[index];
  }

  public boolean isWithdrawal(int index) {
    return values[index] == NONE;
  }
}
