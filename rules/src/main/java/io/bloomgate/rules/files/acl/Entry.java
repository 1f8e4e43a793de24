package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.text.UnsupportedRuleException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** A line of a list. It is parsed late, since the groups that it names may be defined below it. */
final class Entry {
  private final Origin origin;
  private final String text;
  private final Function<String, Packets> parser;
  private final List<String> expansion = new ArrayList<>();
  private Packets packets;

  /** The text starts at {@code permit}, {@code deny} or {@code remark}. */
  Entry(Origin origin, String text, Function<String, Packets> parser) {
    this.origin = origin;
    this.text = text;
    this.parser = parser;
  }

  Origin origin() {
    return origin;
  }

  static boolean isRemark(String text) {
    return startsWith(text, "remark");
  }

  boolean isRemark() {
    return isRemark(text);
  }

  boolean permits() {
    return startsWith(text, "permit");
  }

  boolean denies() {
    return !permits() && !startsWith(text, "evaluate") && !startsWith(text, "dynamic");
  }

  private static boolean startsWith(String text, String word) {
    return (text + " ").regionMatches(true, 0, word + " ", 0, word.length() + 1);
  }

  boolean namesObjects() {
    return text.toLowerCase(Locale.ROOT).contains(" object");
  }

  /** Takes one of the lines in which an ASA shows what the entry's objects stand for. */
  void expandBy(String line) {
    if (!startsWith(line, permits() ? "permit" : "deny")) {
      throw new InputException(
          "the line does not " + (permits() ? "permit" : "deny") + ", as its entry does");
    }
    expansion.add(line);
  }

  Packets packets() {
    if (packets == null) {
      List<String> texts = expansion.isEmpty() ? List.of(text) : expansion;
      packets = Packets.union(texts.stream().map(parser).toList());
    }
    return packets;
  }

  void requireWellFormed() {
    try {
      packets();
    } catch (UnsupportedRuleException wellFormed) {
      // It says what it means, although no rule can.
    }
  }

  /** An entry that cannot be parsed is like no other, and is reported if it stays in its list. */
  boolean meansTheSameAs(Entry other) {
    if (text.equals(other.text) || isRemark() || other.isRemark()) {
      return text.equals(other.text);
    }
    try {
      return permits() == other.permits()
          && !packets().isEmpty()
          && packets().equals(other.packets());
    } catch (InputException unparsed) {
      return false;
    }
  }
}
