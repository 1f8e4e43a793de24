package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The flows that nfdump lists by default: {@code ... TCP 10.0.0.1:1024 -> 192.0.2.1:80 ...}. */
final class NfdumpListing extends TrafficReader {
  /** What nfdump prints below its flows, in any of its formats. */
  static final Pattern CLOSING =
      Pattern.compile(
          "(?i)\"?(Summary\\b|flows\\W+bytes\\W|Time window:|Total (flows|records) processed|Sys:|No match\\w+ flows)");

  /** An IPv4 address has its port after a colon, and an IPv6 address after a dot. */
  private static final String END = "(?:([\\d.]+):([\\d.]+)|([\\p{XDigit}:]+)\\.([\\d.]+))";

  private static final Pattern FLOW =
      Pattern.compile("\\s(\\S+)\\s+" + END + "\\s+->\\s+" + END + "(\\s|$)");
  private static final Pattern HEADING = Pattern.compile("(?i)Date (first seen|flow start)");

  private final Lines lines;
  private final Row row;

  NfdumpListing(Content content) {
    super(content);
    lines = content.lines();
    row = new Row(content.source(), false);
  }

  @Override
  public boolean next(long[] key) {
    while (lines.next()) {
      Matcher flow = FLOW.matcher(lines);
      if (flow.find()) {
        content.source().atLine(lines.number(), () -> read(flow, key));
        return true;
      }
      if (!HEADING.matcher(lines).lookingAt()
          && !CLOSING.matcher(lines).lookingAt()
          && !Prompts.isPrompt(lines)) {
        throw lines.error(
            "expected PROTOCOL ADDRESS:PORT -> ADDRESS:PORT; -6 keeps IPv6 addresses whole, and -b is not read");
      }
    }
    return false;
  }

  private void read(Matcher flow, long[] key) {
    StringBuilder words = new StringBuilder();
    for (int group = 1; group < flow.groupCount(); group++) {
      words.append(flow.group(group) == null ? "" : flow.group(group)).append(' ');
    }
    row.cells().split(words, Cells.SPACES);
    Row.clear(key);
    row.readAddresses(1, 3, key);
    int protocol = row.protocol(0);
    Field.IP_PROTO.set(key, protocol);
    if (protocol == IpProtocol.ICMP || protocol == IpProtocol.ICMPV6) {
      Row.setIcmp(row.icmpMessage(4), key);
    } else {
      Field.L4_SRC.set(key, row.number(2, "the source port", 0xffff));
      Field.L4_DST.set(key, row.number(4, "the destination port", 0xffff));
    }
  }
}
