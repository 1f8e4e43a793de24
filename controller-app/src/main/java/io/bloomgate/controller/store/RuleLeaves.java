package io.bloomgate.controller.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.json.JsonEntry;
import io.bloomgate.rules.text.RuleText;
import java.util.Optional;
import java.util.OptionalLong;

/** A rule as it was written: the leaves of its entry in the YANG model, none of them checked. */
public record RuleLeaves(
    String name,
    OptionalLong priority,
    Optional<String> match,
    Optional<String> actions,
    OptionalLong switchId,
    boolean pinned) {
  static final int MAX_NAME_LENGTH = 255;
  static final int MAX_TEXT_LENGTH = 4096;

  public static RuleLeaves of(JsonEntry rule) {
    return new RuleLeaves(
        rule.leaves().get("name"),
        rule.priority(),
        Optional.ofNullable(rule.leaves().get("match")),
        Optional.ofNullable(rule.leaves().get("actions")),
        rule.switchId(),
        rule.pinned());
  }

  /**
   * The rule.
   *
   * @throws InputException with its name and the cause, if it is not valid
   */
  Rule parse() {
    if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
      throw new InputException(
          "rule '%.40s': a name has 1 to %d characters, not %d"
              .formatted(name, MAX_NAME_LENGTH, name.length()));
    }
    try {
      checkLeaves();
    } catch (InputException e) {
      throw new InputException("rule '" + name + "': " + e.getMessage(), e);
    }
    int rank = (int) priority.orElseThrow();
    return RuleText.parseRule(name, rank, match.orElse(""), actions.orElseThrow(), switchId)
        .withPinned(pinned);
  }

  /** The room that its texts take in the datastore. */
  int bytes() {
    return (name + match.orElse("") + actions.orElse("")).getBytes(UTF_8).length;
  }

  static String limited(String what, String text) {
    if (text.length() > MAX_TEXT_LENGTH) {
      throw new InputException(
          what + " has " + text.length() + " characters; the limit is " + MAX_TEXT_LENGTH);
    }
    return text;
  }

  private void checkLeaves() {
    long rank = priority.orElseThrow(() -> new InputException("it needs a priority"));
    if (rank < 0 || rank > Integer.MAX_VALUE) {
      throw new InputException("a priority is from 0 to " + Integer.MAX_VALUE + ", not " + rank);
    }
    limited("the match", match.orElse(""));
    limited(
        "the list of actions",
        actions.orElseThrow(() -> new InputException("it needs actions, such as drop")));
  }
}
