package io.bloomgate.rules.files.columns;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.text.Addresses;
import io.bloomgate.rules.text.Words;

/** Reads an address, with or without a length or netmask, and keeps the last one that it read. */
public final class PrefixParser {
  private final long[] halves = new long[2];
  private boolean ipv6;
  private long high;
  private long low;
  private int length;
  private boolean bare;

  public boolean parse(Cells cells, int cell) {
    return !cells.isEmpty(cell) && parse(cells.line(), cells.from(cell), cells.to(cell));
  }

  public boolean parse(CharSequence text, int from, int to) {
    int end = from;
    boolean colons = false;
    for (char c; end < to && (c = text.charAt(end)) != '/' && c != ' '; end++) {
      colons |= c == ':';
    }
    if (colons ? !Addresses.parseIpv6(text, from, end, halves) : !parseIpv4(text, from, end)) {
      return false;
    }
    set(colons, halves[0], halves[1], colons ? 128 : 32);
    bare = end == to;
    int maskStart = end;
    while (maskStart < to && (text.charAt(maskStart) == '/' || text.charAt(maskStart) == ' ')) {
      maskStart++;
    }
    return bare || applyMask(text, maskStart, to);
  }

  private boolean parseIpv4(CharSequence text, int from, int to) {
    halves[0] = 0;
    halves[1] = Addresses.parseIpv4(text, from, to);
    return halves[1] != Addresses.INVALID;
  }

  /** Gives a bare address the length or netmask in a cell, and tells whether the cell holds one. */
  public boolean applyMask(Cells cells, int cell) {
    if (cells.isEmpty(cell)) {
      return false;
    }
    int from = cells.from(cell);
    return applyMask(
        cells.line(), from + (cells.line().charAt(from) == '/' ? 1 : 0), cells.to(cell));
  }

  private boolean applyMask(CharSequence text, int from, int to) {
    int found = to - from > 3 ? lengthOfMask(text, from, to) : decimal(text, from, to);
    if (found < 0 || found > length) {
      return false;
    }
    set(ipv6, high, low, found);
    return true;
  }

  private static int decimal(CharSequence text, int from, int to) {
    int value = from < to ? 0 : -1;
    for (int i = from; i < to; i++) {
      int digit = text.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }

  /** Takes netmasks, and their inverse as access lists write them. */
  private int lengthOfMask(CharSequence text, int from, int to) {
    if (ipv6 ? !Addresses.parseIpv6(text, from, to, halves) : !parseIpv4(text, from, to)) {
      return -1;
    }
    int found = Addresses.prefixLength(ipv6, halves[0], halves[1]);
    if (found == 0 && (high | low) != 0) {
      return -1; // All zeros after a real address could be "everything" or "this host".
    }
    return found >= 0 || ipv6 ? found : Addresses.prefixLength(false, 0, halves[1] ^ 0xffffffffL);
  }

  /** Stores a prefix, clearing its host bits. */
  public void set(boolean isIpv6, long upper, long lower, int bits) {
    ipv6 = isIpv6;
    high = isIpv6 ? upper & Addresses.maskHigh(bits) : 0;
    low = lower & Addresses.maskLow(isIpv6, bits);
    length = bits;
    bare = false;
  }

  /** Reads a cell, or says what is wrong with it. */
  public void require(Cells cells, int cell) {
    if (!parse(cells, cell)) {
      throw new InputException(fault(cells.text(cell)));
    }
  }

  public void require(String text) {
    if (!parse(text, 0, text.length())) {
      throw new InputException(fault(text));
    }
  }

  /** Reads an address that has no length or mask. */
  public void requireAddress(String text) {
    require(text);
    if (!bare) {
      throw new InputException(Words.quote(text) + " is a prefix, where an address belongs");
    }
  }

  private String fault(String text) {
    if (text.isEmpty()) {
      return "the address is missing";
    }
    String[] parts = text.split("[/ -]", 2);
    if (parts.length < 2 || !parse(parts[0], 0, parts[0].length())) {
      return Words.quote(text) + " is not an IPv4 or IPv6 address or prefix";
    }
    if (text.matches("[^/]*-.*")) {
      return Words.quote(text) + " is a range; write it as prefixes";
    }
    return "%s needs a length from 0 to %d, or a netmask with no holes"
        .formatted(Words.quote(text), length);
  }

  /** Adds the prefix and its family to a match, as the source or as the destination. */
  public Match.Builder addTo(Match.Builder match, boolean asSource) {
    Field ipv4Field = asSource ? Field.IPV4_SRC : Field.IPV4_DST;
    Field ipv6Field = asSource ? Field.IPV6_SRC : Field.IPV6_DST;
    return match
        .exact(Field.ETH_TYPE, ipv6 ? EtherType.IPV6 : EtherType.IPV4)
        .prefix(ipv6 ? ipv6Field : ipv4Field, high, low, length);
  }

  public boolean isIpv6() {
    return ipv6;
  }

  public long high() {
    return high;
  }

  public long low() {
    return low;
  }

  public int length() {
    return length;
  }

  /** Whether it was written with no length. */
  public boolean isBare() {
    return bare;
  }

  public boolean isHost() {
    return length == (ipv6 ? 128 : 32);
  }
}
