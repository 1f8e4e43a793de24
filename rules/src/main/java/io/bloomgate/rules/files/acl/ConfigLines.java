package io.bloomgate.rules.files.acl;

import static io.bloomgate.rules.files.acl.ConfigLine.pattern;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Takes off a configuration what is no statement: prompts, pagers, counters and banners. */
final class ConfigLines {
  private static final int MAX_STATEMENT_LENGTH = 4096;

  private static final Pattern EXTRAS =
      pattern(
          "\\(\\d+ (hw )?match(es|\\(es\\))?\\)|\\[match[= ][^\\]]*]|\\((tag|hash) = [^)]*\\)"
              + "|\\((in)?active\\)|\\s([!#%]|//|;\\s).*");
  private static final Pattern ASA_COUNTERS =
      pattern("(\\(hitcnt=[\\d*]+\\)( \\(inactive\\))?|\\(inactive\\)(?= 0x))( 0x\\p{XDigit}+)?");
  private static final Pattern SEPARATORS = pattern("[\\s,;\"]+");
  private static final Pattern BANNER =
      pattern("banner (?:(?:motd|login|exec|incoming|asdm|[a-z]+-[a-z-]+)(?:\\s+|$))?(.*)");
  private static final Pattern ASA =
      pattern("(ASA|PIX|FWSM) Version|access-list \\S+ (extended|standard) ");
  private static final Pattern BLOCK_PROMPT = pattern("[^#]*\\(config-");

  /** What people cut short at a prompt, and the least of it that a device takes. */
  private static final List<List<String>> ABBREVIATIONS =
      List.of(
          List.of("access-list", "acc"),
          List.of("extended", "ex"),
          List.of("standard", "st"),
          List.of("permit", "per"),
          List.of("deny", "den"),
          List.of("remark", "rem"));

  private final Lines lines;
  private final List<ConfigLine> statements = new ArrayList<>();
  private boolean bannersTakeOneLine;

  private ConfigLines(Lines lines) {
    this.lines = lines;
  }

  static List<ConfigLine> read(Lines lines, long most) {
    ConfigLines reader = new ConfigLines(lines);
    lines.keepComments();
    while (lines.next()) {
      if (lines.saysSomething()) {
        reader.readLine();
      }
      if (reader.statements.size() > most) {
        throw lines.error("there are more statements than the limit of " + most);
      }
    }
    return reader.statements;
  }

  private void readLine() {
    String line = Prompts.withoutPager(lines);
    String typed = Prompts.typedAt(line);
    String text = typed == null ? line : typed.equals("^Z") ? "end" : typed;
    if (text.startsWith("!") || (typed == null && Prompts.isPrompt(line))) {
      return;
    }
    bannersTakeOneLine |= ASA.matcher(text).lookingAt();
    Matcher banner = BANNER.matcher(text);
    if (banner.matches() && (typed != null || lines.indent() == 0 || text.contains("^C"))) {
      statements.add(new ConfigLine(lines.number(), 0, "banner", false, true));
      skipBanner(banner.group(1));
      return;
    }
    if (text.length() > MAX_STATEMENT_LENGTH) {
      throw lines.error("a statement has at most " + MAX_STATEMENT_LENGTH + " characters");
    }
    String uncounted = ASA_COUNTERS.matcher(text).replaceAll("");
    String words = SEPARATORS.matcher(EXTRAS.matcher(uncounted).replaceAll("")).replaceAll(" ");
    if (!words.isBlank()) {
      statements.add(
          new ConfigLine(
              lines.number(),
              typed == null ? lines.indent() : 0,
              typed == null ? words.strip() : spelledOut(words.strip()),
              uncounted.length() < text.length(),
              typed != null
                  && line.contains("(config)")
                  && !BLOCK_PROMPT.matcher(line).lookingAt()));
    }
  }

  /** Spells out the keywords that open a typed statement, and leaves the names of lists alone. */
  private static String spelledOut(String typed) {
    String[] words = typed.split(" ", -1);
    for (int i = 0; i < Math.min(words.length, 4); i++) {
      boolean isName = i > 0 && takesName(words, i - 1);
      for (List<String> keyword : ABBREVIATIONS) {
        if (!isName && words[i].startsWith(keyword.get(1)) && keyword.get(0).startsWith(words[i])) {
          words[i] = keyword.get(0);
        }
      }
      if (words[i].matches("permit|deny|remark")) {
        break;
      }
    }
    return String.join(" ", words);
  }

  /** In {@code ip access-list ext NAME}, the word after access-list is a keyword. */
  private static boolean takesName(String[] words, int at) {
    return words[at].equals("access-list")
        ? at == 0 || at == words.length - 2 || words[at - 1].equals("no")
        : at > 0 && words[at].matches("extended|standard") && words[at - 1].equals("access-list");
  }

  /**
   * A Cisco banner runs from a character to the next of its kind, and an Arista's to {@code EOF}.
   * An ASA starts every line of one with {@code banner}.
   */
  private void skipBanner(String opening) {
    if (bannersTakeOneLine
        || (opening.length() > 1 && Character.isLetterOrDigit(opening.charAt(0)))) {
      return;
    }
    String end = opening.isEmpty() ? "EOF" : opening.substring(0, opening.startsWith("^C") ? 2 : 1);
    long first = lines.number();
    boolean closed = !opening.isEmpty() && opening.indexOf(end, end.length()) > 0;
    while (!closed) {
      if (!lines.next()) {
        throw new InputException(
            lines.source().at("line " + first, "the banner is never closed by " + end));
      }
      String line = lines.toString();
      // An ASA's lists may follow its banners, with nothing before to tell whose they are.
      if (ASA.matcher(line).lookingAt()) {
        lines.unread();
        return;
      }
      closed = opening.isEmpty() ? line.equals(end) : line.contains(end);
    }
  }
}
