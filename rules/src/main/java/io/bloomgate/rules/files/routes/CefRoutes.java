package io.bloomgate.rules.files.routes;

import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;

/** Cisco's {@code show ip cef}. A row with no prefix is another next hop of the prefix above. */
public final class CefRoutes extends RouteReader {
  public static final String FIRST_NEXT_HOP =
      "where a prefix has several next hops, the first is taken";

  private final Lines lines;
  private final Cells cells = new Cells();
  private final PrefixParser scratch = new PrefixParser();

  CefRoutes(Content content) {
    super(content);
    lines = content.lines();
  }

  @Override
  boolean advance() {
    while (lines.next()) {
      cells.split(lines, Cells.SPACES);
      if (isFurtherNextHop()) {
        content.source().warn(FIRST_NEXT_HOP);
      } else if (prefix.parse(cells, 0)) {
        readNextHop();
        if (nextHop != null) {
          return true;
        }
      } else if (!cells.is(0, "prefix") && !Prompts.isPrompt(lines)) {
        readPrefix(cells, 0);
      }
    }
    return false;
  }

  private boolean isFurtherNextHop() {
    return lines.indent() > 0
        && (cells.is(0, "attached") || (scratch.parse(cells, 0) && scratch.isBare()));
  }

  private void readNextHop() {
    int cell = prefix.isBare() && prefix.applyMask(cells, 1) ? 2 : 1;
    if (cells.isEmpty(cell)) {
      // A long prefix pushes its next hop onto the line below.
      if (!lines.next() || lines.indent() == 0) {
        throw error("the prefix has no next hop");
      }
      cells.split(lines, Cells.SPACES);
      cell = 0;
    }
    boolean noRoute = cells.is(cell, "no") && cells.is(cell + 1, "route");
    if (noRoute && prefix.length() == 0) {
      nextHop = null;
    } else {
      nextHop = noRoute ? "drop" : nextHopIn(cells, cell);
    }
  }
}
