package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.columns.Header.Column;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.columns.ServiceNames;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Spreadsheets;
import java.util.Arrays;

/** A packet a row: a five-tuple as in ClassBench's traces, or a destination address alone. */
final class TextTraffic extends TrafficReader {
  private static final int[] USUAL_ORDER = {0, 1, 2, 3, 4};
  private static final int ABSENT = -1;

  private final Lines lines;
  private final Header header;
  private final Cells cells = new Cells();
  private final PrefixParser address = new PrefixParser();
  private final long[] numbers = new long[8];

  /** The places of {@link Header#FIVE_TUPLE}. */
  private int[] columns;

  private boolean named;
  private char separator;
  private int firstRowCells;
  private long firstRow;

  TextTraffic(Content content) {
    super(content);
    lines = content.lines();
    header = content.header();
  }

  @Override
  public boolean next(long[] key) {
    while (lines.next()) {
      if (columns == USUAL_ORDER && readPlainRow(key)) {
        return true;
      }
      if (header == null || !header.isRepeatedBy(lines)) {
        try {
          readRow(key);
          return true;
        } catch (InputException fault) {
          throw lines.error(fault.getMessage());
        }
      }
    }
    return false;
  }

  /**
   * The quick way through a trace as ClassBench writes it. Any other row is left to the slow way.
   */
  private boolean readPlainRow(long[] key) {
    long[] row = numbers;
    if (lines.decimals(separator, row) != firstRowCells
        || firstRowCells < USUAL_ORDER.length
        || ((row[0] | row[1]) >>> 32 | (row[2] | row[3]) >>> 16 | row[4] >>> 8) != 0) {
      return false;
    }
    clear(key);
    Field.ETH_TYPE.set(key, EtherType.IPV4);
    Field.IPV4_SRC.set(key, row[0]);
    Field.IPV4_DST.set(key, row[1]);
    Field.L4_SRC.set(key, row[2]);
    Field.L4_DST.set(key, row[3]);
    Field.IP_PROTO.set(key, row[4]);
    return true;
  }

  private static void clear(long[] key) {
    Arrays.fill(key, 0);
    Field.IN_PORT.set(key, IN_PORT);
    Field.IN_PHY_PORT.set(key, IN_PORT);
  }

  private void findColumns() {
    boolean trace = content.format() == FileFormat.TRACE;
    separator = trace || header != null ? Cells.separatorOf(lines) : Cells.firstSeparatorOf(lines);
    if (header != null
        && header.separator() != Cells.SPACES
        && cells.split(lines, header.separator()).count() > 1) {
      separator = header.separator();
    }
    firstRowCells = cells.split(lines, separator).count();
    if (trace && firstRowCells < USUAL_ORDER.length && header == null) {
      separator = Cells.SPACES;
      firstRowCells = cells.split(lines, separator).count();
    }
    firstRow = lines.number();
    if (header != null && header.indexOf(Column.DESTINATION) >= 0) {
      columns = Header.FIVE_TUPLE.stream().mapToInt(header::indexOf).toArray();
      named =
          (header.separator() != Cells.SPACES || header.count() == firstRowCells)
              && (!trace || header.fiveTuple() != null || address.parse(cells, columns[1]));
    }
    if (named && trace && header.fiveTuple() == null) {
      content
          .source()
          .warn("the header names only some of the five fields; the others are taken as 0");
    }
    if (!named) {
      columns = trace ? USUAL_ORDER : new int[] {ABSENT, 0, ABSENT, ABSENT, ABSENT};
      if (!trace && firstRowCells > 1) {
        content.source().warn("the first column is taken as the destination; others are ignored");
      }
    }
  }

  private void readRow(long[] key) {
    if (columns == null) {
      findColumns();
    }
    boolean positional = !named && columns[0] != ABSENT;
    if (cells.split(lines, separator).count() != firstRowCells) {
      splitOddRow(positional);
    }
    clear(key);
    readAddress(columns[1], "destination");
    boolean ipv6 = address.isIpv6();
    Field.ETH_TYPE.set(key, ipv6 ? EtherType.IPV6 : EtherType.IPV4);
    (ipv6 ? Field.IPV6_DST : Field.IPV4_DST).set(key, address.high(), address.low());
    if (columns[0] != ABSENT) {
      readAddress(columns[0], "source");
      if (address.isIpv6() != ipv6) {
        throw new InputException("one address is IPv4 and the other IPv6");
      }
      (ipv6 ? Field.IPV6_SRC : Field.IPV4_SRC).set(key, address.high(), address.low());
    }
    Field.L4_SRC.set(key, number(columns[2], "the source port", 0xffff));
    Field.L4_DST.set(key, number(columns[3], "the destination port", 0xffff));
    Field.IP_PROTO.set(key, protocol(columns[4]));
  }

  /** A row unlike the first may use another separator. If not, its columns cannot be trusted. */
  private void splitOddRow(boolean positional) {
    if (cells.count() == 1 || !named) {
      cells.split(lines, positional ? Cells.separatorOf(lines) : Cells.firstSeparatorOf(lines));
    }
    if (positional
        && cells.count() != firstRowCells
        && cells.split(lines, Cells.SPACES).count() != firstRowCells) {
      throw new InputException(
          "the row has %d columns, but line %d has %d"
              .formatted(cells.count(), firstRow, firstRowCells));
    }
    if (!positional && !named && cells.count() > 1) {
      content.source().warn("the first column is taken as the destination; others are ignored");
    }
  }

  private void readAddress(int cell, String role) {
    long decimal = content.format() == FileFormat.TRACE ? cells.decimal(cell) : -1;
    if (decimal >= 0 && decimal <= 0xffffffffL) {
      address.set(false, 0, decimal, 32);
    } else if (address.parse(cells, cell)) {
      if (!address.isHost()) {
        throw new InputException(cells.quoted(cell) + " is a prefix, but traffic needs addresses");
      }
    } else if (content.format() == FileFormat.TRACE
        && !cells.text(cell).matches(".*([.].*[.]|:).*")) {
      address.set(false, 0, number(cell, "the " + role + " address", 0xffffffffL), 32);
    } else {
      throw new InputException(cells.quoted(cell) + " is not an IPv4 or IPv6 address");
    }
  }

  private long protocol(int cell) {
    if (cell != ABSENT && cells.decimal(cell) < 0) {
      int known = ServiceNames.protocol(cells, cell);
      if (known >= 0) {
        return known;
      }
    }
    return number(cell, "the protocol", 0xff);
  }

  private long number(int cell, String what, long most) {
    if (cell == ABSENT || (named && most == 0xffff && cells.isEmpty(cell))) {
      return 0;
    }
    long value = cells.decimal(cell);
    if (value < 0) {
      String text = cells.text(cell);
      value =
          text.matches("0[xX]\\p{XDigit}{1,8}")
              ? Long.decode(text)
              : Spreadsheets.wholeNumber(text, content.source());
    }
    if (value < 0 || value > most) {
      throw new InputException(
          what + " must be a whole number from 0 to " + most + ", not " + cells.quoted(cell));
    }
    return value;
  }
}
