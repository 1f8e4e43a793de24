package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.IcmpMessage;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.columns.ServiceNames;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.input.Spreadsheets;
import java.util.Arrays;
import java.util.regex.Pattern;

/** The cells of a row of traffic, as addresses, ports and protocols. */
final class Row {
  static final int ABSENT = -1;

  private static final Pattern TYPE_DOT_CODE =
      Pattern.compile("(1?\\d?\\d|2[0-4]\\d|25[0-5])\\.\\d{1,3}");

  private final Cells cells = new Cells();
  private final PrefixParser address = new PrefixParser();
  private final Source source;
  private final boolean takesDecimalAddresses;

  Row(Source source, boolean takesDecimalAddresses) {
    this.source = source;
    this.takesDecimalAddresses = takesDecimalAddresses;
  }

  Cells cells() {
    return cells;
  }

  static void clear(long[] key) {
    Arrays.fill(key, 0);
    Field.IN_PORT.set(key, TrafficReader.IN_PORT);
    Field.IN_PHY_PORT.set(key, TrafficReader.IN_PORT);
  }

  boolean isAddress(int cell) {
    return address.parse(cells, cell);
  }

  void readAddresses(int from, int to, long[] key) {
    readAddress(to, "destination");
    boolean ipv6 = address.isIpv6();
    Field.ETH_TYPE.set(key, ipv6 ? EtherType.IPV6 : EtherType.IPV4);
    (ipv6 ? Field.IPV6_DST : Field.IPV4_DST).set(key, address.high(), address.low());
    if (from != ABSENT) {
      readAddress(from, "source");
      // An address of zeros, as a host has before DHCP, may stand in either family's column.
      if (address.isIpv6() != ipv6 && (address.high() | address.low()) != 0) {
        throw new InputException("one address is IPv4 and the other IPv6");
      }
      (ipv6 ? Field.IPV6_SRC : Field.IPV4_SRC).set(key, address.high(), address.low());
    }
  }

  private void readAddress(int cell, String role) {
    long decimal = takesDecimalAddresses ? cells.decimal(cell) : -1;
    if (decimal >= 0 && decimal <= 0xffffffffL) {
      address.set(false, 0, decimal, 32);
    } else if (address.parse(cells, cell)) {
      if (!address.isHost()) {
        throw new InputException(cells.quoted(cell) + " is a prefix, but traffic needs addresses");
      }
    } else if (takesDecimalAddresses && !cells.text(cell).matches(".*([.].*[.]|:).*")) {
      address.set(false, 0, number(cell, "the " + role + " address", 0xffffffffL), 32);
    } else {
      throw new InputException(cells.quoted(cell) + " is not an IPv4 or IPv6 address");
    }
  }

  int protocol(int cell) {
    int known = cells.decimal(cell) < 0 ? ServiceNames.protocol(cells, cell) : -1;
    return known >= 0 ? known : (int) number(cell, "the protocol", 0xff);
  }

  long numberOrZero(int cell, String what, long most) {
    return cells.isEmpty(cell) ? 0 : number(cell, what, most);
  }

  long number(int cell, String what, long most) {
    long value = cells.decimal(cell);
    if (value < 0) {
      String text = cells.text(cell);
      value =
          text.matches("0[xX]\\p{XDigit}{1,8}")
              ? Long.decode(text)
              : Spreadsheets.wholeNumber(text, source);
    }
    if (value < 0 || value > most) {
      throw new InputException(
          what + " must be a whole number from 0 to " + most + ", not " + cells.quoted(cell));
    }
    return value;
  }

  /** NetFlow's type times 256 plus code, which nfdump may write as {@code 3.1}. */
  long icmpMessage(int cell) {
    if (cells.decimal(cell) < 0 && TYPE_DOT_CODE.matcher(cells.text(cell)).matches()) {
      IcmpMessage message = IcmpMessage.of(cells.text(cell).replace('.', '/'));
      return (long) message.type() << 8 | message.code();
    }
    return numberOrZero(cell, "the ICMP message", 0xffff);
  }

  /** ICMPv6 keeps its type and code in the same bits. */
  static void setIcmp(long message, long[] key) {
    Field.ICMPV4_TYPE.set(key, message >>> 8);
    Field.ICMPV4_CODE.set(key, message & 0xff);
  }
}
