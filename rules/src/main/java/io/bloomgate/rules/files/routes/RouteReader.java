package io.bloomgate.rules.files.routes;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.input.Source;
import java.io.InputStream;
import java.nio.file.Path;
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

  RouteReader(Content content) {
    this.content = content;
  }

  /** Opens a file, or standard input for the path {@code -}. */
  public static RouteReader open(Path path, Consumer<String> warnings) {
    return open(Source.open(path, warnings));
  }

  /** Reads a stream, which messages call {@code name}. */
  public static RouteReader open(String name, InputStream in, Consumer<String> warnings) {
    return open(Source.of(name, -1, in, warnings));
  }

  private static RouteReader open(Source source) {
    return source.closingOnFailure(() -> of(Content.of(source, false), "routes"));
  }

  /** Reads an input whose format is told. If it holds no routes, it is not what was wanted. */
  public static RouteReader of(Content content, String wanted) {
    return switch (content.format()) {
      case PREFIXES -> new TextRoutes(content);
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
  }

  /** Moves to the next record, and tells whether there is one. */
  public abstract boolean next();

  /** An error that names the file and the place of the current record. */
  public InputException error(String cause) {
    return content.lines().error(cause);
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
