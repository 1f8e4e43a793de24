package io.bloomgate.lab.route;

import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.lookup.PrefixTable;
import io.bloomgate.rules.files.routes.RouteReader;
import io.bloomgate.rules.text.Addresses;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Numbers the next hops of one family for the engines. A route that has none answers with its own
 * prefix, which its length and the address spell, so all those of one length share a number.
 */
final class NextHops {
  private record NextHop(String name, int length) {}

  private final boolean ipv6;
  private final Map<NextHop, Integer> numbers = new HashMap<>();
  private final List<NextHop> byNumber = new ArrayList<>();

  NextHops(boolean ipv6) {
    this.ipv6 = ipv6;
  }

  /** The number for a reader's current record; none for a withdrawal. */
  int numberOf(RouteReader record) {
    if (record.isWithdrawal()) {
      return PrefixTable.NONE;
    }
    NextHop hop = new NextHop(record.nextHop(), record.nextHop() == null ? record.length() : 0);
    Integer number = numbers.get(hop);
    if (number == null) {
      number = byNumber.size();
      if (number > PrefixTable.MAX_VALUE) {
        throw record.error("there are more than " + number + " different next hops");
      }
      numbers.put(hop, number);
      byNumber.add(hop);
    }
    return number;
  }

  /** Writes the line for an address, given first bit first, and its next hop's number or none. */
  void appendLine(StringBuilder out, long high, long low, int number) {
    appendAddress(out, high, low).append(' ');
    NextHop hop = number == PrefixTable.NONE ? null : byNumber.get(number);
    if (hop == null) {
      out.append('-');
    } else if (hop.name != null) {
      out.append(hop.name);
    } else {
      appendAddress(out, Prefixes.high(high, hop.length), Prefixes.low(low, hop.length));
      out.append('/').append(hop.length);
    }
  }

  private StringBuilder appendAddress(StringBuilder out, long high, long low) {
    return Addresses.append(out, ipv6, ipv6 ? high : 0, ipv6 ? low : high >>> 32);
  }
}
