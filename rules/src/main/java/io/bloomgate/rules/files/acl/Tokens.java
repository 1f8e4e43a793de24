package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.InputException;
import java.util.List;
import java.util.Locale;

/** A cursor over the words of an entry. Keywords come in lower case, and names as written. */
final class Tokens {
  private final List<String> words;
  private int next;

  Tokens(String text) {
    words = text.isEmpty() ? List.of() : List.of(text.split(" ", -1));
  }

  boolean atEnd() {
    return next == words.size();
  }

  /** The next word, or an empty one at the end. */
  String peek() {
    return nameAhead(0).toLowerCase(Locale.ROOT);
  }

  String nameAhead(int distance) {
    return next + distance < words.size() ? words.get(next + distance) : "";
  }

  /** Takes the next word if it is one of these. */
  boolean accept(String... keywords) {
    boolean found = List.of(keywords).contains(peek());
    next += found ? 1 : 0;
    return found;
  }

  String take(String what) {
    return takeName(what).toLowerCase(Locale.ROOT);
  }

  String takeName(String what) {
    if (atEnd()) {
      throw new InputException(what + " is missing");
    }
    return words.get(next++);
  }

  boolean atNumber() {
    return !atEnd() && peek().chars().allMatch(c -> c >= '0' && c <= '9');
  }
}
