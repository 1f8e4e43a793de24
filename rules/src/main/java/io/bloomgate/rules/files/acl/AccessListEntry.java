package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.columns.ServiceNames;
import io.bloomgate.rules.files.ruleset.FiveTuple;
import io.bloomgate.rules.text.Addresses;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.List;
import java.util.Set;

/** One permit or deny entry of a Cisco access list, standard or extended. */
final class AccessListEntry {
  private static final Set<String> UNSUPPORTED =
      Set.of(
          ("established fragments ack fin psh rst syn urg match-all match-any time-range reflect tos"
                  + " precedence ttl option object-group addrgroup portgroup neq routing flow-label"
                  + " undetermined-transport dest-option mobility")
              .split(" ", -1));

  private final List<String> words;
  private final boolean ipv6;
  private final Match.Builder match = Match.builder();
  private int next;
  private int protocol = -1;

  /** The words are in lower case, and start at permit or deny. */
  AccessListEntry(List<String> words, boolean ipv6) {
    this.words = words;
    this.ipv6 = ipv6;
  }

  Rule toRule(String name) {
    String verdict = take("permit or deny");
    if (verdict.equals("dynamic")) {
      throw new UnsupportedRuleException("a rule cannot be dynamic");
    }
    if (!verdict.equals("permit") && !verdict.equals("deny")) {
      throw new InputException("expected permit or deny, not " + Words.quote(verdict));
    }
    List<Action> actions = verdict.equals("permit") ? Policy.FORWARD : List.of();
    match.exact(Field.ETH_TYPE, ipv6 ? EtherType.IPV6 : EtherType.IPV4);
    PortRange from = PortRange.ANY;
    PortRange to = PortRange.ANY;
    if (peek().equals("any") || peek().equals("host") || peek().contains(".")) {
      readAddress(true, true);
    } else {
      readProtocol();
      readAddress(true, false);
      from = readPorts();
      readAddress(false, false);
      to = readPorts();
      readIcmpMessage();
    }
    readOptions();
    return FiveTuple.rule(name, match, from, to, actions);
  }

  private String peek() {
    return next < words.size() ? words.get(next) : "";
  }

  private String take(String what) {
    if (next == words.size()) {
      throw new InputException(what + " is missing");
    }
    if (UNSUPPORTED.contains(peek())) {
      throw new UnsupportedRuleException("an OpenFlow 1.3 match cannot express '" + peek() + "'");
    }
    return words.get(next++);
  }

  private void readProtocol() {
    String word = take("the protocol");
    if (word.equals("ip") || word.equals("ipv4") || word.equals("ipv6") || word.equals("0")) {
      return;
    }
    Integer named = ServiceNames.PROTOCOLS.get(ipv6 && word.equals("icmp") ? "icmpv6" : word);
    protocol = named != null ? named : numberOrUnknown("protocol", word, 8);
    match.exact(Field.IP_PROTO, protocol);
  }

  private static int numberOrUnknown(String what, String word, int bits) {
    if (word.isEmpty() || !Character.isDigit(word.charAt(0))) {
      throw new InputException("unknown " + what + " " + Words.quote(word));
    }
    return (int) Words.number("the " + what, word, bits);
  }

  private void readAddress(boolean isSource, boolean maskIsOptional) {
    String what = isSource ? "the source address" : "the destination address";
    String word = take(what);
    if (word.equals("any") || word.equals("any4")) {
      return;
    }
    boolean host = word.equals("host");
    PrefixParser prefix = new PrefixParser();
    prefix.require(host ? take(what) : word);
    if (prefix.isIpv6() != ipv6) {
      throw new InputException(what + " is not " + (ipv6 ? "IPv6" : "IPv4") + ", as its list is");
    }
    if (host || ipv6 || !prefix.isBare() || (maskIsOptional && !peek().contains("."))) {
      prefix.addTo(match, isSource);
      return;
    }
    String maskText = take("the wildcard mask of " + what);
    long wildcard = Addresses.parseIpv4(maskText, 0, maskText.length());
    if (wildcard == Addresses.INVALID) {
      throw new InputException(Words.quote(maskText) + " is not a wildcard mask");
    }
    // IOS clears the address bits that a wildcard frees, so this cannot be one of its lines.
    boolean isNetmask =
        wildcard != 0xffffffffL
            && Addresses.prefixLength(false, 0, wildcard) > 0
            && (prefix.low() & wildcard) != 0;
    match.masked(
        isSource ? Field.IPV4_SRC : Field.IPV4_DST, prefix.low(), isNetmask ? wildcard : ~wildcard);
  }

  private PortRange readPorts() {
    if (!Set.of("eq", "gt", "lt", "range", "neq", "portgroup").contains(peek())) {
      return PortRange.ANY;
    }
    String operator = take("the port");
    if (!IpProtocol.hasPorts(protocol)) {
      throw new InputException("'" + operator + "' needs tcp, udp or sctp");
    }
    int port = readPort();
    if (operator.equals("eq")
        && (peek().matches("\\d+") || ServiceNames.PORTS.containsKey(peek()))) {
      throw new UnsupportedRuleException("a rule takes one port or range, not a list of ports");
    }
    return switch (operator) {
      case "gt" -> new PortRange(port + 1, PortRange.MAX_PORT);
      case "lt" -> new PortRange(0, port - 1);
      case "range" -> new PortRange(port, readPort());
      default -> new PortRange(port, port);
    };
  }

  private int readPort() {
    String word = take("the port");
    Integer named = ServiceNames.PORTS.get(word);
    return named != null ? named : numberOrUnknown("port", word, 16);
  }

  private void readIcmpMessage() {
    if (protocol != (ipv6 ? IpProtocol.ICMPV6 : IpProtocol.ICMP)) {
      return;
    }
    Field type = ipv6 ? Field.ICMPV6_TYPE : Field.ICMPV4_TYPE;
    Field code = ipv6 ? Field.ICMPV6_CODE : Field.ICMPV4_CODE;
    Integer named = (ipv6 ? ServiceNames.ICMPV6_MESSAGES : ServiceNames.ICMP_MESSAGES).get(peek());
    if (named != null) {
      next++;
      match.exact(type, named >>> 8);
      if ((named & 0xff) != ServiceNames.ANY_CODE) {
        match.exact(code, named & 0xff);
      }
    } else if (peek().matches("\\d+")) {
      match.exact(type, Words.number("the ICMP type", take(""), 8));
      if (peek().matches("\\d+")) {
        match.exact(code, Words.number("the ICMP code", take(""), 8));
      }
    }
  }

  private void readOptions() {
    while (next < words.size()) {
      String word = take("");
      if (word.equals("dscp")) {
        match.exact(Field.IP_DSCP, dscp(take("the DSCP value")));
      } else if (!word.equals("log") && !word.equals("log-input")) {
        throw new InputException("unexpected " + Words.quote(word) + " after the addresses");
      }
    }
  }

  private static int dscp(String word) {
    if (word.matches("cs[0-7]")) {
      return (word.charAt(2) - '0') * 8;
    } else if (word.matches("af[1-4][1-3]")) {
      return (word.charAt(2) - '0') * 8 + (word.charAt(3) - '0') * 2;
    }
    return switch (word) {
      case "ef" -> 46;
      case "default" -> 0;
      default -> numberOrUnknown("DSCP value", word, 6);
    };
  }
}
