package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Cisco IOS access lists, numbered or named, alone or in a configuration or a show command. */
public final class AccessLists {
  private static final Pattern NAMED_LIST =
      Pattern.compile(
          "(?i)(?:(ip|ipv4|ipv6)\\s+access-list(?:\\s+(?:standard|extended))?"
              + "|(?:(?:standard|extended) (IP)|(IPv6)) access list)\\s+(\\S+)( \\(.*\\))?");
  private static final Pattern SHOWN_EXTRAS =
      Pattern.compile(",\\s*wildcard bits|\\(\\d+ match(es)?\\)|\\s[!#].*");

  /** Commands that use the words permit and deny, but filter no IP packets. */
  private static final Set<String> OTHER_COMMANDS =
      Set.of(
          ("route-map prefix-list as-path community-list extcommunity-list description remark banner"
                  + " no")
              .split(" ", -1));

  /** Where an entry stands: its list's number in the file, and its sequence number there. */
  private record Position(int list, long sequence) {}

  private final Lines lines;
  private final RuleList rules;
  private final String wanted;
  private final Map<String, Position> lastOfList = new LinkedHashMap<>();
  private final List<Position> positions = new ArrayList<>();
  private String openList = "";
  private boolean openListIsIpv6;
  private boolean inOtherBlock;
  private int otherLines;

  public AccessLists(Content content, RuleList rules, RuleOptions options) {
    this.lines = content.lines();
    this.rules = rules;
    this.wanted = options.table().orElse(null);
  }

  public RuleFile read() {
    Runnable reading = this::readLine;
    while (lines.next()) {
      rules.readLine(reading);
    }
    Source source = lines.source();
    if (wanted != null && lastOfList.keySet().stream().noneMatch(wanted::equalsIgnoreCase)) {
      throw source.error(
          "has no access list " + Words.quote(wanted) + ", only " + lastOfList.keySet());
    }
    if (lastOfList.isEmpty()) {
      throw source.error("holds no permit or deny entries");
    }
    if (wanted == null && lastOfList.size() > 1) {
      source.warn(
          lastOfList.size()
              + " access lists are read as one, the earlier winning; --table picks one");
    }
    if (otherLines > 0) {
      source.warn(otherLines + " lines that are no part of an IP access list are skipped");
    }
    prioritise();
    return rules.finish(List.of());
  }

  private void prioritise() {
    Comparator<Position> order =
        Comparator.comparingInt(Position::list).thenComparingLong(Position::sequence);
    List<Integer> ranked =
        IntStream.range(0, positions.size())
            .boxed()
            .sorted(Comparator.comparing(positions::get, order))
            .toList();
    int[] priorities = new int[ranked.size()];
    for (int rank = 0; rank < priorities.length; rank++) {
      priorities[ranked.get(rank)] = priorities.length - rank;
    }
    rules.prioritise(index -> priorities[index]);
  }

  private void readLine() {
    String line = SHOWN_EXTRAS.matcher(lines.toString().replace('"', ' ')).replaceAll("").strip();
    Matcher named = NAMED_LIST.matcher(line);
    if (named.matches()) {
      openList = named.group(4);
      openListIsIpv6 = "ipv6".equalsIgnoreCase(named.group(1)) || named.group(3) != null;
      inOtherBlock = false;
      return;
    }
    List<String> words = Arrays.asList(line.toLowerCase(Locale.ROOT).split("[\\s,;]+"));
    if (words.size() >= 3 && words.getFirst().equals("access-list")) {
      readNumbered(words.get(1), words.subList(2, words.size()));
    } else if (!inOtherBlock && startsEntry(words)) {
      readEntry(openList, openListIsIpv6, words);
    } else {
      skipOtherLine(words);
    }
  }

  private static boolean startsEntry(List<String> words) {
    int at = words.indexOf("permit") >= 0 ? words.indexOf("permit") : words.indexOf("deny");
    return at == 0
        || (at == 1 && words.getFirst().matches("\\d+"))
        || (at == 2 && words.getFirst().equals("sequence"));
  }

  private void readNumbered(String list, List<String> words) {
    // Numbers from 200 to 1299 are for MAC addresses, IPX and the like.
    boolean otherProtocol = list.matches("[2-9]\\d\\d|1[0-2]\\d\\d");
    if (otherProtocol) {
      otherLines++;
    } else if (!words.getFirst().equals("remark")) {
      boolean typed = words.getFirst().equals("extended") || words.getFirst().equals("standard");
      readEntry(list, false, words.subList(typed ? 1 : 0, words.size()));
    }
  }

  private void skipOtherLine(List<String> words) {
    List<String> start = words.subList(0, Math.min(2, words.size()));
    if (words.isEmpty() || start.contains("remark") || Prompts.isPrompt(lines)) {
      return;
    }
    boolean known = start.stream().anyMatch(OTHER_COMMANDS::contains);
    boolean resemblesEntry =
        words.contains("permit")
            || words.contains("deny")
            || (words.contains("any") && lines.indent() > 0 && !openList.isEmpty())
            || words.getFirst().equals("access-list");
    if (resemblesEntry && !known && !inOtherBlock && !start.contains("compiled")) {
      throw new InputException(Words.quote(lines) + " is not an entry of an access list");
    }
    if (lines.indent() == 0) {
      inOtherBlock = start.contains("access-list") || start.contains("object-group");
      openList = "";
    }
    otherLines++;
  }

  private void readEntry(String list, boolean ipv6, List<String> allWords) {
    List<String> words = new ArrayList<>(allWords);
    Position last = lastOfList.getOrDefault(list, new Position(lastOfList.size(), 0));
    long sequence = last.sequence() + 10;
    int keyword = words.indexOf("sequence");
    if (keyword >= 0 && keyword + 1 < words.size()) {
      sequence = Words.number("the sequence number", words.remove(keyword + 1), 32);
      words.remove(keyword);
    } else if (!words.isEmpty() && words.getFirst().matches("\\d+")) {
      sequence = Words.number("the sequence number", words.removeFirst(), 32);
    }
    lastOfList.put(list, new Position(last.list(), Math.max(sequence, last.sequence())));
    if (wanted != null && !wanted.equalsIgnoreCase(list)) {
      rules.passOver();
      return;
    }
    rules.add(new AccessListEntry(words, ipv6).toRule(rules.nextName()));
    positions.add(new Position(last.list(), sequence));
  }
}
