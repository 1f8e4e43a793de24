package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.files.acl.Dialect.Trait;
import io.bloomgate.rules.files.acl.ObjectGroups.Kind;
import io.bloomgate.rules.files.columns.IcmpMessage;
import io.bloomgate.rules.files.columns.ServiceNames;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.BitSet;
import java.util.Map;
import java.util.Set;

/** Reads an entry's protocol, ports and ICMP message, or the groups that stand for them. */
final class ServiceParser {
  private static final int PORTS = PortRange.MAX_PORT + 1;
  private static final Set<String> OPERATORS = Set.of("eq", "neq", "gt", "lt", "range");

  /** A switch steps over these headers, and matches the protocol behind them. */
  private static final Set<Integer> IPV6_EXTENSION_HEADERS = Set.of(0, 43, 44, 51, 60);

  private final Dialect dialect;
  private final ObjectGroups groups;

  ServiceParser(Dialect dialect, ObjectGroups groups) {
    this.dialect = dialect;
    this.groups = groups;
  }

  /** Reads a protocol, or a group of protocols with their ports. */
  Packets readProtocol(Tokens words, boolean ipv6List) {
    if (words.accept("object", "object-group")) {
      return groups.packets(
          words.takeName("the group's name"),
          Kind.SERVICES,
          "IPv6 " + ipv6List,
          member -> readService(member, ipv6List));
    }
    EntryParser.refuseUnsupported(words);
    String word = words.take("the protocol");
    if (word.matches("ip|ipv4|ipv6") || (word.equals("0") && !ipv6List)) {
      return Packets.ALL;
    } else if (word.equals("tcp-udp")) {
      return Packets.exact(Field.IP_PROTO, IpProtocol.TCP)
          .or(Packets.exact(Field.IP_PROTO, IpProtocol.UDP));
    }
    // An ASA has these two names for ESP and GRE.
    String name = word.equals("ipsec") ? "esp" : word.equals("pptp") ? "gre" : word;
    int protocol =
        named(
            ServiceNames.PROTOCOLS,
            ipv6List && name.equals("icmp") ? "icmpv6" : name,
            "protocol",
            8);
    Packets packets = Packets.exact(Field.IP_PROTO, protocol);
    if (dialect.has(Trait.BOTH_FAMILIES) && !ipv6List && isIcmp(protocol)) {
      return packets.and(protocol == IpProtocol.ICMP ? Packets.IPV4 : Packets.IPV6);
    }
    return packets;
  }

  private static boolean isIcmp(long protocol) {
    return protocol == IpProtocol.ICMP || protocol == IpProtocol.ICMPV6;
  }

  /** Refuses an entry whose IPv6 packets no switch can tell. */
  static void refuseExtensionHeaders(Packets entry) {
    boolean fine =
        entry.and(Packets.IPV6).regions().stream()
            .map(region -> region.match().term(Field.IP_PROTO))
            .noneMatch(term -> term.isExact() && IPV6_EXTENSION_HEADERS.contains((int) term.low()));
    if (!fine) {
      throw new UnsupportedRuleException(
          "in IPv6 that protocol is an extension header, which switches step over and cannot match");
    }
  }

  /** A member of a group, such as {@code tcp source gt 1023 destination eq 80}. */
  private Packets readService(Tokens words, boolean ipv6List) {
    Packets service = readProtocol(words, ipv6List);
    if (words.accept("source")) {
      service = readPorts(words, service, true);
    }
    words.accept("destination");
    service = words.atEnd() ? service : readIcmpMessage(words, service);
    return words.atEnd() || OPERATORS.contains(words.peek())
        ? readPorts(words, service, false)
        : withPorts(service, Packets.ports(readList(words), false));
  }

  /** Narrows a service by the ports that come next, if any do. */
  Packets readPorts(Tokens words, Packets service, boolean source) {
    boolean grouped =
        words.peek().matches("portgroup|port-group")
            || (words.peek().equals("object-group")
                && groups.kindOf(words.nameAhead(1)) == Kind.PORTS);
    if (grouped) {
      words.take("");
      return withPorts(
          service,
          groups.packets(
              words.takeName("the group's name"),
              Kind.PORTS,
              "source " + source,
              member -> readOperator(member, source)));
    }
    // After the source, an ASA may show a range of addresses.
    boolean addresses = words.peek().equals("range") && words.nameAhead(1).matches(".*[.:].*");
    if (!OPERATORS.contains(words.peek()) || addresses) {
      return service;
    }
    if (!service.allHave(Field.IP_PROTO, IpProtocol::hasPorts)) {
      throw new InputException("'" + words.peek() + "' needs tcp, udp or sctp");
    }
    return service.and(readOperator(words, source));
  }

  private static Packets withPorts(Packets service, Packets ports) {
    if (!service.allHave(Field.IP_PROTO, IpProtocol::hasPorts)) {
      throw new InputException("ports need tcp, udp or sctp");
    }
    return service.and(ports);
  }

  private Packets readOperator(Tokens words, boolean source) {
    String operator = words.take("the port");
    BitSet ports = new BitSet();
    switch (operator) {
      case "eq" -> ports = readList(words);
      case "neq" -> {
        ports = readList(words);
        ports.flip(0, PORTS);
      }
      case "gt" -> add(ports, new PortRange(readPort(words) + 1, PortRange.MAX_PORT));
      case "lt" -> add(ports, new PortRange(0, readPort(words) - 1));
      case "range" -> add(ports, new PortRange(readPort(words), readPort(words)));
      default ->
          throw new InputException(
              "expected eq, neq, gt, lt or range, not " + Words.quote(operator));
    }
    return Packets.ports(ports, source);
  }

  private static void add(BitSet ports, PortRange range) {
    ports.set(range.first(), range.last() + 1);
  }

  private BitSet readList(Tokens words) {
    BitSet ports = new BitSet();
    do {
      ports.set(readPort(words));
    } while (words.atNumber() || dialect.port(words.peek()) != null);
    return ports;
  }

  private int readPort(Tokens words) {
    Integer named = dialect.port(words.peek());
    if (named == null) {
      EntryParser.refuseUnsupported(words);
    }
    String word = words.take("the port");
    return named == null ? named(Map.of(), word, "port", 16) : named;
  }

  /** Narrows a service by the ICMP message that comes next, if it is ICMP and one does. */
  Packets readIcmpMessage(Tokens words, Packets service) {
    boolean ipv6 = service.allHave(Field.IP_PROTO, protocol -> protocol == IpProtocol.ICMPV6);
    if (!ipv6 && !service.allHave(Field.IP_PROTO, protocol -> protocol == IpProtocol.ICMP)) {
      return service;
    }
    Packets messages;
    if (words.accept("object-group")) {
      messages =
          groups.packets(
              words.takeName("the group's name"),
              Kind.ICMP_MESSAGES,
              "IPv6 " + ipv6,
              member -> readMessage(member, ipv6));
    } else if (words.atNumber()
        || (namesOf(ipv6).containsKey(words.peek()) && !isHopLimit(words))) {
      messages = readMessage(words, ipv6);
    } else {
      return service;
    }
    return service.and(ipv6 ? Packets.IPV6 : Packets.IPV4).and(messages);
  }

  /** Arista's test of the hop limit, which shares its name with a message. */
  private static boolean isHopLimit(Tokens words) {
    return words.peek().equals("hop-limit") && OPERATORS.contains(words.nameAhead(1));
  }

  private static Map<String, IcmpMessage> namesOf(boolean ipv6) {
    return ipv6 ? Names.ICMPV6_MESSAGES : Names.ICMP_MESSAGES;
  }

  private static Packets readMessage(Tokens words, boolean ipv6) {
    String word = words.take("the ICMP message");
    IcmpMessage message = namesOf(ipv6).get(word);
    int type = message == null ? named(Map.of(), word, "ICMP type", 8) : message.type();
    int code = message == null ? IcmpMessage.ANY_CODE : message.code();
    if (code == IcmpMessage.ANY_CODE && words.atNumber()) {
      code = named(Map.of(), words.take(""), "ICMP code", 8);
    }
    return Packets.icmp(new IcmpMessage(type, code), ipv6);
  }

  /** A name from a table, or a number of at most so many bits. */
  static int named(Map<String, Integer> names, String word, String what, int bits) {
    if (names.containsKey(word)) {
      return names.get(word);
    }
    if (!Character.isDigit(word.charAt(0))) {
      throw new InputException("unknown " + what + " " + Words.quote(word));
    }
    return (int) Words.number("the " + what, word, bits);
  }
}
