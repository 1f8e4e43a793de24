package io.bloomgate.rules.files.classbench;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.columns.ServiceNames;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.Region;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Lines of {@code @SOURCE DESTINATION LOW : HIGH LOW : HIGH PROTOCOL/MASK [FLAGS/MASK]}. */
public final class ClassBenchRules {
  private final Lines lines;
  private final Header header;
  private final int[] namedColumns;
  private final RuleList rules;
  private final Cells cells = new Cells();
  private final PrefixParser prefix = new PrefixParser();
  private final List<String> words = new ArrayList<>();
  private int next;

  public ClassBenchRules(Content content, RuleList rules) {
    this.lines = content.lines();
    this.header = content.header();
    this.namedColumns =
        header == null || header.separator() == Cells.SPACES ? null : header.fiveTuple();
    this.rules = rules;
  }

  public RuleFile read() {
    while (lines.next()) {
      if (header == null || !header.isRepeatedBy(lines)) {
        Origin origin = rules.nextEntry("", lines.number());
        rules.read(origin, false, () -> readRule(origin));
      }
    }
    rules.prioritiseInOrder();
    return rules.finish(Policy.FORWARD);
  }

  private void readRule(Origin origin) {
    splitWords();
    Match.Builder match = Match.builder();
    readPrefix("the source prefix");
    boolean ipv6 = prefix.isIpv6();
    prefix.addTo(match, true);
    readPrefix("the destination prefix");
    if (prefix.isIpv6() != ipv6) {
      throw new InputException("one prefix is IPv4 and the other IPv6");
    }
    prefix.addTo(match, false);
    PortRange from = readRange("the source port");
    PortRange to = readRange("the destination port");
    readProtocol(match);
    if (next < words.size() && words.get(next).contains("/") && !words.get(next).contains(".")) {
      next++;
      lines.source().warn("the flags column is ignored");
    }
    if (next < words.size()) {
      if (words.subList(next, words.size()).stream().anyMatch(word -> word.contains("@"))) {
        throw new InputException("two rules share the line");
      }
      lines.source().warn("columns after the protocol and flags are ignored");
    }
    rules.add(
        new Region(match.build(), from, to, true).toRule(origin.ruleName(), 0, Policy.FORWARD),
        origin);
  }

  private void splitWords() {
    CharSequence text = lines;
    if (namedColumns != null && cells.split(lines, header.separator()).count() >= 5) {
      StringBuilder usualOrder = new StringBuilder();
      for (int column : namedColumns) {
        usualOrder.append(cells.text(column)).append(' ');
      }
      if (header.count() > namedColumns.length) {
        lines.source().warn("columns other than the five fields are ignored");
      }
      text = usualOrder;
    }
    cells.split(text.toString().replace("\"", ""), Cells.SPACES).dropEmpty();
    words.clear();
    for (int i = 0; i < cells.count(); i++) {
      words.add(cells.text(i));
    }
    next = 0;
  }

  private String take(String what) {
    if (next == words.size()) {
      throw new InputException(what + " is missing");
    }
    return words.get(next++);
  }

  private void readPrefix(String what) {
    String word = take(what);
    word = word.equals("@") ? take(what) : word;
    word = word.startsWith("@") ? word.substring(1) : word;
    boolean netmaskFollows =
        !word.contains("/")
            && next < words.size()
            && (words.get(next).startsWith("255.") || words.get(next).equals(word));
    prefix.require(
        netmaskFollows && word.contains(".") && isMask(word) ? word + "/" + take(what) : word);
  }

  /** Two equal words are an address and its netmask only in "0.0.0.0 0.0.0.0". */
  private boolean isMask(String address) {
    return address.equals("0.0.0.0") || !words.get(next).equals(address);
  }

  /** Reads {@code 1 : 2}, {@code 1:2}, {@code 1-2}, one port, or {@code *}. */
  private PortRange readRange(String what) {
    String text = take(what);
    if (text.equals("*") || text.equalsIgnoreCase("any")) {
      return PortRange.ANY;
    }
    if (next < words.size() && isRangeMark(words.get(next).charAt(0))) {
      text += take(what);
    }
    if (isRangeMark(text.charAt(text.length() - 1))) {
      text += take("the end of " + what + " range");
    }
    int mark = Math.max(text.indexOf(':'), text.indexOf('-', 1));
    int first = (int) Words.number(what, mark < 0 ? text : text.substring(0, mark), 16);
    return new PortRange(
        first, mark < 0 ? first : (int) Words.number(what, text.substring(mark + 1), 16));
  }

  private static boolean isRangeMark(char c) {
    return c == ':' || c == '-';
  }

  private void readProtocol(Match.Builder match) {
    String text = take("the protocol").toLowerCase(Locale.ROOT);
    Integer named = ServiceNames.PROTOCOLS.get(text);
    if (named != null) {
      match.exact(Field.IP_PROTO, named);
    } else if (!text.equals("*") && !text.equals("any") && !text.equals("ip")) {
      int slash = text.indexOf('/');
      long value = Words.number("the protocol", slash < 0 ? text : text.substring(0, slash), 8);
      if (slash < 0 && (text.startsWith("0x") || value == 0 || next < words.size())) {
        throw new InputException(
            "the protocol needs its mask, as in 0x06/0xFF: " + Words.quote(text));
      }
      long mask =
          slash < 0 ? 0xff : Words.number("the protocol's mask", text.substring(slash + 1), 8);
      if (mask == 0xff) {
        match.exact(Field.IP_PROTO, value);
      } else if (mask != 0) {
        throw new UnsupportedRuleException("the protocol's mask must be 0xFF or 0x00");
      }
    }
  }
}
