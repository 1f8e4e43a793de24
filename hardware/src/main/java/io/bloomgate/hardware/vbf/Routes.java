package io.bloomgate.hardware.vbf;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.routes.RouteReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The IPv4 routes of a file, with their next hops numbered from 1. */
public final class Routes {
  private static final int MOST_ROUTES = 2_000_000;

  final Map<Prefix, Integer> hops = new LinkedHashMap<>();

  /** By their lines in {@code next-hops.txt}, which {@code print.awk} describes. */
  final Map<String, Integer> numbers = new LinkedHashMap<>();

  private final List<Rule> rules = new ArrayList<>();
  private int repeats;

  /**
   * Reads a routing table. Of routes with one prefix, the first holds.
   *
   * @throws InputException if it cannot be read, or has no IPv4 route or too many
   */
  public Routes(Path file, Consumer<String> warnings) {
    long ipv6 = 0;
    try (RouteReader reader = RouteReader.open(file, warnings)) {
      while (reader.next()) {
        if (reader.isWithdrawal()) {
          throw reader.error("a routing table holds no withdrawals");
        } else if (reader.isIpv6()) {
          ipv6++;
        } else {
          add(reader);
        }
      }
    }
    if (hops.isEmpty()) {
      throw new InputException(file + " has no IPv4 route, and vbf's circuit takes no other");
    }
    if (repeats > 0) {
      warnings.accept(
          file + ": routes that repeat a prefix: " + repeats + "; the first of each holds");
    }
    if (ipv6 > 0) {
      warnings.accept(file + ": IPv6 routes, which vbf's circuit leaves out: " + ipv6);
    }
  }

  private void add(RouteReader record) {
    Prefix prefix = Prefix.around(record.low(), record.length());
    if (hops.containsKey(prefix)) {
      repeats++;
      return;
    }
    if (hops.size() == MOST_ROUTES) {
      throw record.error("a circuit takes at most " + MOST_ROUTES + " routes");
    }
    String line = record.nextHop() == null ? "/" + record.length() : "=" + record.nextHop();
    numbers.putIfAbsent(line, numbers.size() + 1);
    hops.put(prefix, numbers.get(line));
    rules.add(Rule.of("route " + hops.size(), record.length(), record.match(), Policy.FORWARD));
  }

  /** The routes as rules, from which traffic can be generated. */
  public Policy asPolicy() {
    return new Policy(rules, List.of());
  }
}
