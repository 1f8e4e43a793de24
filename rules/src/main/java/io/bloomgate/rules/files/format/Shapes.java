package io.bloomgate.rules.files.format;

import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.columns.Header.Column;
import io.bloomgate.rules.files.columns.IpRouteWords;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Tells the formats that have no signature by the shape of a line. The likeness is loose on
 * purpose: a damaged record must reach its parser and be refused there.
 */
final class Shapes {
  private static final Pattern FLOWS =
      pattern(
          "(OFPST|NXST)_FLOW|(.*[\\s,;\"])?(actions?|priority|table|cookie|in_port"
              + "|(nw|dl|tp|eth|ip|ipv4|ipv6|tcp|udp|arp|vlan|ct)_\\w+)\\s*=");
  private static final Pattern ADDRESS =
      pattern("\\w+(\\.\\w+){3}(?<=\\d).*|\\d+(\\.\\w*){1,4}/.*|[0-9a-f:]*::.*|(\\w{1,4}:){6}.*");

  private static final Pattern MARKED_ADDRESS = pattern("@[0-9a-f]*[.:].*");
  private static final Pattern NUMBER = pattern("\\d[\\d.]*(e\\+?\\d+)?|\\d*[-:]\\d+");

  private Shapes() {}

  private static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }

  /** The format that a line resembles, or null. Numbers are a trace sooner if traffic is wanted. */
  static FileFormat formatOf(String line, Header header, boolean wantsTraffic) {
    FileFormat tabular = tabularFormatOf(line, header, wantsTraffic);
    return tabular == null && FLOWS.matcher(line).lookingAt() ? FileFormat.FLOWS : tabular;
  }

  private static FileFormat tabularFormatOf(String line, Header header, boolean wantsTraffic) {
    Cells words = new Cells().split(line.replace("\"", ""), Cells.SPACES);
    int numbers = 0;
    int addresses = 0;
    int prefixes = 0;
    for (int i = 0; i < words.count(); i++) {
      String word = words.text(i);
      if (MARKED_ADDRESS.matcher(word).matches()) {
        return FileFormat.CLASSBENCH;
      } else if (ADDRESS.matcher(word).matches()) {
        addresses++;
        prefixes += word.contains("/") ? 1 : 0;
      } else if (NUMBER.matcher(word).matches()) {
        numbers++;
      }
    }
    if (prefixes == 2 && numbers >= 2 && !IpRouteWords.namesHop(words) && !line.contains("=")) {
      return FileFormat.CLASSBENCH;
    }
    if (prefixes == 0
        && (wantsTraffic ? numbers + addresses >= 4 : numbers >= 5 && addresses == 0)) {
      return FileFormat.TRACE;
    }
    boolean marked =
        IpRouteWords.operationOf(words, 0) != IpRouteWords.NO_OPERATION
            || IpRouteWords.hasType(words);
    int first = marked ? 1 : 0;
    boolean leads =
        ADDRESS.matcher(words.text(first)).matches()
            || words.is(first, "[::]/0")
            || line.equals("default")
            || (words.is(first, "default")
                && (addresses > 0
                    || words.count() == 2
                    || IpRouteWords.hasAttributeAt(words, first + 1)));
    boolean named = header != null && addresses > 0 && !line.contains("=") && fits(header, words);
    return leads || named || (prefixes > 0 && words.count() <= 3 && words.decimal(0) >= 0)
        ? FileFormat.PREFIXES
        : null;
  }

  /** Any line of prose may pass for a header with spaces, so its address column must be right. */
  private static boolean fits(Header header, Cells words) {
    int column = Math.max(header.indexOf(Column.PREFIX), header.indexOf(Column.DESTINATION));
    return header.separator() != Cells.SPACES || ADDRESS.matcher(words.text(column)).matches();
  }

  /** Whether a line differs from the records in one word, as if it were one of them, damaged. */
  static boolean mayBeRecord(String line, List<String> records) {
    Set<String> usual =
        records.stream().flatMap(record -> outline(record).stream()).collect(Collectors.toSet());
    List<String> words = outline(line);
    List<String> known = words.stream().filter(usual::contains).toList();
    return words.size() - known.size() <= 1
        && (known.size() > 1 || String.join("", known).contains("/"));
  }

  /** A line's words, with every number made 0. */
  private static List<String> outline(String line) {
    return Arrays.asList(
        line.toLowerCase(Locale.ROOT).replaceAll("\\d+", "0").split("[\\s,;|\"]+"));
  }
}
