package io.bloomgate.rules.files.routes;

import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.text.Addresses;

/** The lines of {@code bgpdump -m}: type, time, A, B, W or STATE, peer, its AS, prefix and more. */
final class BgpdumpRoutes extends RouteReader {
  static final String PEERS_MERGED = "the routes of several BGP peers are read as one table";

  private static final int KIND = 2;
  private static final int PEER = 3;
  private static final int PREFIX = 5;
  private static final int NEXT_HOP = 8;

  private final Lines lines;
  private final Cells cells = new Cells();
  private final long[] halves = new long[2];
  private String firstPeer;

  BgpdumpRoutes(Content content) {
    super(content);
    lines = content.lines();
  }

  @Override
  boolean advance() {
    while (lines.next()) {
      cells.split(lines, Cells.firstSeparatorOf(lines));
      if (cells.is(KIND, "state")) {
        continue;
      }
      withdrawal = cells.is(KIND, "w");
      if (!withdrawal && !cells.is(KIND, "a") && !cells.is(KIND, "b")) {
        throw error("the third field must be A, B, W or STATE, not " + cells.quoted(KIND));
      }
      readPrefix(cells, PREFIX);
      if (prefix.isBare()) {
        throw error("the prefix " + cells.quoted(PREFIX) + " has no length");
      }
      firstPeer = firstPeer == null ? cells.text(PEER) : firstPeer;
      if (!firstPeer.equals(cells.text(PEER))) {
        content.source().warn(PEERS_MERGED);
      }
      int column = NEXT_HOP + (hasPathIdentifier() ? 1 : 0);
      if (!withdrawal && cells.count() <= column + 1) {
        throw error("the line is cut off before the end of its next hop");
      }
      nextHop = withdrawal ? null : readNextHop(column);
      return true;
    }
    return false;
  }

  /** bgpdump shortens IPv6 addresses in a way of its own, so they are written afresh. */
  private String readNextHop(int column) {
    if (cells.isEmpty(column)
        || !Addresses.parseIpv6(lines, cells.from(column), cells.to(column), halves)) {
      return nextHopIn(cells, column);
    }
    return Addresses.format(true, halves[0], halves[1]);
  }

  /** The types that end in _AP put a path identifier after the prefix. */
  private boolean hasPathIdentifier() {
    int end = cells.to(0);
    return end > 3 && lines.charAt(end - 3) == '_' && (lines.charAt(end - 1) | 0x20) == 'p';
  }
}
