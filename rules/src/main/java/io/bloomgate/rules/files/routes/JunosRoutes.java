package io.bloomgate.rules.files.routes;

import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Junos's {@code show route forwarding-table}. An entry starts in the first column and runs on over
 * indented lines. Next hops that are no address get the words that Cisco uses.
 */
final class JunosRoutes extends RouteReader {
  /** The first next hop lies well within this many words of an entry. */
  private static final int MAX_WORDS = 100;

  private static final Set<String> ROUTE_TYPES =
      Set.of("clon", "dest", "iddn", "ifcl", "ifdn", "ignr", "intf", "perm", "user");
  private static final Pattern HEADING =
      Pattern.compile(
          "(?i)<.*>|[\\w -]+:|Destination +Type.*|(Enabled protocols|Logical system):.*");
  private static final Pattern SOURCE_AND_GROUP =
      Pattern.compile("(\\d+\\.){7}\\d+/\\d+|\\S+/(1[3-9]\\d|2\\d\\d)");

  private final Lines lines;
  private final Cells cells = new Cells();
  private final PrefixParser scratch = new PrefixParser();
  private final List<String> words = new ArrayList<>();
  private String instance;
  private String table = "";
  private int margin;
  private long entryLine;

  JunosRoutes(Content content) {
    super(content);
    lines = content.lines();
  }

  @Override
  boolean advance() {
    while (lines.next()) {
      String line = lines.toString();
      if (line.toLowerCase(Locale.ROOT).startsWith("routing table:")) {
        table = cells.split(line.substring(line.indexOf(':') + 1), Cells.SPACES).text(0);
        table = table.toLowerCase(Locale.ROOT);
        instance = instance == null ? table.replaceFirst("\\.\\w+$", "") : instance;
        margin = lines.indent();
      } else if (HEADING.matcher(line).matches() || Prompts.isPrompt(line)) {
        margin = line.regionMatches(true, 0, "Destination", 0, 11) ? lines.indent() : margin;
      } else if (readEntry()) {
        return true;
      }
    }
    if (skipped > 0) {
      content.source().warn(skipped + " prefixes are no unicast IP routes of the first instance");
    }
    return false;
  }

  private boolean readEntry() {
    entryLine = lines.number();
    words.clear();
    gatherWords();
    while (lines.next()) {
      if (lines.indent() <= margin || lines.charAt(0) == '<') {
        lines.unread();
        break;
      }
      gatherWords();
    }
    String destination = words.isEmpty() ? "" : words.getFirst();
    boolean ipv6 = table.endsWith(".inet6");
    boolean wanted = table.isEmpty() || table.equals(instance + (ipv6 ? ".inet6" : ".inet"));
    if (!wanted || SOURCE_AND_GROUP.matcher(destination).matches()) {
      skipped += destination.matches("[\\p{XDigit}.:]+/\\d+") ? 1 : 0;
      if (!wanted) {
        content.source().warn("the table " + table + " is skipped");
      }
      return false;
    }
    if (words.size() < 4 || !ROUTE_TYPES.contains(words.get(1))) {
      throw error("expected a destination, a route type such as user, and a next hop");
    }
    if (destination.equals("default")) {
      prefix.set(ipv6, 0, 0, 0);
    } else {
      readPrefix(cells.split(destination, Cells.SPACES), 0);
    }
    nextHop = nextHopOfEntry();
    // Every table starts with a built-in default that stands for "no route".
    return !(destination.equals("default") && words.get(1).equals("perm"));
  }

  private void gatherWords() {
    cells.split(lines, Cells.SPACES);
    for (int i = 0; i < cells.count() && words.size() < MAX_WORDS; i++) {
      words.add(cells.text(i).toLowerCase(Locale.ROOT));
    }
  }

  private String nextHopOfEntry() {
    for (int i = 3; i < words.size(); i++) {
      String before = words.get(i - 1);
      String found =
          switch (words.get(i)) {
            case "dscd", "rjct", "mdsc", "deny" -> "drop";
            case "locl", "recv", "bcst", "mcst", "mgrp" -> "receive";
            case "ucst", "push", "swap", "pop", "hold", "rslv" ->
                scratch.parse(before, 0, before.length()) ? before : "attached";
            case "mcrt", "rtbl", "comp", "flood" -> words.get(i);
            case "ulst" -> {
              content.source().warn(CefRoutes.FIRST_NEXT_HOP);
              yield null;
            }
            default -> null;
          };
      if (found != null) {
        return found;
      }
    }
    throw error("the entry has no next hop");
  }

  @Override
  public long line() {
    return entryLine;
  }
}
