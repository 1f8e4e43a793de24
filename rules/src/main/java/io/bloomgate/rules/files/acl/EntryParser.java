package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.TcpFlag;
import io.bloomgate.rules.files.acl.Dialect.Trait;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.files.ruleset.Region;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads one permit or deny, standard or extended, as the packets that it names. */
final class EntryParser {
  private static final int IGMP = 2;
  private static final Pattern FLAG = Pattern.compile("fin|syn|rst|psh|ack|urg|ece|cwr");
  private static final Pattern SIGNED_FLAG = Pattern.compile("[+-](" + FLAG + ")");
  private static final Pattern LOG_LEVEL =
      Pattern.compile(
          "[0-7]|emergencies|alerts|critical|errors|warnings|notifications|informational|debugging"
              + "|disable|default");
  private static final Pattern OPTION =
      Pattern.compile(
          "established|match-all|match-any|fragments|dscp|precedence|log|log-input|inactive|counter|"
              + FLAG);

  private final Dialect dialect;
  private final AddressParser addresses;
  private final ServiceParser services;

  EntryParser(Dialect dialect, boolean dialectWasGiven, ObjectGroups groups) {
    this.dialect = dialect;
    this.addresses = new AddressParser(dialect, dialectWasGiven, groups);
    this.services = new ServiceParser(dialect, groups);
  }

  static void refuseUnsupported(Tokens words) {
    if (Names.UNSUPPORTED.contains(words.peek())) {
      throw new UnsupportedRuleException("a rule cannot express '" + words.peek() + "'");
    }
  }

  /**
   * The packets of an entry, which are none if it is switched off.
   *
   * @param family the packets that its list filters
   * @param onDestination whether the list is an ASA's standard one
   */
  Packets parse(String text, Packets family, boolean onDestination) {
    Tokens words = new Tokens(text);
    refuseUnsupported(words);
    if (!words.accept("permit", "deny")) {
      throw new InputException("expected permit or deny, not " + Words.quote(words.peek()));
    }
    if (dialect.has(Trait.NETMASKS) && text.toLowerCase(Locale.ROOT).endsWith(" inactive")) {
      return Packets.NONE;
    }
    Packets packets;
    if (onDestination || AddressParser.isAt(words)) {
      packets = inFamily(addresses.read(words, !onDestination, true), family);
    } else {
      packets = readExtended(words, family);
    }
    packets = readOptions(words, packets);
    ServiceParser.refuseExtensionHeaders(packets);
    if (packets.isEmpty()) {
      throw new UnsupportedRuleException("no packet can meet all of the entry's conditions");
    }
    return packets;
  }

  private Packets readExtended(Tokens words, Packets family) {
    Packets service = services.readProtocol(words, family.equals(Packets.IPV6));
    Packets sources = inFamily(addresses.read(words, true, false), family);
    service = services.readPorts(words, service, true);
    Packets destinations = inFamily(addresses.read(words, false, false), family);
    service = services.readIcmpMessage(words, services.readPorts(words, service, false));
    if (words.peek().equals("object-group")) {
      throw new UnsupportedRuleException(
          "the file gives no ports for the group " + Words.quote(words.nameAhead(1)));
    }
    if (service.allHave(Field.IP_PROTO, protocol -> protocol == IGMP)
        && words.peek().matches("\\d+|dvmrp|host-\\S+|pim|trace|mtrace\\S*|v[23]-\\S+")) {
      throw new UnsupportedRuleException("a rule cannot express an IGMP message");
    }
    return sources.and(destinations).and(service);
  }

  private static Packets inFamily(Packets addresses, Packets family) {
    Packets own = family.and(addresses);
    if (own.isEmpty()) {
      throw new InputException(
          "the address is not "
              + (family.equals(Packets.IPV6) ? "IPv6" : "IPv4")
              + ", as its list is");
    }
    return own;
  }

  private Packets readOptions(Tokens words, Packets entry) {
    Packets packets = entry;
    while (!words.atEnd()) {
      refuseUnsupported(words);
      if (words.peek().matches("established|match-all|match-any|" + FLAG)) {
        if (!packets.allHave(Field.IP_PROTO, protocol -> protocol == IpProtocol.TCP)) {
          throw new InputException(Words.quote(words.peek()) + " needs tcp");
        }
        packets = packets.and(readFlags(words).inTransport());
      } else if (words.accept("fragments")) {
        if (packets.regions().stream().anyMatch(Region::transport)) {
          throw new InputException("'fragments' takes no ports, flags or messages: they have none");
        }
        packets = packets.and(Packets.LATER_FRAGMENTS);
      } else if (words.accept("dscp")) {
        packets = packets.and(readDscp(words));
      } else if (words.accept("precedence")) {
        int lowest =
            8
                * ServiceParser.named(
                    Names.PRECEDENCES, words.take("the precedence"), "precedence", 3);
        packets = packets.and(dscpValues(lowest, lowest + 7));
      } else if (words.accept("log", "log-input")) {
        skipLogSettings(words);
      } else if (words.accept("counter")) {
        words.take("the counter's name");
      } else {
        throw new InputException(
            "unexpected " + Words.quote(words.peek()) + " after the addresses");
      }
    }
    return packets;
  }

  private static Packets readDscp(Tokens words) {
    if (words.peek().matches("neq|gt|lt|range")) {
      throw new UnsupportedRuleException("a rule takes one DSCP value");
    }
    words.accept("eq");
    int value =
        ServiceParser.named(Names.DSCP_VALUES, words.take("the DSCP value"), "DSCP value", 6);
    return dscpValues(value, value);
  }

  private static Packets dscpValues(int first, int last) {
    return Packets.union(
        IntStream.rangeClosed(first, last)
            .mapToObj(value -> Packets.exact(Field.IP_DSCP, value))
            .toList());
  }

  private void skipLogSettings(Tokens words) {
    if (dialect.has(Trait.NETMASKS)) {
      if (LOG_LEVEL.matcher(words.peek()).matches()) {
        words.take("");
      }
      if (words.accept("interval")) {
        Words.number("the interval", words.take("the interval"), 16);
      }
    } else if (dialect.has(Trait.LOG_TAKES_A_TAG)
        && !words.atEnd()
        && !OPTION.matcher(words.peek()).matches()
        && !Names.ICMP_MESSAGES.containsKey(words.peek())
        && !Names.ICMPV6_MESSAGES.containsKey(words.peek())
        && !Names.UNSUPPORTED.contains(words.peek())) {
      words.take("");
    }
  }

  /** {@code established} is ACK or RST. Devices differ over several flags with no match-all. */
  private Packets readFlags(Tokens words) {
    List<Packets> tests = new ArrayList<>();
    boolean all = words.peek().equals("match-all");
    if (words.accept("match-all", "match-any")) {
      do {
        String word = words.take("a flag such as +syn");
        if (!SIGNED_FLAG.matcher(word).matches()) {
          throw new InputException("expected a flag such as +syn, not " + Words.quote(word));
        }
        tests.add(flag(word.substring(1), word.startsWith("+")));
      } while (SIGNED_FLAG.matcher(words.peek()).matches());
    } else {
      while (words.peek().equals("established") || FLAG.matcher(words.peek()).matches()) {
        String word = words.take("");
        tests.add(
            word.equals("established")
                ? flag("ack", true).or(flag("rst", true))
                : flag(word, true));
      }
      all = dialect.has(Trait.SEVERAL_FLAGS_MEAN_ALL);
      if (tests.size() > 1 && !all && !dialect.has(Trait.SEVERAL_FLAGS_MEAN_ANY)) {
        throw new UnsupportedRuleException(
            "several flags mean any on IOS and all on NX-OS, and this list is not known to be either's");
      }
    }
    return all ? tests.stream().reduce(Packets.ALL, Packets::and) : Packets.union(tests);
  }

  private static Packets flag(String name, boolean set) {
    long bit = TcpFlag.valueOf(name.toUpperCase(Locale.ROOT)).bit();
    return Packets.masked(Field.TCP_FLAGS, set ? bit : 0, bit);
  }
}
