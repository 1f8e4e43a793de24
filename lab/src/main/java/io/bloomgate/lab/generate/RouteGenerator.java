package io.bloomgate.lab.generate;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Routing tables shaped like the Internet's: its mix of lengths, prefixes that cluster and nest in
 * allocated blocks, and blocks that mostly share a next hop, of which a few take most routes.
 */
public final class RouteGenerator {
  /** The most routes in a table, some times more than the Internet has. */
  public static final int MAX_ROUTES = 5_000_000;

  private static final int[] IPV4_LENGTHS = {12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24};
  private static final Weighted IPV4_SHARES =
      new Weighted(0.03, 0.06, 0.12, 0.2, 1.4, 0.8, 1.4, 2.5, 4.5, 5.2, 11, 10.5, 62);
  private static final int[] IPV6_LENGTHS = {29, 32, 33, 34, 36, 38, 40, 42, 44, 45, 46, 47, 48};
  private static final Weighted IPV6_SHARES =
      new Weighted(2.3, 11, 2, 2, 4, 1, 9.5, 1.5, 10, 1.5, 3, 3.5, 46);

  /** The first 16 bits of the registries' IPv6 space. */
  private static final int[] IPV6_LEADS =
      IntStream.concat(
              IntStream.of(0x2001, 0x2001, 0x2001, 0x2620, 0x2c0f),
              IntStream.of(0x2400, 0x2600, 0x2800, 0x2a00, 0x2a08)
                  .flatMap(first -> IntStream.range(first, first + 8)))
          .toArray();

  private static final double ROUTES_PER_BLOCK = 8;
  private static final double SAME_HOP_AS_BLOCK = 0.8;
  private static final double WITHDRAWALS = 0.10;
  private static final double NEW_PREFIXES = 0.01;

  private final SplittableRandom random;
  private final boolean ipv6;
  private long block;
  private int blockHop = -1;

  public RouteGenerator(long seed, boolean ipv6) {
    random = new SplittableRandom(seed);
    this.ipv6 = ipv6;
  }

  /** Distinct prefixes, with next hops from 0 to {@code nextHops - 1}. */
  public List<Route> table(int count, int nextHops) {
    if (count > MAX_ROUTES) {
      throw new IllegalArgumentException("a table has at most " + MAX_ROUTES + " routes");
    }
    Zipf hops = new Zipf(nextHops, 1, random);
    Set<Route> seen = new HashSet<>();
    List<Route> table = new ArrayList<>();
    while (table.size() < count) {
      Route route = next(hops);
      if (seen.add(route.via(0))) {
        table.add(route);
      }
    }
    return table;
  }

  private Route next(Zipf hops) {
    if (blockHop < 0 || random.nextDouble() * ROUTES_PER_BLOCK < 1) {
      block = randomAddress();
      blockHop = hops.next(random);
    }
    long bits = block ^ random.nextLong() >>> (ipv6 ? 32 : 16);
    int hop = random.nextDouble() < SAME_HOP_AS_BLOCK ? blockHop : hops.next(random);
    return Route.ofLeadingBits(ipv6, bits, randomLength(), hop);
  }

  /** A prefix that belongs to no block. */
  Route scattered() {
    return Route.ofLeadingBits(ipv6, randomAddress(), randomLength(), 0);
  }

  private int randomLength() {
    return ipv6 ? IPV6_LENGTHS[IPV6_SHARES.next(random)] : IPV4_LENGTHS[IPV4_SHARES.next(random)];
  }

  /** The leading bits of a unicast address; of IPv4, one outside 10/8 and 127/8. */
  private long randomAddress() {
    if (ipv6) {
      return (long) IPV6_LEADS[random.nextInt(IPV6_LEADS.length)] << 48 | random.nextLong() >>> 16;
    }
    long first;
    do {
      first = random.nextInt(1, 224);
    } while (first == 10 || first == 127);
    return first << 56 | random.nextLong() >>> 8;
  }

  /**
   * Updates that follow a table. A tenth are withdrawals, and nearly as many bring a withdrawn
   * prefix back; a hundredth are new prefixes, and the rest announce one that is there.
   */
  public List<Update> updates(List<Route> table, int count, int nextHops) {
    Zipf hops = new Zipf(nextHops, 1, random);
    List<Route> present = new ArrayList<>(table);
    List<Route> withdrawn = new ArrayList<>();
    Set<Route> known = new HashSet<>();
    table.forEach(route -> known.add(route.via(0)));
    List<Update> updates = new ArrayList<>();
    while (updates.size() < count) {
      double draw = random.nextDouble();
      if (present.isEmpty() || draw < NEW_PREFIXES) {
        Route route = next(hops);
        if (known.add(route.via(0))) {
          present.add(route);
          updates.add(new Update(route, false));
        }
      } else if (draw < NEW_PREFIXES + WITHDRAWALS) {
        updates.add(new Update(moveOne(present, withdrawn), true));
      } else if (draw < 2 * WITHDRAWALS && !withdrawn.isEmpty()) {
        updates.add(new Update(moveOne(withdrawn, present), false));
      } else {
        int index = random.nextInt(present.size());
        present.set(index, present.get(index).via(hops.next(random)));
        updates.add(new Update(present.get(index), false));
      }
    }
    return updates;
  }

  private Route moveOne(List<Route> from, List<Route> to) {
    int index = random.nextInt(from.size());
    to.add(from.set(index, from.getLast()));
    from.removeLast();
    return to.getLast();
  }
}
