package io.bloomgate.rules.files.netfilter;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Match.Term;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.TcpFlag;
import io.bloomgate.rules.files.columns.IcmpMessage;
import io.bloomgate.rules.files.columns.ServiceNames;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Reads the matches and the target of an iptables rule. No later fragment meets a port's test. */
final class RuleParser {
  private static final int ANY_PROTOCOL = -1;
  private static final int ANY_ICMP_TYPE = 255;
  private static final String ALL_FLAGS = "FIN,SYN,RST,PSH,ACK,URG";
  private static final Set<String> VERDICTS = Set.of("ACCEPT", "DROP", "REJECT", "RETURN");

  /**
   * A rule.
   *
   * @param packets none if the rule decides nothing
   * @param target a verdict or a chain
   * @param returns false for {@code --goto}
   */
  record Parsed(Packets packets, String target, boolean returns) {}

  private final boolean ipv6;
  private final Chains chains;
  private final IpSets sets;
  private Deque<String> words;
  private int protocol;

  RuleParser(boolean ipv6, Chains chains, IpSets sets) {
    this.ipv6 = ipv6;
    this.chains = chains;
    this.sets = sets;
  }

  Parsed parse(List<String> rule) {
    int jump = Math.max(rule.lastIndexOf("-j"), rule.lastIndexOf("--jump"));
    if (jump >= 0
        && jump + 1 < rule.size()
        && Names.PASSIVE_TARGETS.contains(rule.get(jump + 1))
        && !chains.has(rule.get(jump + 1))) {
      return new Parsed(Packets.NONE, "", true);
    }
    words = new ArrayDeque<>(rule);
    protocol = ANY_PROTOCOL;
    Packets packets = Packets.ALL;
    String target = "";
    boolean returns = true;
    while (!words.isEmpty()) {
      boolean negated = acceptNot();
      String option = value("!");
      negated |= acceptNot();
      switch (option) {
        case "-j", "--jump", "-g", "--goto" -> {
          returns = option.contains("j");
          target = target(value(option), returns);
        }
        case "-m", "--match" -> checkModule(value(option));
        case "--comment", "--reject-with" -> value(option);
        case "-c", "--set-counters" -> {
          Words.number("the count of packets", value(option), 64);
          Words.number("the count of bytes", value(option), 64);
        }
        default -> packets = packets.and(match(option, negated));
      }
    }
    return new Parsed(
        target.isEmpty() ? Packets.NONE : packets.withHeaderPresent(), target, returns);
  }

  private boolean acceptNot() {
    boolean found = "!".equals(words.peek());
    if (found) {
      words.remove();
    }
    return found;
  }

  private String value(String option) {
    if (words.isEmpty()) {
      throw new InputException(option + " needs a value");
    }
    return words.remove();
  }

  private String target(String name, boolean mayBeVerdict) {
    if (mayBeVerdict && VERDICTS.contains(name)) {
      return name;
    }
    if (Names.OTHER_TARGETS.contains(name) && !chains.has(name)) {
      throw new UnsupportedRuleException("a rule cannot have the target " + name);
    }
    return chains.named(name).name();
  }

  private static void checkModule(String name) {
    if (Names.OTHER_MATCHES.contains(name)) {
      throw new UnsupportedRuleException("a rule cannot express -m " + name);
    } else if (!Names.READ_MATCHES.contains(name)) {
      throw new InputException("unknown match " + Words.quote(name));
    }
  }

  private Packets match(String option, boolean negated) {
    return switch (option) {
      case "-s", "--source", "--src" -> addresses(value(option), true, negated);
      case "-d", "--destination", "--dst" -> addresses(value(option), false, negated);
      case "--src-range" -> range(value(option), true, negated);
      case "--dst-range" -> range(value(option), false, negated);
      case "-p", "--protocol" -> protocol(value(option).toLowerCase(Locale.ROOT), negated);
      case "--sport", "--sports", "--source-port", "--source-ports" ->
          ports(value(option), true, negated);
      case "--dport", "--dports", "--destination-port", "--destination-ports" ->
          ports(value(option), false, negated);
      case "--ports" -> {
        String list = value(option);
        Packets from = ports(list, true, negated);
        yield negated ? from.and(ports(list, false, true)) : from.or(ports(list, false, false));
      }
      case "--syn" -> flags("FIN,SYN,RST,ACK", "SYN", negated);
      case "--tcp-flags" -> flags(value(option), value(option), negated);
      case "--icmp-type", "--icmpv6-type" -> icmp(value(option).toLowerCase(Locale.ROOT), negated);
      case "-f", "--fragment" -> negated ? Packets.NOT_LATER_FRAGMENTS : Packets.LATER_FRAGMENTS;
      case "--mac-source" -> field("eth_src=" + value(option), negated);
      case "--dscp" -> field("ip,ip_dscp=" + value(option), negated);
      case "--match-set" -> set(value(option), value(option), negated);
      default ->
          throw Names.OTHER_OPTIONS.contains(option)
              ? new UnsupportedRuleException("a rule cannot express " + option)
              : new InputException("unknown option " + Words.quote(option));
    };
  }

  /** The last field of a match in rule text. */
  private static Packets field(String text, boolean negated) {
    Term term = RuleText.parseMatch(text).terms().getLast();
    if (term.field() == Field.ETH_TYPE) {
      return negated ? Packets.NONE : Packets.ALL; // The mask is empty.
    }
    return negated ? Packets.unlike(term) : Packets.like(term);
  }

  private Packets addresses(String list, boolean source, boolean negated) {
    List<Packets> parts = new ArrayList<>();
    for (String address : list.split(",", -1)) {
      if (address.matches("(?i)[a-z][a-z\\d-]*(\\.[a-z][a-z\\d-]*)*")) {
        throw new UnsupportedRuleException(
            "a rule takes an address, not the name " + Words.quote(address));
      }
      String whole = address.equals("0/0") ? (ipv6 ? "::/0" : "0.0.0.0/0") : address;
      parts.add(field((ipv6 ? "ipv6_" : "ipv4_") + (source ? "src=" : "dst=") + whole, negated));
    }
    if (negated && parts.size() > 1) {
      throw new InputException("! takes one address");
    }
    return Packets.union(parts);
  }

  private Packets range(String text, boolean source, boolean negated) {
    String[] ends = text.split("-", 2);
    if (text.contains(":") != ipv6) {
      throw new InputException(Words.quote(text) + " is not of its table's family");
    }
    Packets inside = Packets.range(ends[0], ends[ends.length - 1], source);
    return negated ? outside(inside) : inside;
  }

  /** The packets whose address is in none of some prefixes. */
  private static Packets outside(Packets prefixes) {
    return prefixes.regions().stream()
        .map(region -> region.match().terms().getLast())
        .map(term -> term.field() == Field.ETH_TYPE ? Packets.NONE : Packets.unlike(term))
        .reduce(Packets.ALL, Packets::and);
  }

  private Packets set(String name, String side, boolean negated) {
    if (!side.matches("src|dst")) {
      throw side.matches("(src|dst)(,(src|dst))+")
          ? new UnsupportedRuleException("a rule takes a set of addresses alone")
          : new InputException("expected src or dst, not " + Words.quote(side));
    }
    Packets members =
        sets.packets(name, side.equals("src")).and(ipv6 ? Packets.IPV6 : Packets.IPV4);
    return negated ? outside(members) : members;
  }

  private Packets protocol(String name, boolean negated) {
    if (name.equals("all") || name.equals("0")) {
      return negated ? Packets.NONE : Packets.ALL;
    }
    int number = number(ServiceNames.PROTOCOLS, name, "the protocol", 8);
    protocol = negated ? ANY_PROTOCOL : number;
    return field("ip,ip_proto=" + number, negated);
  }

  /** iptables would read a leading zero as octal, which nobody means. */
  private static int number(Map<String, Integer> names, String text, String what, int bits) {
    if (text.matches("0\\d+")) {
      throw new InputException(what + " must have no leading zero, as in " + Words.quote(text));
    }
    return names.containsKey(text) ? names.get(text) : (int) Words.number(what, text, bits);
  }

  private Packets ports(String list, boolean source, boolean negated) {
    if (!IpProtocol.hasPorts(protocol)) {
      throw protocol == ServiceNames.PROTOCOLS.get("udplite")
              || protocol == ServiceNames.PROTOCOLS.get("dccp")
          ? new UnsupportedRuleException("a rule has the ports of tcp, udp and sctp alone")
          : new InputException("ports need -p tcp, udp or sctp before them");
    }
    BitSet ports = new BitSet();
    for (String item : list.split(",", -1)) {
      String[] ends = item.split(":", 2);
      String last = ends[ends.length - 1];
      PortRange range =
          new PortRange(
              item.startsWith(":") ? 0 : number(Names.PORTS, ends[0], "the port", 16),
              item.endsWith(":") ? PortRange.MAX_PORT : number(Names.PORTS, last, "the port", 16));
      ports.set(range.first(), range.last() + 1);
    }
    if (negated) {
      ports.flip(0, PortRange.MAX_PORT + 1);
    }
    return Packets.ports(ports, source);
  }

  private Packets flags(String examined, String set, boolean negated) {
    if (protocol != IpProtocol.TCP) {
      throw new InputException("flags need -p tcp before them");
    }
    Term term = new Term(Field.TCP_FLAGS, 0, bits(set), 0, bits(examined));
    if ((term.low() & ~term.maskLow()) != 0) {
      return negated ? Packets.ALL.inTransport() : Packets.NONE;
    }
    return (negated ? Packets.unlike(term) : Packets.like(term)).inTransport();
  }

  private static long bits(String names) {
    long bits = 0;
    for (String name : names.toUpperCase(Locale.ROOT).replace("ALL", ALL_FLAGS).split(",", -1)) {
      if (name.matches(ALL_FLAGS.replace(',', '|'))) {
        bits |= TcpFlag.valueOf(name).bit();
      } else if (!name.equals("NONE")) {
        throw new InputException("unknown TCP flag " + Words.quote(name));
      }
    }
    return bits;
  }

  private Packets icmp(String text, boolean negated) {
    if (protocol != (ipv6 ? IpProtocol.ICMPV6 : IpProtocol.ICMP)) {
      throw new InputException("a message needs -p " + (ipv6 ? "icmpv6" : "icmp") + " before it");
    }
    IcmpMessage named = (ipv6 ? Names.ICMPV6_MESSAGES : Names.ICMP_MESSAGES).get(text);
    IcmpMessage message =
        named == null ? IcmpMessage.of(text.equals("any") ? "" + ANY_ICMP_TYPE : text) : named;
    if (message.type() == ANY_ICMP_TYPE && !ipv6) {
      return negated ? Packets.NONE : Packets.ALL.inTransport();
    } else if (!negated) {
      return Packets.icmp(message, ipv6);
    }
    String fields = ipv6 ? "icmpv6_" : "icmpv4_";
    Packets others = field(fields + "type=" + message.type(), true);
    if (message.code() != IcmpMessage.ANY_CODE) {
      others =
          others.or(
              field(fields + "type=" + message.type(), false)
                  .and(field(fields + "code=" + message.code(), true)));
    }
    return others.inTransport();
  }
}
