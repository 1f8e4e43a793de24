package io.bloomgate.rules.text;

import java.util.HexFormat;

/** IPv4, IPv6 and Ethernet addresses to and from text. Parsing allocates nothing. */
public final class Addresses {
  /** What the parsers return for text that is not an address. */
  public static final long INVALID = -1;

  private static final int IPV6_GROUPS = 8;

  private Addresses() {}

  /** The dotted address in {@code text[from, to)}, or {@link #INVALID}. Octets are decimal. */
  public static long parseIpv4(CharSequence text, int from, int to) {
    long address = 0;
    int octet = 0;
    int digits = 0;
    int dots = 0;
    for (int i = from; i < to; i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9' && digits < 3) {
        octet = octet * 10 + c - '0';
        digits++;
      } else if (c == '.' && digits > 0 && octet <= 255) {
        address = address << 8 | octet;
        octet = 0;
        digits = 0;
        dots++;
      } else {
        return INVALID;
      }
    }
    return dots == 3 && digits > 0 && octet <= 255 ? address << 8 | octet : INVALID;
  }

  /** Stores the upper and lower half of an IPv6 address, and tells whether the text is one. */
  public static boolean parseIpv6(CharSequence text, int from, int to, long[] halves) {
    halves[0] = 0;
    halves[1] = 0;
    int gap = from;
    while (gap + 1 < to && !(text.charAt(gap) == ':' && text.charAt(gap + 1) == ':')) {
      gap++;
    }
    if (gap + 1 >= to) {
      return shiftInGroups(text, from, to, true, halves) == IPV6_GROUPS;
    }
    int before = shiftInGroups(text, from, gap, false, halves);
    if (before < 0) {
      return false;
    }
    for (int i = before; i < IPV6_GROUPS; i++) {
      shiftIn(0, halves);
    }
    long high = halves[0];
    long low = halves[1];
    halves[0] = 0;
    halves[1] = 0;
    int after = shiftInGroups(text, gap + 2, to, true, halves);
    halves[0] |= high;
    halves[1] |= low;
    return after >= 0 && before + after < IPV6_GROUPS;
  }

  /** Returns the number of 16-bit groups read, or -1. */
  private static int shiftInGroups(
      CharSequence text, int from, int to, boolean mayEndDotted, long[] halves) {
    int groups = 0;
    int at = from;
    while (at < to) {
      int start = at;
      int group = 0;
      while (at < to && HexFormat.isHexDigit(text.charAt(at))) {
        group = group << 4 | HexFormat.fromHexDigit(text.charAt(at++));
      }
      if (mayEndDotted && at < to && text.charAt(at) == '.') {
        long dotted = parseIpv4(text, start, to);
        shiftIn((int) (dotted >>> 16) & 0xffff, halves);
        shiftIn((int) dotted & 0xffff, halves);
        return dotted == INVALID ? -1 : groups + 2;
      }
      if (at == start || at - start > 4 || (at < to && (text.charAt(at) != ':' || at + 1 == to))) {
        return -1;
      }
      shiftIn(group, halves);
      groups++;
      at++;
    }
    return groups;
  }

  private static void shiftIn(int group, long[] halves) {
    halves[0] = halves[0] << 16 | halves[1] >>> 48;
    halves[1] = halves[1] << 16 | group;
  }

  /** Six bytes parted by colons or hyphens, or {@link #INVALID}. */
  public static long parseMac(String text) {
    long address = 0;
    int octet = 0;
    int digits = 0;
    int separators = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (HexFormat.isHexDigit(c) && digits < 2) {
        octet = octet << 4 | HexFormat.fromHexDigit(c);
        digits++;
      } else if ((c == ':' || c == '-') && digits > 0) {
        address = address << 8 | octet;
        octet = 0;
        digits = 0;
        separators++;
      } else {
        return INVALID;
      }
    }
    return separators == 5 && digits > 0 ? address << 8 | octet : INVALID;
  }

  /** An address of either family; an IPv4 address lies in the lower 32 bits of {@code low}. */
  public static String format(boolean ipv6, long high, long low) {
    return append(new StringBuilder(), ipv6, high, low).toString();
  }

  /** As {@link #format}, with no allocation. IPv6 is written as RFC 5952 asks. */
  public static StringBuilder append(StringBuilder out, boolean ipv6, long high, long low) {
    if (ipv6) {
      return appendIpv6(out, high, low);
    }
    out.append(low >>> 24 & 255).append('.').append(low >>> 16 & 255).append('.');
    return out.append(low >>> 8 & 255).append('.').append(low & 255);
  }

  private static StringBuilder appendIpv6(StringBuilder out, long high, long low) {
    int gapStart = -1;
    int gapLength = 1;
    int zeros = 0;
    for (int i = 0; i < IPV6_GROUPS; i++) {
      zeros = group(high, low, i) == 0 ? zeros + 1 : 0;
      if (zeros > gapLength) {
        gapLength = zeros;
        gapStart = i + 1 - zeros;
      }
    }
    int gapEnd = gapStart < 0 ? -1 : gapStart + gapLength;
    for (int i = 0; i < IPV6_GROUPS; i++) {
      if (i == gapStart) {
        out.append("::");
      } else if (i < gapStart || i >= gapEnd) {
        out.append(i == 0 || i == gapEnd ? "" : ":");
        int group = group(high, low, i);
        for (int shift = (31 - Integer.numberOfLeadingZeros(group | 1)) & ~3;
            shift >= 0;
            shift -= 4) {
          out.append(Character.forDigit(group >>> shift & 15, 16));
        }
      }
    }
    return out;
  }

  private static int group(long high, long low, int index) {
    return (int) ((index < 4 ? high : low) >>> (48 - 16 * (index & 3))) & 0xffff;
  }

  public static String formatMac(long address) {
    StringBuilder out = new StringBuilder();
    for (int shift = 40; shift >= 0; shift -= 8) {
      HexFormat.of().toHexDigits(out.append(shift == 40 ? "" : ":"), (byte) (address >>> shift));
    }
    return out.toString();
  }

  /** The upper half of the mask of an IPv6 prefix. */
  public static long maskHigh(int length) {
    return length == 0 ? 0 : -1L << Math.max(0, 64 - length);
  }

  /** The mask of an IPv4 prefix, or the lower half of that of an IPv6 prefix. */
  public static long maskLow(boolean ipv6, int length) {
    if (ipv6) {
      return length <= 64 ? 0 : -1L << (128 - length);
    }
    return -1L << (32 - length) & 0xffffffffL;
  }

  /** The length of the prefix that has this mask, or -1 if the mask has holes. */
  public static int prefixLength(boolean ipv6, long maskHigh, long maskLow) {
    int length = Long.bitCount(maskHigh) + Long.bitCount(maskLow);
    boolean whole = maskLow == maskLow(ipv6, length) && (!ipv6 || maskHigh == maskHigh(length));
    return whole ? length : -1;
  }
}
