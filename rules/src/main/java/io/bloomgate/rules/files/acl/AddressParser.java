package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.acl.Dialect.Trait;
import io.bloomgate.rules.files.acl.ObjectGroups.Kind;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.text.Addresses;
import io.bloomgate.rules.text.Words;

/** Reads the source or the destination of an entry. */
final class AddressParser {
  private static final long ALL_ONES = 0xffffffffL;

  /** Where an address stands, which decides what its mask is. */
  private enum Place {
    EXTENDED,
    STANDARD,
    GROUP
  }

  private final Dialect dialect;
  private final boolean dialectWasGiven;
  private final ObjectGroups groups;

  AddressParser(Dialect dialect, boolean dialectWasGiven, ObjectGroups groups) {
    this.dialect = dialect;
    this.dialectWasGiven = dialectWasGiven;
    this.groups = groups;
  }

  /** Whether an address comes next, rather than a protocol. */
  static boolean isAt(Tokens words) {
    String word = words.peek();
    return word.matches("any[46]?|host") || word.contains(".") || word.contains(":");
  }

  /** In a standard list, an address with no mask is a host. */
  Packets read(Tokens words, boolean source, boolean standard) {
    return read(words, source, standard ? Place.STANDARD : Place.EXTENDED);
  }

  private Packets read(Tokens words, boolean source, Place place) {
    String what = source ? "the source address" : "the destination address";
    EntryParser.refuseUnsupported(words);
    if (words.accept("any")) {
      return Packets.ALL;
    } else if (words.accept("any4")) {
      return Packets.IPV4;
    } else if (words.accept("any6")) {
      return Packets.IPV6;
    } else if (words.accept("object", "object-group", "addrgroup", "net-group")) {
      return groups.packets(
          words.takeName("the group's name"),
          Kind.ADDRESSES,
          what,
          member -> read(member, source, Place.GROUP));
    } else if (words.accept("range")) {
      return Packets.range(address(words, what), address(words, "the end of the range"), source);
    }
    PrefixParser prefix = new PrefixParser();
    if (words.accept("host")) {
      prefix.requireAddress(address(words, what));
      // An ASA shows the name that it resolved.
      words.accept(words.peek().matches("\\(\\S+\\)") ? words.peek() : " ");
      return Packets.prefix(prefix, source);
    }
    String text = address(words, what);
    if (place == Place.GROUP && words.peek().startsWith("/")) {
      text += words.take("");
    }
    prefix.require(text);
    if (words.accept("wildcard") && !words.accept("bits")) {
      throw new InputException("expected 'wildcard bits'");
    }
    if (prefix.isIpv6()
        || !prefix.isBare()
        || (place == Place.STANDARD && !words.peek().contains("."))) {
      return Packets.prefix(prefix, source);
    }
    long mask = netmask(prefix.low(), words.take("the mask of " + what), place);
    return Packets.IPV4.and(
        Packets.masked(source ? Field.IPV4_SRC : Field.IPV4_DST, prefix.low(), mask));
  }

  private String address(Tokens words, String what) {
    String word = words.takeName(what);
    int slash = word.indexOf('/');
    return slash < 0
        ? groups.unaliased(word)
        : groups.unaliased(word.substring(0, slash)) + word.substring(slash);
  }

  /**
   * A mask that makes sense only as the other kind is refused, since it is a mistake either way.
   */
  private long netmask(long address, String text, Place place) {
    boolean isNetmask =
        dialect.has(Trait.NETMASKS) || (place == Place.GROUP && dialect != Dialect.NX_OS);
    long mask = Addresses.parseIpv4(text, 0, text.length());
    if (mask == Addresses.INVALID) {
      throw new InputException(
          Words.quote(text) + " is not a " + (isNetmask ? "netmask" : "wildcard mask"));
    }
    long netmask = isNetmask ? mask : mask ^ ALL_ONES;
    boolean inverted = Addresses.prefixLength(false, 0, netmask ^ ALL_ONES) > 0;
    if (inverted && (address & ~netmask) != 0 && !dialectWasGiven) {
      throw new InputException(
          isNetmask
              ? Words.quote(text)
                  + " looks like a wildcard, but a netmask belongs here; --format says whose list this is"
              : Words.quote(text)
                  + " looks like a netmask, but a router takes it as a wildcard; give --format asa or ios");
    }
    return netmask;
  }
}
