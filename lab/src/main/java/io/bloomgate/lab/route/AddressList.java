package io.bloomgate.lab.route;

import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.lookup.RouteTable;
import java.util.SplittableRandom;

/** Up to a fixed number of addresses of one family, first bit first. */
public final class AddressList {
  final long[] highs;
  final long[] lows;
  private int size;

  public AddressList(int capacity) {
    highs = new long[capacity];
    lows = new long[capacity];
  }

  void add(long high, long low) {
    highs[size] = high;
    lows[size++] = low;
  }

  /** Adds a random address inside a random prefix of a list, widened by some bits. */
  public void addWithin(RouteList routes, int widenedBy, SplittableRandom random) {
    int route = random.nextInt(routes.size());
    int length = Math.max(0, routes.length(route) - widenedBy);
    long high = random.nextLong();
    long low = random.nextLong();
    high ^= Prefixes.high(high ^ routes.high(route), length);
    low ^= Prefixes.low(low ^ routes.low(route), length);
    add(Prefixes.high(high, routes.addressBits()), Prefixes.low(low, routes.addressBits()));
  }

  /** Searches for the addresses from one index up to another, and stores each answer at its own. */
  public void search(RouteTable table, int from, int to, long[] answers) {
    for (int i = from; i < to; i++) {
      answers[i] = table.search(highs[i], lows[i]);
    }
  }

  public int size() {
    return size;
  }

  void clear() {
    size = 0;
  }
}
