package io.bloomgate.rules.files.format;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.columns.Header.Column;
import io.bloomgate.rules.files.columns.IpRouteWords;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.text.Words;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * An input whose format has been told.
 *
 * <p>The first line that resembles a record decides. The likeness is loose on purpose: a damaged
 * first record must reach its parser and be refused there, not be skipped as a title.
 *
 * @param format what it is
 * @param source its bytes
 * @param lines just before the first record; null for binary formats and JSON
 * @param header the row above the first record if it names columns, else null
 */
public record Content(FileFormat format, Source source, Lines lines, Header header) {
  private static final int MAX_TITLE_LINES = 20_000;

  /** Only this much of a line is looked at, which bounds the cost of the patterns. */
  private static final int GLANCE = 400;

  // The first twelve bytes of the binary formats, in hexadecimal.
  private static final Pattern PCAP = pattern("a1b2(c3d4|3c4d|cd34)|(d4c3|4d3c|34cd)b2a1");
  private static final Pattern PCAPNG = pattern("0a0d0d0a.{8}(1a2b3c4d|4d3c2b1a)");

  /** A time, a type of table or update, a subtype, and a length that UTF-16 text cannot give. */
  private static final Pattern MRT =
      pattern(".{8}00(0c|0d|10|11)000[0-9a-c]00(0[0-8]|[89a-f].).{4}");

  private static final Pattern BGPDUMP =
      pattern("\"?(TABLE_DUMP|BGP4MP)\\w*\"?[|,;\t]|[^|]*\\|[\\d.]+\\|(A|B|W|STATE)\\|");
  private static final Pattern JUNOS =
      pattern("Routing table: *\\S+\\.\\w+|Destination +Type +RtRef");
  private static final Pattern CEF = pattern("Prefix\\s+Next Hop\\s+Interface$");
  private static final Pattern ACCESS_LIST =
      pattern(
          "((ip|ipv4|ipv6)\\s+)?access-list\\s|((standard|extended) IP|IPv6) access list\\s"
              + "|(\\d+\\s+)?(permit|deny)\\s");
  private static final Pattern FLOWS =
      pattern(
          "(OFPST|NXST)_FLOW|(.*[\\s,;\"])?(actions?|priority|table|cookie|in_port"
              + "|(nw|dl|tp|eth|ip|ipv4|ipv6|tcp|udp|arp|vlan|ct)_\\w+)\\s*=");
  private static final Pattern ADDRESS =
      pattern("\\w+(\\.\\w+){3}(?<=\\d).*|\\d+(\\.\\w*){1,4}/.*|[0-9a-f:]*::.*|(\\w{1,4}:){6}.*");

  private static final Pattern MARKED_ADDRESS = pattern("@[0-9a-f]*[.:].*");
  private static final Pattern NUMBER = pattern("\\d[\\d.]*(e\\+?\\d+)?|\\d*[-:]\\d+");

  private static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }

  /** Tells the format. Rows of numbers and addresses are a trace if traffic is wanted. */
  public static Content of(Source source, boolean wantsTraffic) {
    FileFormat binary = binaryFormat(source.head());
    if (binary != null) {
      return new Content(binary, source, null, null);
    }
    String head = source.textHead();
    if (head == null) {
      throw source.error("is neither text nor a pcap, pcapng or MRT file");
    }
    if (startOfJson(head) >= 0) {
      return new Content(FileFormat.POLICY_JSON, source, null, null);
    }
    Lines lines = new Lines(source);
    if (wantsTraffic) {
      lines.tolerateCut();
    }
    return ofText(lines, wantsTraffic);
  }

  private static FileFormat binaryFormat(byte[] head) {
    String start = HexFormat.of().formatHex(head, 0, Math.min(head.length, 12));
    if (PCAP.matcher(start).lookingAt()) {
      return FileFormat.PCAP;
    } else if (PCAPNG.matcher(start).matches()) {
      return FileFormat.PCAPNG;
    }
    return MRT.matcher(start).matches() ? FileFormat.MRT : null;
  }

  /** Where JSON starts in a text, past comments and a code fence, or -1 if it is not JSON. */
  public static int startOfJson(String head) {
    int at = 0;
    while (at < head.length()) {
      char c = head.charAt(at);
      if (c == '#' || head.startsWith("//", at) || head.startsWith("``", at)) {
        while (at < head.length() && head.charAt(at) != '\n' && head.charAt(at) != '\r') {
          at++;
        }
      } else if (c <= ' ' || c == '\ufeff') {
        at++;
      } else {
        String inside = head.substring(at + 1).stripLeading();
        boolean object = c == '{' && !inside.startsWith("master") && !inside.startsWith("backup");
        return object || (c == '[' && inside.startsWith("{")) ? at : -1;
      }
    }
    return -1;
  }

  private static Content ofText(Lines lines, boolean wantsTraffic) {
    Source source = lines.source();
    String firstTitle = null;
    long firstTitleNumber = 0;
    int titles = 0;
    Header header = null;
    while (titles < MAX_TITLE_LINES && lines.next()) {
      String line = lines.subSequence(0, Math.min(GLANCE, lines.length()));

      FileFormat format = formatOf(line, header, wantsTraffic);
      if (format != null) {
        lines.unread();
        boolean tabular =
            format == FileFormat.PREFIXES
                || format == FileFormat.TRACE
                || format == FileFormat.CLASSBENCH;
        Header used = tabular ? header : null;
        if (titles > (used == null ? 0 : 1)) {
          source.warn(
              "line %d, %s, is skipped as a title%s"
                  .formatted(
                      firstTitleNumber,
                      firstTitle,
                      titles > 1 ? ", with all before line " + lines.number() : ""));
        }

        return new Content(format, source, lines, used);
      }
      if (!Prompts.isPrompt(line)) {
        if (titles++ == 0) {
          firstTitle = Words.quote(line);
          firstTitleNumber = lines.number();
        }
        header = Header.of(line);
        lines.semicolonsSeparate(header != null && header.separator() == ';');
      }
    }
    if (titles > 1 || (titles == 1 && header == null)) {
      String cause = firstTitle + " is in no format that Bloomgate reads, and no record follows";
      throw new InputException(source.at("line " + firstTitleNumber, cause));
    }
    return new Content(FileFormat.EMPTY, source, lines, null);
  }

  private static FileFormat formatOf(String line, Header header, boolean wantsTraffic) {
    if (BGPDUMP.matcher(line).lookingAt()) {
      return FileFormat.BGPDUMP;
    } else if (JUNOS.matcher(line).lookingAt()) {
      return FileFormat.JUNOS;
    } else if (CEF.matcher(line).lookingAt()) {
      return FileFormat.CISCO_CEF;
    } else if (ACCESS_LIST.matcher(line).lookingAt()) {
      return FileFormat.ACCESS_LIST;
    }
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
    if (prefixes == 2 && numbers >= 2 && !line.contains("=")) {
      return FileFormat.CLASSBENCH;
    }
    if (prefixes == 0
        && (wantsTraffic ? numbers + addresses >= 4 : numbers >= 5 && addresses == 0)) {
      return FileFormat.TRACE;
    }
    boolean marked =
        IpRouteWords.operationOf(words, 0) != IpRouteWords.NO_OPERATION
            || IpRouteWords.drops(words);
    int first = marked ? 1 : 0;
    boolean leads =
        ADDRESS.matcher(words.text(first)).matches()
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

  /** The error for an input of another kind than the one wanted, such as "rules". */
  public InputException isNot(String wanted) {
    return source.error("is " + format.description() + ", not " + wanted);
  }
}
