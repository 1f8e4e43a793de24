package io.bloomgate.rules.files.columns;

/**
 * The words around a prefix: an update's A or W, and the type and attributes of {@code ip route}.
 */
public final class IpRouteWords {
  public static final char NO_OPERATION = ' ';

  private static final String[] DROPPING_TYPES = {"blackhole", "unreachable", "prohibit"};

  /** The names that can come first after the prefix. */
  private static final String[] ATTRIBUTES = {
    "via", "dev", "nhid", "encap", "proto", "metric", "table", "scope", "src", "from", "tos"
  };

  private IpRouteWords() {}

  /** {@code A}, {@code W} or {@link #NO_OPERATION}. */
  public static char operationOf(Cells cells, int cell) {
    if (cells.is(cell, "a") || cells.is(cell, "announce") || cells.is(cell, "add")) {
      return 'A';
    }
    boolean withdraws =
        cells.is(cell, "w") || cells.is(cell, "withdraw") || cells.is(cell, "delete");
    return withdraws ? 'W' : NO_OPERATION;
  }

  /** Whether the line starts with the type of a route that forwards nothing. */
  public static boolean drops(Cells words) {
    return words.count() > 1 && isOneOf(words, 0, DROPPING_TYPES);
  }

  public static boolean hasAttributeAt(Cells words, int cell) {
    return cell + 1 < words.count() && isOneOf(words, cell, ATTRIBUTES);
  }

  /** Whether the line is one of several paths of the route above it. */
  public static boolean isPath(Cells words) {
    return words.is(0, "nexthop") && hasAttributeAt(words, 1);
  }

  /** Whether the route holds only for some sources or some types of service. */
  public static boolean isConditional(Cells words) {
    return valueOf(words, "from") >= 0 || valueOf(words, "tos") >= 0;
  }

  /** The cell of the gateway, or else of the interface, or -1. */
  public static int nextHopCell(Cells words) {
    int gateway = valueOf(words, "via");
    if (gateway < 0) {
      return valueOf(words, "dev");
    }
    return words.is(gateway, "inet6") || words.is(gateway, "inet") ? gateway + 1 : gateway;
  }

  /**
   * Tells the family of a {@code default}. Only IPv6 routes have a preference, and a gateway of
   * another family than its route's comes after that family's name.
   */
  public static boolean showsIpv6(Cells words) {
    return valueOf(words, "pref") >= 0 || words.text(valueOf(words, "via")).contains(":");
  }

  private static int valueOf(Cells words, String name) {
    for (int cell = 1; cell + 1 < words.count(); cell++) {
      if (words.is(cell, name)) {
        return cell + 1;
      }
    }
    return -1;
  }

  private static boolean isOneOf(Cells words, int cell, String[] names) {
    for (String name : names) {
      if (words.is(cell, name)) {
        return true;
      }
    }
    return false;
  }
}
