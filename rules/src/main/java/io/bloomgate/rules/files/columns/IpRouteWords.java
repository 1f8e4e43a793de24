package io.bloomgate.rules.files.columns;

/**
 * The words around a prefix: an update's A or W, and the type and attributes of {@code ip route}.
 */
public final class IpRouteWords {
  public static final char NO_OPERATION = ' ';

  public static final String MAIN_TABLE = "main";

  private static final String[] DROPPING_TYPES = {"blackhole", "unreachable", "prohibit"};

  private static final String[] OTHER_TYPES = {
    "unicast", "local", "broadcast", "anycast", "multicast", "throw"
  };

  /** The names that can come first after the prefix. */
  private static final String[] ATTRIBUTES = {
    "via", "dev", "nhid", "encap", "proto", "metric", "table", "scope", "src", "from", "tos",
    "dsfield", "nexthop", "pref", "mtu", "expires", "realm", "\\"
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

  /** Whether the line starts with a route's type. */
  public static boolean hasType(Cells words) {
    return drops(words) || (words.count() > 1 && isOneOf(words, 0, OTHER_TYPES));
  }

  /** Whether the line has a gateway or an interface, after the word for it. */
  public static boolean namesHop(Cells words) {
    return valueOf(words, "via") >= 0 || valueOf(words, "dev") >= 0;
  }

  /** The route's table, by name if the kernel has one for its number. */
  public static String tableOf(Cells words) {
    int cell = valueOf(words, "table");
    return cell < 0 || words.is(cell, "254") ? MAIN_TABLE : words.text(cell);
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
    return valueOf(words, "from") >= 0
        || valueOf(words, "tos") >= 0
        || valueOf(words, "dsfield") >= 0;
  }

  /** The cell of the gateway, or else of the interface, or -1. */
  public static int nextHopCell(Cells words) {
    int gateway = valueOf(words, "via");
    int device = valueOf(words, "dev");
    // On one line with others, the first path may have an interface alone.
    if (gateway < 0 || (device >= 0 && device < gateway && words.is(gateway - 2, "nexthop"))) {
      return device;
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
