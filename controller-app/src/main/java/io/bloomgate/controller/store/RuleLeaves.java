package io.bloomgate.controller.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.json.JsonEntry;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;

/**
 * A rule as it was written: the leaves of its entry in the YANG model, none of them checked. A leaf
 * that was left out is null.
 *
 * @param list the list that holds it, or {@link RuleId#NO_LIST}
 */
public record RuleLeaves(
    String list,
    String name,
    Long priority,
    String match,
    String actions,
    Long switchId,
    boolean pinned,
    String origin) {
  static final int MAX_NAME_LENGTH = 255;
  static final int MAX_TEXT_LENGTH = 4096;

  public static RuleLeaves of(JsonEntry rule) {
    Map<String, String> texts = rule.leaves();
    return new RuleLeaves(
        RuleId.NO_LIST,
        texts.get("name"),
        boxed(rule.priority()),
        texts.get("match"),
        texts.get("actions"),
        boxed(rule.switchId()),
        rule.pinned(),
        null);
  }

  public static RuleLeaves of(WrittenRule written) {
    Rule rule = written.rule();
    return new RuleLeaves(
        written.list(),
        rule.name(),
        (long) rule.priority(),
        RuleText.formatMatch(rule),
        RuleText.formatActions(rule.actions()),
        boxed(rule.switchId()),
        rule.pinned(),
        written.origin().isEmpty() ? null : written.origin());
  }

  public RuleId id() {
    return new RuleId(list, name);
  }

  /** The leaves that {@link #parse} reads. */
  RuleLeaves bare() {
    return new RuleLeaves(RuleId.NO_LIST, name, priority, match, actions, switchId, pinned, null);
  }

  /**
   * The rule.
   *
   * @throws InputException with its name and the cause, if it is not valid
   */
  public Rule parse() {
    checkLeaves();
    return RuleText.parseRule(
            name, priority.intValue(), Objects.toString(match, ""), actions, unboxed(switchId))
        .withPinned(pinned);
  }

  /** The room that its name, match and actions take in the datastore. */
  int bytes() {
    return (name + Objects.toString(match, "") + Objects.toString(actions, ""))
        .getBytes(UTF_8)
        .length;
  }

  /** Every leaf, for a digest that is saved. */
  String asText() {
    return String.join(
        "\0", list, name, "" + priority, match, actions, "" + switchId, "" + pinned, origin);
  }

  static Long boxed(OptionalLong number) {
    return number.isPresent() ? number.getAsLong() : null;
  }

  static OptionalLong unboxed(Long number) {
    return number == null ? OptionalLong.empty() : OptionalLong.of(number);
  }

  static String limited(String what, String text, int most) {
    if (text != null && text.length() > most) {
      throw new InputException(
          what + " has " + text.length() + " characters; the limit is " + most);
    }
    return text;
  }

  static int rankOf(Long priority) {
    if (priority == null) {
      throw new InputException("it needs a priority");
    }
    if (priority < 0 || priority > Integer.MAX_VALUE) {
      throw new InputException(
          "a priority is from 0 to " + Integer.MAX_VALUE + ", not " + priority);
    }
    return priority.intValue();
  }

  void checkLeaves() {
    if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
      throw new InputException(
          "rule '%.40s': a name has 1 to %d characters, not %d"
              .formatted(name, MAX_NAME_LENGTH, name.length()));
    }
    try {
      rankOf(priority);
      limited("the match", match, MAX_TEXT_LENGTH);
      if (limited("the list of actions", actions, MAX_TEXT_LENGTH) == null) {
        throw new InputException("it needs actions, such as drop");
      }
      limited("the origin", origin, MAX_NAME_LENGTH);
    } catch (InputException e) {
      throw new InputException("rule '" + name + "': " + e.getMessage(), e);
    }
  }
}
