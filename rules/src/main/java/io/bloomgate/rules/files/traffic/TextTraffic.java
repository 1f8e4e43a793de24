package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.columns.Header.Column;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.input.Lines;

/** A packet a row: a five-tuple as in ClassBench's traces, or a destination address alone. */
final class TextTraffic extends TrafficReader {
  private static final int FIVE = 5;

  private final Lines lines;
  private final Header header;
  private final Row row;
  private final Cells cells;
  private final long[] numbers = new long[8];

  /** Null unless the header names the columns. */
  private FlowExport named;

  /** Whether the columns are ClassBench's, in their usual order. */
  private boolean positional;

  private char separator;
  private int firstRowCells;
  private long firstRow;
  private boolean totalsFollow;

  TextTraffic(Content content) {
    super(content);
    lines = content.lines();
    header = content.header();
    row = new Row(content.source(), content.format() == FileFormat.TRACE);
    cells = row.cells();
  }

  @Override
  public boolean next(long[] key) {
    while (lines.next()) {
      if (positional && readPlainRow(key)) {
        return true;
      }
      if (header == null || !(header.isRepeatedBy(lines) || isSummary())) {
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

  /** nfdump ends its CSV with a summary: a word, a header and a row of totals. */
  private boolean isSummary() {
    if (totalsFollow) {
      totalsFollow = false;
      return true;
    }
    boolean closing =
        named != null
            && !Character.isDigit(lines.charAt(0))
            && NfdumpListing.CLOSING.matcher(lines).lookingAt();
    totalsFollow = closing && cells.split(lines, separator).is(0, "flows");
    return closing;
  }

  /**
   * The quick way through a trace as ClassBench writes it. Any other row is left to the slow way.
   */
  private boolean readPlainRow(long[] key) {
    long[] values = numbers;
    if (lines.decimals(separator, values) != firstRowCells
        || firstRowCells < FIVE
        || ((values[0] | values[1]) >>> 32 | (values[2] | values[3]) >>> 16 | values[4] >>> 8)
            != 0) {
      return false;
    }
    Row.clear(key);
    Field.ETH_TYPE.set(key, EtherType.IPV4);
    Field.IPV4_SRC.set(key, values[0]);
    Field.IPV4_DST.set(key, values[1]);
    Field.L4_SRC.set(key, values[2]);
    Field.L4_DST.set(key, values[3]);
    Field.IP_PROTO.set(key, values[4]);
    return true;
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
    if (trace && firstRowCells < FIVE && header == null) {
      separator = Cells.SPACES;
      firstRowCells = cells.split(lines, separator).count();
    }
    firstRow = lines.number();
    if (header != null && header.indexOf(Column.DESTINATION) >= 0 && fitsHeader(trace)) {
      named = new FlowExport(header, row, content.source());
    } else if (trace) {
      positional = true;
      if (header != null && header.indexOf(Column.DESTINATION) >= 0) {
        content
            .source()
            .warn("the header does not fit the rows, which are read in ClassBench's order");
      }
    } else if (firstRowCells > 1) {
      content.source().warn("the first column is taken as the destination; others are ignored");
    }
  }

  private boolean fitsHeader(boolean trace) {
    boolean tshark = header.names().contains("ipdst") || header.names().contains("ipv6dst");
    return (header.separator() != Cells.SPACES || header.count() == firstRowCells)
        && (!trace
            || tshark
            || header.fiveTuple() != null
            || row.isAddress(header.indexOf(Column.DESTINATION)));
  }

  private void readRow(long[] key) {
    if (firstRow == 0) {
      findColumns();
    }
    Row.clear(key);
    if (named != null) {
      splitNamedRow();
      named.read(key);
      return;
    }
    if (cells.split(lines, separator).count() != firstRowCells) {
      splitOddRow();
    }
    row.readAddresses(positional ? 0 : Row.ABSENT, positional ? 1 : 0, key);
    if (positional) {
      Field.L4_SRC.set(key, row.number(2, "the source port", 0xffff));
      Field.L4_DST.set(key, row.number(3, "the destination port", 0xffff));
      Field.IP_PROTO.set(key, row.protocol(4));
    }
  }

  /** Tabs at the start of a row part empty cells, so they count. */
  private void splitNamedRow() {
    boolean padded = separator == '\t' && lines.leadingTabs() > header.leadingTabs();
    cells.split(
        padded ? "\t".repeat(lines.leadingTabs() - header.leadingTabs()) + lines : lines,
        separator);
    if (cells.count() == 1 && firstRowCells > 1) {
      cells.split(lines, Cells.firstSeparatorOf(lines));
    }
  }

  /** A row unlike the first may use another separator. If not, its columns cannot be trusted. */
  private void splitOddRow() {
    cells.split(lines, positional ? Cells.separatorOf(lines) : Cells.firstSeparatorOf(lines));
    if (positional
        && cells.count() != firstRowCells
        && cells.split(lines, Cells.SPACES).count() != firstRowCells) {
      throw new InputException(
          "the row has %d columns, but line %d has %d"
              .formatted(cells.count(), firstRow, firstRowCells));
    }
    if (!positional && cells.count() > 1) {
      content.source().warn("the first column is taken as the destination; others are ignored");
    }
  }
}
