package io.bloomgate.rules.text;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match.Term;

/** A field's value and mask, to and from text. */
final class FieldValues {
  private enum Notation {
    IPV4,
    IPV6,
    MAC,
    PORT,
    HEX,
    DECIMAL
  }

  private FieldValues() {}

  private static Notation notation(Field field) {
    return switch (field) {
      case IPV4_SRC, IPV4_DST, ARP_SPA, ARP_TPA -> Notation.IPV4;
      case IPV6_SRC, IPV6_DST, IPV6_ND_TARGET -> Notation.IPV6;
      case ETH_SRC, ETH_DST, ARP_SHA, ARP_THA, IPV6_ND_SLL, IPV6_ND_TLL -> Notation.MAC;
      case IN_PORT, IN_PHY_PORT -> Notation.PORT;
      case ETH_TYPE, METADATA, TUNNEL_ID, VLAN_VID, IPV6_EXTHDR, TCP_FLAGS -> Notation.HEX;
      default -> Notation.DECIMAL;
    };
  }

  private static boolean hasNames(Field field) {
    return field == Field.IP_FRAG || field == Field.TCP_FLAGS;
  }

  static Term exact(Field field, long value) {
    return new Term(field, 0, value, 0, field.bits().ones());
  }

  /** Reads {@code VALUE} or {@code VALUE/MASK}, and clears the value's bits outside the mask. */
  static Term parse(Field field, String text, PortNames ports) {
    Notation notation = notation(field);
    if (notation == Notation.PORT) {
      return exact(field, Integer.toUnsignedLong(ports.parse(text)));
    }
    if (hasNames(field) && !Words.startsWithDigit(text)) {
      return field == Field.IP_FRAG ? NamedBits.parseFragment(text) : NamedBits.parseFlags(text);
    }
    int slash = text.indexOf('/');
    long[] value = halves(field, slash < 0 ? text : text.substring(0, slash));
    long[] mask =
        slash < 0
            ? new long[] {notation == Notation.IPV6 ? -1L : 0, field.bits().ones()}
            : mask(field, text.substring(slash + 1));
    return new Term(field, value[0] & mask[0], value[1] & mask[1], mask[0], mask[1]);
  }

  private static long[] mask(Field field, String text) {
    boolean ipv6 = notation(field) == Notation.IPV6;
    if ((!ipv6 && notation(field) != Notation.IPV4) || text.contains(".") || text.contains(":")) {
      return halves(field, text);
    }
    boolean digits = text.length() <= 3 && text.chars().allMatch(c -> c >= '0' && c <= '9');
    int length = digits && !text.isEmpty() ? Integer.parseInt(text) : -1;
    if (length < 0 || length > field.width()) {
      throw new InputException(
          "the prefix length of %s must be from 0 to %d, not %s"
              .formatted(field.label(), field.width(), Words.quote(text)));
    }
    return new long[] {ipv6 ? Addresses.maskHigh(length) : 0, Addresses.maskLow(ipv6, length)};
  }

  private static long[] halves(Field field, String text) {
    long[] halves = new long[2];
    switch (notation(field)) {
      case IPV4 -> {
        halves[1] = Addresses.parseIpv4(text, 0, text.length());
        require(halves[1] != Addresses.INVALID, field, "an IPv4", text);
      }
      case IPV6 ->
          require(Addresses.parseIpv6(text, 0, text.length(), halves), field, "an IPv6", text);
      case MAC -> {
        halves[1] = Addresses.parseMac(text);
        require(halves[1] != Addresses.INVALID, field, "an Ethernet", text);
      }
      default -> halves[1] = Words.number(field.label(), text, field.width());
    }
    return halves;
  }

  private static void require(boolean valid, Field field, String kind, String text) {
    if (!valid) {
      throw new InputException(
          field.label() + " must be " + kind + " address, not " + Words.quote(text));
    }
  }

  static String format(Term term) {
    Field field = term.field();
    Notation notation = notation(field);
    String words = hasNames(field) ? NamedBits.format(term) : null;
    if (words != null) {
      return words;
    }
    // A bare VLAN id reads as "tagged", so a value without that bit must show its mask.
    boolean bareId = field == Field.VLAN_VID && term.low() > 0 && term.low() < Field.VLAN_PRESENT;
    if (term.isExact() && !bareId) {
      return format(field, term.high(), term.low());
    }
    if (notation == Notation.DECIMAL || notation == Notation.PORT) {
      return "0x" + Long.toHexString(term.low()) + "/0x" + Long.toHexString(term.maskLow());
    }
    int length =
        notation == Notation.IPV4 || notation == Notation.IPV6
            ? Addresses.prefixLength(notation == Notation.IPV6, term.maskHigh(), term.maskLow())
            : -1;
    String mask =
        length >= 0 ? Integer.toString(length) : format(field, term.maskHigh(), term.maskLow());
    return format(field, term.high(), term.low()) + "/" + mask;
  }

  static String format(Field field, long high, long low) {
    return switch (notation(field)) {
      case IPV4 -> Addresses.format(false, 0, low);
      case IPV6 -> Addresses.format(true, high, low);
      case MAC -> Addresses.formatMac(low);
      case PORT -> PortNames.format((int) low);
      case HEX -> "0x" + Long.toHexString(low);
      case DECIMAL -> Long.toString(low);
    };
  }
}
