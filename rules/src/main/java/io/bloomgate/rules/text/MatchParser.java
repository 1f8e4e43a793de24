package io.bloomgate.rules.text;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Match.Term;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.packet.Fragments;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;

/**
 * Builds one match from its words, given in any order.
 *
 * <p>ovs-ofctl drops a field whose prerequisite is missing, which widens the rule. Here the
 * prerequisite is added if only one fits ({@code ipv4_dst} means IPv4), and demanded if not.
 */
public final class MatchParser {
  private static final long UNSET = -1;
  private static final int UNTAGGED = 0xffff;

  private final PortNames ports;
  private final List<Term> terms = new ArrayList<>();
  private long etherType = UNSET;
  private long protocol = UNSET;
  private PortRange sourcePorts = PortRange.ANY;
  private PortRange destinationPorts = PortRange.ANY;
  private boolean usesIpv4Spelling;
  private boolean usesTransportSpelling;

  public MatchParser(PortNames ports) {
    this.ports = ports;
  }

  /** Takes a shorthand such as {@code tcp}, or {@code FIELD=VALUE}. */
  public void add(String word) {
    int equals = word.indexOf('=');
    String name = (equals < 0 ? word : word.substring(0, equals)).toLowerCase(Locale.ROOT);
    if (equals < 0) {
      addShorthand(name);
      return;
    }
    String value = word.substring(equals + 1);
    usesIpv4Spelling |= name.startsWith("nw_") || name.startsWith("tp_");
    usesTransportSpelling |= name.startsWith("tp_") && !value.equals("*");
    switch (name) {
      case "dl_vlan" -> addVlanId(Words.number(name, value, 16));
      case "vlan_tci" -> addTagControl(value);
      case "nw_tos" -> addTypeOfService(Words.number(name, value, 8));
      default -> addField(FieldNames.of(name), value);
    }
  }

  private void addShorthand(String name) {
    Shorthand shorthand = Shorthand.named(name);
    if (shorthand != null) {
      needType(shorthand.etherType, name);
      if (shorthand.protocol != Shorthand.ANY_PROTOCOL) {
        needProtocol(shorthand.protocol, name);
      }
    } else if (!name.equals("any") && !name.equals("eth")) {
      throw new InputException(FieldNames.of(name).label() + " needs a value, as FIELD=VALUE");
    }
  }

  private void addField(Field field, String value) {
    if (value.equals("*")) {
      return;
    }
    if (isPort(field) && value.indexOf('-') > 0) {
      addRange(field, value);
      return;
    }
    Term term = FieldValues.parse(field, value, ports);
    if (!field.isMaskable() && !term.isExact()) {
      throw new UnsupportedRuleException(field.label() + " takes no mask in OpenFlow 1.3");
    }
    if (field == Field.ETH_TYPE) {
      needType(term.low(), "eth_type=" + value);
    } else if (field == Field.IP_PROTO) {
      needProtocol(term.low(), "ip_proto=" + value);
    } else if (field == Field.VLAN_VID && term.low() != 0 && !value.contains("/")) {
      terms.add(FieldValues.exact(field, term.low() | Field.VLAN_PRESENT));
    } else {
      terms.add(term);
    }
  }

  private static boolean isPort(Field field) {
    return field.bits().equals(Field.L4_SRC.bits()) || field.bits().equals(Field.L4_DST.bits());
  }

  private void addRange(Field field, String value) {
    int dash = value.indexOf('-');
    PortRange range =
        new PortRange(
            (int) Words.number(field.label(), value.substring(0, dash), 16),
            (int) Words.number(field.label(), value.substring(dash + 1), 16));
    if (field.bits().equals(Field.L4_SRC.bits())) {
      sourcePorts = range;
    } else {
      destinationPorts = range;
    }
    // An empty term keeps the field's prerequisite, and shows up a port that is given twice.
    terms.add(new Term(field, 0, 0, 0, 0));
  }

  private void addVlanId(long id) {
    if (id >= Field.VLAN_PRESENT && id != UNTAGGED) {
      throw new InputException("dl_vlan must be from 0 to 4095, or 0xffff for no tag, not " + id);
    }
    terms.add(FieldValues.exact(Field.VLAN_VID, id == UNTAGGED ? 0 : id | Field.VLAN_PRESENT));
  }

  private void addTagControl(String text) {
    int slash = text.indexOf('/');
    long mask = slash < 0 ? 0xffff : Words.number("vlan_tci", text.substring(slash + 1), 16);
    long value = Words.number("vlan_tci", slash < 0 ? text : text.substring(0, slash), 16) & mask;
    long idBits = Field.VLAN_VID.bits().ones();
    terms.add(new Term(Field.VLAN_VID, 0, value & idBits, 0, mask & idBits));
    boolean untagged = (mask & ~value & Field.VLAN_PRESENT) != 0;
    if (mask > idBits && !(untagged && value <= idBits)) {
      if (mask >>> 13 != 7 || (value & Field.VLAN_PRESENT) == 0) {
        throw new UnsupportedRuleException(
            "OpenFlow 1.3 matches a VLAN priority only whole, and on tagged frames");
      }
      terms.add(FieldValues.exact(Field.VLAN_PCP, value >>> 13));
    }
  }

  private void addTypeOfService(long value) {
    terms.add(FieldValues.exact(Field.IP_DSCP, value >>> 2));
  }

  private void needType(long wanted, String cause) {
    if (etherType != UNSET && etherType != wanted) {
      throw new InputException(
          "%s needs eth_type 0x%04x, but the match has 0x%04x".formatted(cause, wanted, etherType));
    }
    etherType = wanted;
  }

  private void needProtocol(long wanted, String cause) {
    if (protocol != UNSET && protocol != wanted) {
      throw new InputException(
          "%s needs ip_proto %d, but the match has %d".formatted(cause, wanted, protocol));
    }
    protocol = wanted;
  }

  /** The rule with this match and no actions. Call it once, after the last word. */
  public Rule toRule(String name, int priority, OptionalLong switchId) {
    terms.replaceAll(this::inContext);
    if (etherType == EtherType.ARP && protocol != UNSET) {
      terms.add(FieldValues.exact(Field.ARP_OP, protocol));
      protocol = UNSET;
    }
    for (int i = 0, given = terms.size(); i < given; i++) {
      inferPrerequisite(terms.get(i).field());
    }
    if (etherType == UNSET && usesIpv4Spelling) {
      etherType = EtherType.IPV4;
    }
    if (protocol != UNSET) {
      terms.add(FieldValues.exact(Field.IP_PROTO, protocol));
    }
    Match.Builder builder = Match.builder();
    if (etherType != UNSET) {
      builder.exact(Field.ETH_TYPE, etherType);
    }
    for (Term term : terms) {
      builder.masked(term.field(), term.high(), term.low(), term.maskHigh(), term.maskLow());
    }
    Match match = builder.build();
    // ovs-ofctl takes these for the type and code. As ports they would match no ICMP packet.
    if (usesTransportSpelling
        && (Prerequisite.ICMPV4.isMetBy(match) || Prerequisite.ICMPV6.isMetBy(match))) {
      throw new UnsupportedRuleException("ICMP has no ports: write icmp_type and icmp_code");
    }
    check(match);
    boolean ranged = !sourcePorts.equals(PortRange.ANY) || !destinationPorts.equals(PortRange.ANY);
    if (Fragments.asksForAbsentFields(
        ranged ? match.toBuilder().exact(Field.L4_DST, 0).build() : match)) {
      throw new InputException("a later fragment has no ports, TCP flags or ICMP type to match");
    }
    return new Rule(name, priority, match, sourcePorts, destinationPorts, List.of(), switchId);
  }

  /** Open vSwitch uses one name for the like fields of two protocols. */
  private Term inContext(Term term) {
    boolean arp = etherType == EtherType.ARP;
    boolean icmp6 = etherType == EtherType.IPV6 && protocol == IpProtocol.ICMPV6;
    Field meant =
        switch (term.field()) {
          case IPV4_SRC -> arp ? Field.ARP_SPA : Field.IPV4_SRC;
          case IPV4_DST -> arp ? Field.ARP_TPA : Field.IPV4_DST;
          case ICMPV4_TYPE -> icmp6 ? Field.ICMPV6_TYPE : Field.ICMPV4_TYPE;
          case ICMPV4_CODE -> icmp6 ? Field.ICMPV6_CODE : Field.ICMPV4_CODE;
          default -> term.field();
        };
    return meant == term.field() ? term : new Term(meant, 0, term.low(), 0, term.maskLow());
  }

  private void inferPrerequisite(Field field) {
    String cause = field.label();
    switch (field.prerequisite()) {
      case IPV4 -> needType(EtherType.IPV4, cause);
      case IPV6 -> needType(EtherType.IPV6, cause);
      case PBB -> needType(EtherType.PBB, cause);
      case TCP -> needProtocol(IpProtocol.TCP, cause);
      case UDP -> needProtocol(IpProtocol.UDP, cause);
      case SCTP -> needProtocol(IpProtocol.SCTP, cause);
      case ARP -> {
        if (etherType == Shorthand.RARP.etherType) {
          throw new UnsupportedRuleException("OpenFlow 1.3 has no fields for RARP");
        }
        needType(EtherType.ARP, cause);
      }
      case ICMPV4 -> {
        needType(EtherType.IPV4, cause);
        needProtocol(IpProtocol.ICMP, cause);
      }
      case ICMPV6 -> {
        needType(EtherType.IPV6, cause);
        needProtocol(IpProtocol.ICMPV6, cause);
      }
      case VLAN -> {
        if (terms.stream().noneMatch(term -> term.field() == Field.VLAN_VID)) {
          terms.add(new Term(Field.VLAN_VID, 0, Field.VLAN_PRESENT, 0, Field.VLAN_PRESENT));
        }
      }
      default -> {}
    }
  }

  private void check(Match match) {
    for (int i = 0; i < terms.size(); i++) {
      Term term = terms.get(i);
      Prerequisite needed = term.field().prerequisite();
      if (!needed.isMetBy(match)) {
        throw new InputException(term.field().label() + " needs " + wordsFor(needed));
      }
      for (Term earlier : terms.subList(0, i)) {
        boolean harmless = earlier.equals(term) && (term.maskLow() | term.maskHigh()) != 0;
        if (earlier.field().bits().equals(term.field().bits()) && !harmless) {
          throw new InputException(term.field().label() + " is given twice");
        }
      }
    }
  }

  /** What a user must write to meet a prerequisite. */
  static String wordsFor(Prerequisite prerequisite) {
    String words =
        switch (prerequisite) {
          case NONE -> "nothing";
          case IN_PORT -> "in_port";
          case VLAN -> "a VLAN tag (dl_vlan)";
          case IP -> "ip or ipv6";
          case IPV4 -> "ip";
          case IPV6 -> "ipv6";
          case ARP -> "arp";
          case MPLS -> "mpls or mplsm";
          case PBB -> "eth_type=0x88e7";
          case TCP -> "tcp or tcp6";
          case UDP -> "udp or udp6";
          case SCTP -> "sctp or sctp6";
          case ICMPV4 -> "icmp";
          case ICMPV6 -> "icmp6";
          case NEIGHBOR_DISCOVERY -> "icmp6 and icmpv6_type=135 or 136";
          case NEIGHBOR_SOLICITATION -> "icmp6 and icmpv6_type=135";
          case NEIGHBOR_ADVERTISEMENT -> "icmp6 and icmpv6_type=136";
        };
    return words + " in the match";
  }
}
