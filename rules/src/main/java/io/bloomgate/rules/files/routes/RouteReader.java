package io.bloomgate.rules.files.routes;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.text.Words;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A cursor over a routing table, a list of prefixes or a stream of updates. Every record comes
 * through, so a prefix may come more than once. The getters describe the current record.
 */
public abstract class RouteReader implements AutoCloseable {
  final Content content;
  final PrefixParser prefix = new PrefixParser();
  String nextHop;
  boolean withdrawal;
  long skipped;
  private final Set<String> tables = new LinkedHashSet<>();
  private Optional<String> wantedTable = Optional.empty();
  private String chosenTable;
  private String lastTable;
  private boolean lastTableIsWanted;

  RouteReader(Content content) {
    this.content = content;
  }

  /** Opens a file, or standard input for the path {@code -}. */
  public static RouteReader open(Path path, Consumer<String> warnings) {
    return open(path, Optional.empty(), Optional.empty(), warnings);
  }

  /** Opens a file as {@code --format} and {@code --table} say. */
  public static RouteReader open(
      Path path, Optional<String> format, Optional<String> table, Consumer<String> warnings) {
    return open(Source.open(path, warnings), format, table);
  }

  /** Reads a stream, which messages call {@code name}. */
  public static RouteReader open(String name, InputStream in, Consumer<String> warnings) {
    return open(Source.of(name, -1, in, warnings), Optional.empty(), Optional.empty());
  }

  private static RouteReader open(Source source, Optional<String> format, Optional<String> table) {
    return source.closingOnFailure(() -> of(Content.of(source, format), table, "routes"));
  }

  /** Reads an input whose format is told. If it holds no routes, it is not what was wanted. */
  public static RouteReader of(Content content, Optional<String> table, String wanted) {
    RouteReader reader =
        switch (content.format()) {
          case PREFIXES -> new TextRoutes(content);
          case SHOW_IP_ROUTE -> new RouterRoutes(content);
          case CLOUD_JSON -> new CloudRanges(content);
          case BGPDUMP -> new BgpdumpRoutes(content);
          case MRT -> new MrtRoutes(content);
          case CISCO_CEF -> new CefRoutes(content);
          case JUNOS -> new JunosRoutes(content);
          case EMPTY -> {
            content.source().warn("holds no " + wanted);
            yield new TextRoutes(content);
          }
          default -> throw content.isNot(wanted);
        };
    if (table.isPresent() && !(reader instanceof TextRoutes || reader instanceof RouterRoutes)) {
      throw content.hasNoTables();
    }
    reader.wantedTable = table;
    return reader;
  }

  /** Moves to the next record, and tells whether there is one. */
  public final boolean next() {
    if (advance()) {
      return true;
    }
    String read = wantedTable.orElse(chosenTable);
    if (read != null && !tables.contains(read)) {
      throw content
          .source()
          .error(
              "has no routes in the table "
                  + Words.quote(read)
                  + "; --table picks one of "
                  + tables);
    } else if (tables.size() > 1 && wantedTable.isEmpty()) {
      content
          .source()
          .warn("of the tables " + tables + ", only " + read + " is read; --table picks another");
    }
    return false;
  }

  abstract boolean advance();

  /**
   * Whether a route of this table is to be read.
   *
   * @param usual the table to read if none was asked for, or null for the first
   */
  final boolean isWantedTable(String table, String usual) {
    if (!table.equals(lastTable)) {
      lastTable = table;
      tables.add(table);
      chosenTable = chosenTable != null ? chosenTable : usual != null ? usual : table;
      lastTableIsWanted = table.equals(wantedTable.orElse(chosenTable));
    }
    return lastTableIsWanted;
  }

  /** The line of the current record, or 0 in a binary file. */
  public long line() {
    return content.lines().number();
  }

  /** An error that names the file and the place of the current record. */
  public InputException error(String cause) {
    return new InputException(content.source().at("line " + line(), cause));
  }

  public final FileFormat format() {
    return content.format();
  }

  /** Whether the record takes its prefix away. All others announce theirs. */
  public final boolean isWithdrawal() {
    return withdrawal;
  }

  public final boolean isIpv6() {
    return prefix.isIpv6();
  }

  /** The upper half of an IPv6 prefix, or 0. */
  public final long high() {
    return prefix.high();
  }

  /** The lower half of an IPv6 prefix, or an IPv4 prefix in the lower 32 bits. Host bits are 0. */
  public final long low() {
    return prefix.low();
  }

  public final int length() {
    return prefix.length();
  }

  /** The packets whose destination lies in the prefix. */
  public final Match match() {
    return prefix.addTo(Match.builder(), false).build();
  }

  /** The next hop as the file writes it, or null. */
  public final String nextHop() {
    return nextHop;
  }

  /** The prefixes passed over so far, with a warning, for being no unicast IP routes. */
  public final long skipped() {
    return skipped;
  }

  /** The share of the file that has been read, or NaN for a pipe. */
  public final double progress() {
    return content.source().progress();
  }

  @Override
  public final void close() {
    content.source().close();
  }

  static String nextHopIn(Cells cells, int cell) {
    return cells.isEmpty(cell) ? null : cells.text(cell);
  }

  /** Reads the prefix in a cell, or stops with the line and the cause. */
  final void readPrefix(Cells cells, int cell) {
    try {
      prefix.require(cells, cell);
    } catch (InputException fault) {
      throw error(fault.getMessage());
    }
  }
}
