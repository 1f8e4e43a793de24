package io.bloomgate.lab.route;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;

import io.bloomgate.lab.generate.Route;
import io.bloomgate.lab.generate.RouteGenerator;
import io.bloomgate.lab.generate.Update;
import io.bloomgate.rules.files.routes.RouteReader;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * A routing table and the updates that follow it, with seeded next hops.
 *
 * @param table the routes at the start
 * @param updates announcements, each with a next hop drawn anew, and withdrawals
 */
public record RouteHistory(RouteList table, RouteList updates) {
  private static final int NEXT_HOPS = 64;

  /** The RIPE RIS table of a family, in a folder of data sets. */
  public static String tableFile(boolean ipv6) {
    return "routes/ris_as3333_20260511_ipv" + (ipv6 ? 6 : 4) + ".txt.gz";
  }

  /** The updates that follow it. */
  public static String updatesFile(boolean ipv6) {
    return "bgp-updates/ris_as3333_20260511_ipv" + (ipv6 ? 6 : 4) + "_updates.txt.gz";
  }

  public static RouteHistory read(
      boolean ipv6, Path table, Path updates, long seed, Consumer<String> warnings) {
    SplittableRandom random = new SplittableRandom(seed);
    return new RouteHistory(
        read(ipv6, table, NEXT_HOPS, random, warnings),
        read(ipv6, updates, NEXT_HOPS, random, warnings));
  }

  /** A file's records of one family, with evenly drawn next hops in place of its own. */
  public static RouteList read(
      boolean ipv6, Path file, int nextHops, SplittableRandom random, Consumer<String> warnings) {
    RouteList routes = new RouteList(ipv6);
    try (RouteReader reader = RouteReader.open(file, warnings)) {
      while (reader.next()) {
        if (reader.isIpv6() == ipv6) {
          int value = reader.isWithdrawal() ? NONE : random.nextInt(nextHops);
          routes.add(reader.high(), reader.low(), reader.length(), value);
        }
      }
    }
    return routes;
  }

  /** A generated table of this size, and half as many updates. */
  public static RouteHistory generate(boolean ipv6, int prefixes, long seed) {
    RouteGenerator generator = new RouteGenerator(seed, ipv6);
    List<Route> routes = generator.table(prefixes, NEXT_HOPS);
    SplittableRandom random = new SplittableRandom(seed);
    RouteList updates = new RouteList(ipv6);
    for (Update update : generator.updates(routes, prefixes / 2, NEXT_HOPS)) {
      Route route = update.route();
      int value = update.withdrawn() ? NONE : random.nextInt(NEXT_HOPS);
      updates.add(route.high(), route.low(), route.length(), value);
    }
    return new RouteHistory(listOf(ipv6, routes, NEXT_HOPS, random), updates);
  }

  /** Generated routes, with evenly drawn next hops in place of their own. */
  public static RouteList listOf(
      boolean ipv6, List<Route> routes, int nextHops, SplittableRandom random) {
    RouteList list = new RouteList(ipv6);
    routes.forEach(r -> list.add(r.high(), r.low(), r.length(), random.nextInt(nextHops)));
    return list;
  }

  public String family() {
    return table.isIpv6() ? "IPv6" : "IPv4";
  }
}
