package io.bloomgate.rules.files.routes;

import static io.bloomgate.rules.files.columns.IpRouteWords.NO_OPERATION;
import static io.bloomgate.rules.files.columns.IpRouteWords.operationOf;

import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.columns.Header.Column;
import io.bloomgate.rules.files.columns.IpRouteWords;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Spreadsheets;
import io.bloomgate.rules.text.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Rows of {@code [A|W] PREFIX [NEXT-HOP]}, or columns in the order that a header gives. */
final class TextRoutes extends RouteReader {
  private static final String RANGE = "a range of addresses must be written as prefixes";
  private static final String IPV6_DEFAULT = "[::]/0";

  /** How {@code route} and {@code netstat} say that a route has no gateway. */
  private static final List<String> NO_GATEWAY = List.of("0.0.0.0", "*", "::", "[::]");

  private static final int SHORTEST_PREFIX = "0.0.0.0/0".length();
  private static final Pattern THOUSANDS = Pattern.compile("\\d{1,3}([,. ]\\d{3}){1,2}");

  private final Lines lines;
  private final Cells cells = new Cells();
  private final PrefixParser scratch = new PrefixParser();
  private Header header;
  private int prefixColumn = -1;
  private int lengthColumn;
  private int nextHopColumn;
  private int operationColumn;
  private int interfaceColumn;
  private int flagsColumn;
  private String table;

  /** Next hops as they are written, and for each the one that it means. */
  private final Map<String, String> meanings = new HashMap<>();

  private final Function<String, String> plainNextHop = this::plainNextHop;

  private int indent = Integer.MAX_VALUE;
  private boolean someHaveNoNextHop;
  private long routeLine;

  TextRoutes(Content content) {
    super(content);
    lines = content.lines();
    header = content.header();
  }

  /** A route with no next hop has had a look at the line after it. */
  @Override
  public long line() {
    return routeLine;
  }

  @Override
  boolean advance() {
    while (lines.next()) {
      routeLine = lines.number();
      if (header != null && prefixColumn < 0) {
        findColumns();
      }
      if (content.header() != null && content.header().isRepeatedBy(lines)) {
        continue;
      }
      if (lines.indent() > 0
          && lines.charAt(0) == 'c'
          && cells.split(lines, Cells.SPACES).is(0, "cache")) {
        continue; // Older kernels print this below each cached route.
      }
      if (isFurtherNextHop()) {
        content.source().warn(CefRoutes.FIRST_NEXT_HOP);
        continue;
      }
      indent = lines.indent();
      table = IpRouteWords.MAIN_TABLE;
      if (header == null) {
        readInUsualOrder();
      } else {
        readByHeader();
      }
      if (isWantedTable(table, IpRouteWords.MAIN_TABLE)) {
        return true;
      }
    }
    return false;
  }

  /** Linux marks one. In a Cisco table that lost its header, it stands far to the right. */
  private boolean isFurtherNextHop() {
    if (nextHop != null && isPath()) {
      return true;
    }
    return lines.indent() - indent > SHORTEST_PREFIX
        && cells.split(lines, Cells.SPACES).count() > 1
        && scratch.parse(cells, 0)
        && scratch.isBare();
  }

  /** Gives the header up if it does not fit the first row, for then it was a title. */
  private void findColumns() {
    splitByHeader();
    prefixColumn = header.indexOf(Column.PREFIX);
    lengthColumn = header.indexOf(Column.LENGTH);
    nextHopColumn = header.indexOf(Column.NEXT_HOP);
    operationColumn = header.indexOf(Column.OPERATION);
    interfaceColumn = header.indexOf(Column.INTERFACE);
    flagsColumn = header.indexOf(Column.ROUTE_FLAGS);
    for (int i = 0; i < cells.count() && prefixColumn < 0; i++) {
      prefixColumn = i != nextHopColumn && scratch.parse(cells, i) ? i : -1;
    }
    boolean fits =
        scratch.parse(cells, prefixColumn)
            || cells.is(prefixColumn, "default")
            || cells.is(prefixColumn, IPV6_DEFAULT);
    boolean isTitle = header.separator() == Cells.SPACES && header.count() != cells.count();
    if (prefixColumn < 0 || isTitle || (!fits && header.separator() == Cells.SPACES)) {
      header = null;
      return;
    }
    if (matchesOnSource()) {
      throw error(
          "the rows have a source, but a list of prefixes matches on the destination alone; write"
              + " them as ClassBench rules, flows or an access list");
    }
    if (operationOf(cells, operationColumn) == NO_OPERATION) {
      operationColumn = operationOf(cells, 0) != NO_OPERATION && nextHopColumn != 0 ? 0 : -1;
    }
    int after = Math.max(prefixColumn, lengthColumn) + 1;
    if (nextHopColumn < 0 && after < header.count() && after != operationColumn) {
      nextHopColumn = after;
      content.source().warn("no column is named next hop, so column " + (after + 1) + " is taken");
    }
  }

  /** In a routing table, a column named source holds a protocol or the router's own address. */
  private boolean matchesOnSource() {
    int source = header.indexOf(Column.SOURCE);
    return header.indexOf(Column.DESTINATION) >= 0
        && (cells.is(source, "any")
            || cells.is(source, "*")
            || (scratch.parse(cells, source) && (nextHopColumn < 0 || !scratch.isHost())));
  }

  private void splitByHeader() {
    cells.split(lines, header.separator());
    if (cells.count() == 1 && header.count() > 1) {
      cells.split(lines, Cells.firstSeparatorOf(lines));
    }
    if (header.separator() == '\t' && cells.count() > header.count()) {
      cells.dropEmpty();
    }
  }

  private void readByHeader() {
    splitByHeader();
    char operation = operationOf(cells, operationColumn);
    if (operationColumn >= 0 && operation == NO_OPERATION) {
      throw error("an update must be A or W, not " + cells.quoted(operationColumn));
    }
    withdrawal = operation == 'W';
    readPrefixOrDefault(prefixColumn, nextHopColumn);
    if (lengthColumn >= 0 && prefix.isBare() && !prefix.applyMask(cells, lengthColumn)) {
      throw error(cells.quoted(lengthColumn) + " is not a prefix length or netmask");
    }
    if (withdrawal) {
      nextHop = null;
    } else if (!cells.isEmpty(flagsColumn) && cells.line().charAt(cells.from(flagsColumn)) == '!') {
      nextHop = "drop";
    } else {
      boolean direct =
          !cells.isEmpty(interfaceColumn) && NO_GATEWAY.contains(cells.text(nextHopColumn));
      boolean blackhole = direct && cells.is(interfaceColumn, "*");
      nextHop = blackhole ? "drop" : readNextHop(direct ? interfaceColumn : nextHopColumn);
    }
  }

  private void readInUsualOrder() {
    cells.split(lines, Cells.firstSeparatorOf(lines)).dropEmpty();
    char operation = Character.isDigit(lines.charAt(0)) ? NO_OPERATION : operationOf(cells, 0);
    boolean typed = !Character.isDigit(lines.charAt(0)) && IpRouteWords.hasType(cells);
    boolean drops = typed && IpRouteWords.drops(cells);
    int at = operation != NO_OPERATION || typed ? 1 : 0;
    boolean isDefault = false;
    if (!cells.isEmpty(at) && !prefix.parse(cells, at)) {
      isDefault = cells.split(lines, Cells.SPACES).is(at, "default");
      readPrefixOrDefault(at, at + 1);
    } else if (cells.isEmpty(at)) {
      throw error("the prefix is missing");
    }
    withdrawal = operation == 'W';
    at++;
    if (prefix.isBare() && at < cells.count()) {
      at = readSeparateMask(at);
    }
    if (withdrawal) {
      nextHop = null;
    } else if (typed || at == cells.count() || IpRouteWords.hasAttributeAt(cells, at)) {
      readAttributes(drops, isDefault);
    } else {
      at += cells.is(at, "->") && at + 1 < cells.count() ? 1 : 0;
      if (at + 2 < cells.count() && cells.is(at + 2, "dev")) {
        throw error("expected via, not " + cells.quoted(at));
      } else if (at + 1 < cells.count()) {
        content.source().warn("columns after the next hop are ignored");
      }
      nextHop = readNextHop(at);
    }
  }

  /** Reads what follows the prefix as {@code ip route} prints it, which may be nothing. */
  private void readAttributes(boolean drops, boolean isDefault) {
    table = IpRouteWords.tableOf(cells);
    boolean unrouted = cells.is(0, "throw");
    if (IpRouteWords.isConditional(cells) && isWantedTable(table, IpRouteWords.MAIN_TABLE)) {
      throw error("the route depends on the source or the type of service");
    }
    boolean ipv6 = isDefault && IpRouteWords.showsIpv6(cells);
    int cell = IpRouteWords.nextHopCell(cells);
    if (cell < 0 && !drops && !unrouted && movesToFirstPath()) {
      cell = IpRouteWords.nextHopCell(cells);
      ipv6 |= IpRouteWords.showsIpv6(cells);
    }
    if (isDefault) {
      prefix.set(ipv6, 0, 0, 0);
    }
    nextHop = drops ? "drop" : unrouted ? "-" : readNextHop(cell);
  }

  private boolean movesToFirstPath() {
    if (!lines.next()) {
      return false;
    }
    if (isPath()) {
      return true;
    }
    lines.unread();
    return false;
  }

  private boolean isPath() {
    return lines.charAt(0) == 'n' && IpRouteWords.isPath(cells.split(lines, Cells.SPACES));
  }

  private String readNextHop(int cell) {
    someHaveNoNextHop |= cells.isEmpty(cell);
    String meaning =
        cells.isEmpty(cell) ? null : meanings.computeIfAbsent(cells.text(cell), plainNextHop);
    if (someHaveNoNextHop && !meanings.isEmpty()) {
      content.source().warn("some prefixes have a next hop and some have none");
    }
    return meaning;
  }

  /** Undoes what a spreadsheet does to the number of a port or an AS. */
  private String plainNextHop(String text) {
    if (Spreadsheets.isErrorAt(text, 0)) {
      throw error("the next hop is a spreadsheet's error, " + Words.quote(text));
    }
    if (THOUSANDS.matcher(text).matches()) {
      content.source().warn("next hops like 1,200 are kept as text, not read as numbers");
    }
    if (text.contains("/") && scratch.parse(text, 0, text.length()) && !scratch.isHost()) {
      content.source().warn("a second prefix on a line is taken as the next hop of the first");
    }
    long number = Spreadsheets.wholeNumber(text, content.source());
    return number < 0 ? text : Long.toString(number);
  }

  /** Returns the cell of the next hop. A lone small number is a next hop, not a length. */
  private int readSeparateMask(int at) {
    if (cells.is(at, "-") && scratch.parse(cells, at + 1)) {
      throw error(RANGE);
    }
    if (cells.is(at, "/")) {
      if (!prefix.applyMask(cells, at + 1)) {
        throw error(cells.quoted(at + 1) + " is not a prefix length or netmask");
      }
      return at + 2;
    }
    boolean lone = cells.decimal(at) >= 0 && at + 1 == cells.count();
    if (!lone && prefix.applyMask(cells, at)) {
      return at + 1;
    }
    if (cells.line().charAt(cells.from(at)) == '/' || startsLikeNetmask(at)) {
      throw error(cells.quoted(at) + " is not a prefix length or a netmask with no holes");
    }
    if (startsLikeNetmask(at + 1) || (prefix.low() == 0 && cells.is(at + 1, "0.0.0.0"))) {
      throw error("a netmask after the next hop needs a header: Destination Gateway Genmask");
    }
    if (endsBlock(at)) {
      throw error(RANGE);
    }
    return at;
  }

  /** Whether a cell closes a block that the address opens, as in {@code 1.0.4.0,1.0.7.255}. */
  private boolean endsBlock(int cell) {
    long lastGroup = prefix.isIpv6() ? 0xffff : 0xff;
    return (prefix.low() & lastGroup) == 0
        && scratch.parse(cells, cell)
        && scratch.isBare()
        && (scratch.low() & lastGroup) == lastGroup;
  }

  private boolean startsLikeNetmask(int cell) {
    return scratch.parse(cells, cell) && !scratch.isIpv6() && scratch.low() >>> 24 == 255;
  }

  /** The default route is of its next hop's family. */
  private void readPrefixOrDefault(int cell, int nextHopCell) {
    if (cells.is(cell, IPV6_DEFAULT)) {
      prefix.set(true, 0, 0, 0);
    } else if (cells.is(cell, "default")) {
      prefix.set(scratch.parse(cells, nextHopCell) && scratch.isIpv6(), 0, 0, 0);
    } else {
      readPrefix(cells, cell);
    }
  }
}
