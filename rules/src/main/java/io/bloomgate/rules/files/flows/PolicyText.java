package io.bloomgate.rules.files.flows;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.files.ruleset.WrittenRules;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.Words;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A policy as {@code policy show} prints it, and {@code policy load} reads it:
 *
 * <pre>
 * web at switch 1 (pinned): priority=7,tcp,tcp_dst=80 actions=forward
 * [blocklist] at switch 1 in port 3: priority=5
 * [blocklist] r0000001: priority=24,ip,ipv4_src=192.0.2.0/24 actions=drop
 * otherwise: actions=drop
 * </pre>
 */
public final class PolicyText {
  private static final String OTHERWISE = "otherwise: actions=";
  private static final Pattern RULE =
      Pattern.compile(
          "([^:]+?)(?: at switch (\\d+))?( \\(pinned\\))?: priority=(\\d+)(?:,(\\S*))? actions=(.*?)(?: #.*)?");

  private static final Pattern LIST =
      Pattern.compile(
          "\\[(\\S+)](?: at switch (\\d+))?(?: in port (\\d+))?: priority=(\\d+)(?: #.*)?");
  private static final Pattern IN_LIST = Pattern.compile("\\[(\\S+)] (.+)");

  /** Any other name could pass for a comment or a part of the line, and is shown as in a URL. */
  private static final Pattern PLAIN_NAME =
      Pattern.compile(
          "(?!.* at switch |.*[\\uff00-\\uffff])[\\p{L}\\p{N}_]([\\p{L}\\p{N}_ ./+-]*[\\p{L}\\p{N}_./+-])?");

  private PolicyText() {}

  /** The lines, from the rule that beats all others down. */
  public static List<String> linesOf(PolicyDocument policy) {
    List<String> lines = new ArrayList<>();
    Map<String, NamedList> unshown = new TreeMap<>(policy.lists());
    for (WrittenRule rule : policy.rules().stream().sorted(policy.precedence()).toList()) {
      Optional.ofNullable(unshown.remove(rule.list()))
          .map(PolicyText::lineOf)
          .ifPresent(lines::add);
      lines.add(lineOf(rule));
    }
    unshown.values().forEach(empty -> lines.add(lineOf(empty)));
    lines.add(lineOf(policy.defaultActions()));
    return lines;
  }

  public static String lineOf(List<Action> defaultActions) {
    return OTHERWISE + RuleText.formatActions(defaultActions);
  }

  public static String lineOf(NamedList list) {
    StringBuilder line = new StringBuilder("[" + list.name() + "]");
    list.switchId().ifPresent(id -> line.append(" at switch ").append(Long.toUnsignedString(id)));
    list.inPort().ifPresent(port -> line.append(" in port ").append(port));
    return line.append(": priority=").append(list.priority()).toString();
  }

  public static String lineOf(WrittenRule rule) {
    return (rule.isSingle() ? "" : "[" + rule.list() + "] ") + lineOf(rule.rule());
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
    WrittenRules written = new WrittenRules(rules);
    boolean ended = false;
    while (lines.next()) {
      String line = lines.toString();
      Matcher rule = RULE.matcher(line);
      Matcher list = LIST.matcher(line);
      if (!ended && list.matches()) {
        lines.source().atLine(lines.number(), () -> written.addList(listOf(list), written.size()));
      } else if (!ended && rule.matches()) {
        Origin origin = rules.nextEntry("", lines.number());
        rules.read(
            origin,
            rule.group(6).equals("drop"),
            () -> written.add(writtenOf(rule, written), origin));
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
    return written.finish(defaults, false);
  }

  private static NamedList listOf(Matcher line) {
    return new NamedList(
        line.group(1),
        (int) Words.number("priority", line.group(4), 31),
        numberOf("the switch", line.group(2), 64),
        numberOf("the port", line.group(3), 32));
  }

  /** Unless a list of that name has begun, brackets are part of a single rule's name. */
  private static WrittenRule writtenOf(Matcher line, WrittenRules written) {
    Matcher member = IN_LIST.matcher(line.group(1));
    return member.matches() && written.hasList(member.group(1))
        ? new WrittenRule(member.group(1), ruleOf(member.group(2), line), "")
        : WrittenRule.single(ruleOf(line.group(1), line));
  }

  private static OptionalLong numberOf(String what, String digits, int bits) {
    return digits == null
        ? OptionalLong.empty()
        : OptionalLong.of(Words.number(what, digits, bits));
  }

  private static Rule ruleOf(String name, Matcher line) {
    return RuleText.parseRule(
            nameOf(name),
            (int) Words.number("priority", line.group(4), 31),
            line.group(5) == null ? "" : line.group(5),
            line.group(6),
            numberOf("the switch", line.group(2), 64))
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
