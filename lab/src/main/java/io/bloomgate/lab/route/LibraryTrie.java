package io.bloomgate.lab.route;

import inet.ipaddr.IPAddress;
import inet.ipaddr.format.util.AssociativeAddressTrie;
import inet.ipaddr.ipv4.IPv4Address;
import inet.ipaddr.ipv4.IPv4AddressAssociativeTrie;
import inet.ipaddr.ipv6.IPv6Address;
import inet.ipaddr.ipv6.IPv6AddressAssociativeTrie;
import io.bloomgate.filters.lookup.PrefixTable;
import java.util.ArrayList;
import java.util.List;

/** The peer: the trie of the IPAddress library. Its address objects are made before it is timed. */
final class LibraryTrie<A extends IPAddress> {
  private interface Maker<A> {
    A make(long high, long low, Integer length);
  }

  private final AssociativeAddressTrie<A, Integer> trie;
  private final List<A> addresses = new ArrayList<>();

  private LibraryTrie(
      AssociativeAddressTrie<A, Integer> trie, Maker<A> maker, RouteList table, AddressList asked) {
    this.trie = trie;
    // Backwards, so that the first of two routes with one prefix holds.
    for (int i = table.size() - 1; i >= 0; i--) {
      trie.put(maker.make(table.high(i), table.low(i), table.length(i)), table.value(i));
    }
    for (int i = 0; i < asked.size(); i++) {
      addresses.add(maker.make(asked.highs[i], asked.lows[i], null));
    }
  }

  static LibraryTrie<?> of(RouteList table, AddressList asked) {
    if (table.isIpv6()) {
      return new LibraryTrie<IPv6Address>(
          new IPv6AddressAssociativeTrie<>(), IPv6Address::new, table, asked);
    }
    return new LibraryTrie<IPv4Address>(
        new IPv4AddressAssociativeTrie<>(),
        (high, low, length) -> new IPv4Address((int) (high >>> 32), length),
        table,
        asked);
  }

  /** Looks every address up, and sums the values. */
  long pass() {
    long sum = 0;
    for (A address : addresses) {
      var node = trie.longestPrefixMatchNode(address);
      sum += node == null ? PrefixTable.NONE : node.getValue();
    }
    return sum;
  }
}
