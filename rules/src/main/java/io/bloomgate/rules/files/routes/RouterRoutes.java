package io.bloomgate.rules.files.routes;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.text.Words;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The output of {@code show ip route} on IOS, IOS XR, NX-OS, ASA, EOS and FRR.
 *
 * <p>A route's paths follow its prefix, on the same line or on those below. The next hop is the
 * first path's gateway, or else its interface, and {@code Null0} is {@code drop}.
 */
final class RouterRoutes extends RouteReader {
  private static final String ADDRESS = "(?:\\d+(?:\\.\\d+){3}|[\\da-f]*:[\\da-f:.]+)";
  private static final String PREFIX =
      "(?<prefix>" + ADDRESS + "(?:/\\d+| +(?:255|0)(?:\\.\\d+){3})?)";

  private static final Pattern ROUTE =
      pattern(
          "(?<codes>[a-z][\\w*>+%&#=]{0,5}(?: +[\\w*>+%&#]{1,3}(?= )){0,2}) +"
              + PREFIX
              + "(?<path>(?: .*)?)");
  private static final Pattern NXOS_ROUTE = pattern(PREFIX + ", ubest/mbest: (?<best>\\d+)/.*");
  private static final Pattern SUBNETTED =
      pattern(PREFIX + " is (?<variably>variably )?subnetted.*");
  private static final Pattern PATH =
      pattern(
          "(\\*\\*?|\\* +)?(via |\\[\\d+/\\d+](,|$| (via|is|unreachable) )|(is )?directly connected|is a summary|connected by VPN).*");
  private static final Pattern TABLE =
      pattern(
          "(?:Routing Table:|VRF(?: name)?:|VRF|IP(?:v6)? Rout\\w+ Table (?:for VRF|-)) \"?(?<name>[^\\s\":]+)[\":]?(?: - \\d+ entries)?");

  /** Legends, dates and remarks, which hold no route. */
  private static final Pattern NOTE =
      pattern(
          "(Codes:|Source Codes:|Gateway of last resort|WARNING|kernel,|Route not found|Load for|Time source"
              + "|No time source|IPv6 Routing Table|Displaying \\d+|'.*' (denotes|in via)|\\S{1,4}( \\S{1,3})? ?- "
              + "|(\\d\\d:\\d\\d:\\S+ \\w+ )?(Mon|Tue|Wed|Thu|Fri|Sat|Sun) \\w{3} ).*");

  private static final Pattern GATEWAY = pattern("via (?:VTEP )?(?<hop>[^\\s,]+)");
  private static final Pattern NULL_INTERFACE = pattern("\\b(Null0|blackhole|unreachable)\\b");

  /** After a comma, the first word that is neither an age, nor a metric, nor an address. */
  private static final Pattern INTERFACE = pattern(", (?!never\\b)(?<name>[a-z][^\\s,]*)");

  private static final Pattern NXOS_OWN = pattern(", (direct|local|hsrp|vrrp\\S*)$");

  private final Lines lines;
  private final PrefixParser subnetted = new PrefixParser();
  private boolean inSubnettedNetwork;
  private boolean marksSelected;
  private boolean started;
  private String table = "default";
  private long routeLine;

  RouterRoutes(Content content) {
    super(content);
    lines = content.lines();
  }

  private static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }

  @Override
  boolean advance() {
    while (lines.next()) {
      routeLine = lines.number();
      String line = Prompts.withoutPager(lines).replace('\t', ' ');
      if (readLine(line)) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether the line starts a route that is wanted. */
  private boolean readLine(String line) {
    if (NOTE.matcher(line).matches()) {
      marksSelected |= line.contains("> - selected route");
      return false;
    }
    Matcher route = ROUTE.matcher(line);
    if (route.matches() && !line.regionMatches(true, 0, "via ", 0, 4)) {
      boolean marked = route.group("codes").contains(">");
      marksSelected |= marked;
      return readRoute(
          route.group("prefix"), route.group("path").strip(), marked || !marksSelected, false);
    }
    Matcher nxos = NXOS_ROUTE.matcher(line);
    if (nxos.matches()) {
      return readRoute(nxos.group("prefix"), "", !nxos.group("best").equals("0"), true);
    }
    readOtherLine(line);
    return false;
  }

  private void readOtherLine(String line) {
    Matcher network = SUBNETTED.matcher(line);
    Matcher heading = TABLE.matcher(line);
    if (network.matches()) {
      require(subnetted, network.group("prefix"));
      inSubnettedNetwork = network.group("variably") == null;
    } else if (heading.matches()) {
      table = heading.group("name");
      inSubnettedNetwork = false;
    } else if (!started
        && !PATH.matcher(line).find()
        && !line.matches(".*\\d\\.\\d+/\\d.*")
        && !Prompts.isPrompt(line)) {
      content
          .source()
          .warn("line " + routeLine + ", " + Words.quote(line) + ", is skipped as a title");
    } else if (!line.isEmpty() && Prompts.typedAt(line) == null && !Prompts.isPrompt(line)) {
      throw error(Words.quote(line) + " is not a route");
    }
  }

  private boolean readRoute(String text, String rest, boolean selected, boolean starsBest) {
    started = true;
    require(prefix, text);
    if (prefix.isBare() && !prefix.isIpv6()) {
      prefix.set(false, 0, prefix.low(), impliedLength());
    }
    nextHop = rest.isEmpty() ? null : hopOf(rest);
    while (lines.next()) {
      String path = Prompts.withoutPager(lines);
      if (!PATH.matcher(path).matches()) {
        lines.unread();
        break;
      }
      String hop = starsBest && !path.startsWith("*via") ? null : hopOf(path);
      if (nextHop == null) {
        nextHop = hop;
      } else if (hop != null && !hop.equals(nextHop)) {
        content.source().warn(CefRoutes.FIRST_NEXT_HOP);
      }
    }
    if (selected && nextHop == null) {
      throw error("the route has no next hop");
    }
    return selected && isWantedTable(table, null);
  }

  /**
   * An address with no length has that of the heading of its network, or else that of its class.
   */
  private int impliedLength() {
    int ofClass = prefix.low() < 0x80000000L ? 8 : prefix.low() < 0xc0000000L ? 16 : 24;
    boolean headed = inSubnettedNetwork && (prefix.low() ^ subnetted.low()) >>> (32 - ofClass) == 0;
    int length = headed ? subnetted.length() : ofClass;
    if ((prefix.low() & (0xffffffffL >>> length)) != 0) {
      throw error("the route has no length, and no line above says how its network is subnetted");
    }
    return prefix.low() == 0 ? 0 : length;
  }

  /** Null for a path that only gives a metric, or that is a backup. */
  private String hopOf(String path) {
    if (!PATH.matcher(path).matches()) {
      throw error(Words.quote(path) + " is not a path, such as [1/0] via 192.0.2.1");
    } else if (path.endsWith("(!)") || path.matches("\\[\\d+/\\d+](, tag \\d+)?")) {
      return null;
    } else if (NULL_INTERFACE.matcher(path).find()) {
      return "drop";
    }
    Matcher gateway = GATEWAY.matcher(path);
    Matcher outgoing = INTERFACE.matcher(path);
    boolean named = outgoing.find();
    if (gateway.find() && !NXOS_OWN.matcher(path).find()) {
      String hop = gateway.group("hop").replaceFirst("%.*", "");
      if (hop.matches("[\\d.]+|.*::.*") && !new PrefixParser().parse(hop, 0, hop.length())) {
        throw error(Words.quote(hop) + " is not an IPv4 or IPv6 address");
      }
      return hop.matches("0\\.0\\.0\\.0|::") && named ? outgoing.group("name") : hop;
    }
    if (named) {
      return outgoing.group("name");
    }
    throw error(Words.quote(path) + " names no gateway or interface");
  }

  private void require(PrefixParser parser, String text) {
    try {
      parser.require(text);
    } catch (InputException fault) {
      throw error(fault.getMessage());
    }
  }

  @Override
  public long line() {
    return routeLine;
  }
}
