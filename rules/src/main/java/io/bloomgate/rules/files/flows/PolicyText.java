package io.bloomgate.rules.files.flows;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.Words;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A policy as {@code policy show} prints it, and {@code policy load} reads it:
 *
 * <pre>
 * web at switch 1 (pinned): priority=7,tcp,tcp_dst=80 actions=forward
 * otherwise: actions=drop
 * </pre>
 */
public final class PolicyText {
  private static final String OTHERWISE = "otherwise: actions=";
  private static final Pattern RULE =
      Pattern.compile(
          "([^:]+?)(?: at switch (\\d+))?( \\(pinned\\))?: priority=(\\d+)(?:,(\\S*))? actions=(.*?)(?: #.*)?");

  /** Any other name could pass for a comment or a part of the line, and is shown as in a URL. */
  private static final Pattern PLAIN_NAME =
      Pattern.compile(
          "(?!.* at switch |.*[\\uff00-\\uffff])[\\p{L}\\p{N}_]([\\p{L}\\p{N}_ ./+-]*[\\p{L}\\p{N}_./+-])?");

  private PolicyText() {}

  /** The lines, from the rule that beats all others down. */
  public static List<String> linesOf(Policy policy) {
    List<String> lines = new ArrayList<>();
    for (int index : policy.ranking()) {
      lines.add(lineOf(policy.rules().get(index)));
    }
    lines.add(OTHERWISE + RuleText.formatActions(policy.defaultActions()));
    return lines;
  }

  private static String lineOf(Rule rule) {
    String name = rule.name();
    StringBuilder line =
        new StringBuilder(
            PLAIN_NAME.matcher(name).matches()
                ? name
                : "'" + URLEncoder.encode(name, StandardCharsets.UTF_8) + "'");
    rule.switchId().ifPresent(id -> line.append(" at switch ").append(Long.toUnsignedString(id)));
    line.append(rule.pinned() ? " (pinned)" : "").append(": priority=").append(rule.priority());
    String match = RuleText.formatMatch(rule);
    line.append(match.isEmpty() ? "" : "," + match);
    return line.append(" actions=").append(RuleText.formatActions(rule.actions())).toString();
  }

  public static RuleFile read(Lines lines, RuleList rules) {
    List<Action> defaults = new ArrayList<>();
    boolean ended = false;
    while (lines.next()) {
      String line = lines.toString();
      Matcher rule = RULE.matcher(line);
      if (!ended && rule.matches()) {
        Origin origin = rules.nextEntry("", lines.number());
        rules.read(origin, rule.group(6).equals("drop"), () -> rules.add(ruleOf(rule), origin));
      } else if (!ended && line.startsWith(OTHERWISE)) {
        ended = true;
        lines
            .source()
            .atLine(
                lines.number(),
                () -> defaults.addAll(RuleText.parseActions(line.substring(OTHERWISE.length()))));
      } else if (!Prompts.isPrompt(line)) {
        throw lines.error(
            ended
                ? "nothing may follow 'otherwise'"
                : Words.quote(line) + " is not NAME: priority=N,MATCH actions=ACTIONS");
      }
    }
    if (!ended) {
      throw lines.error("the policy is cut off before its last line, " + OTHERWISE + "ACTIONS");
    }
    return rules.finish(defaults);
  }

  private static Rule ruleOf(Matcher line) {
    return RuleText.parseRule(
            nameOf(line.group(1)),
            (int) Words.number("priority", line.group(4), 31),
            line.group(5) == null ? "" : line.group(5),
            line.group(6),
            line.group(2) == null
                ? OptionalLong.empty()
                : OptionalLong.of(Words.number("the switch", line.group(2), 64)))
        .withPinned(line.group(3) != null);
  }

  private static String nameOf(String shown) {
    try {
      return shown.matches("'.+'")
          ? URLDecoder.decode(shown.substring(1, shown.length() - 1), StandardCharsets.UTF_8)
          : shown;
    } catch (IllegalArgumentException badEscape) {
      throw new InputException(
          "the name " + shown + " has a % with no two digits after it", badEscape);
    }
  }
}
