package io.bloomgate.rules.files.acl;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One statement of a configuration, without its prompt, counters and closing comment.
 *
 * @param number the line's, in the file
 * @param indent 0 if it was typed at a prompt
 * @param text its words, with one space between each two
 * @param shown whether it had the counters of an ASA's {@code show access-list}
 * @param atTopLevel whether it was typed at a prompt that is inside no block
 */
record ConfigLine(long number, int indent, String text, boolean shown, boolean atTopLevel) {
  static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
  }

  boolean startsWith(Pattern start) {
    return start.matcher(text).lookingAt();
  }

  /** The match of the whole line, or null. */
  Matcher as(Pattern whole) {
    Matcher matcher = whole.matcher(text);
    return matcher.matches() ? matcher : null;
  }

  List<String> lowerCaseWords() {
    return List.of(text.toLowerCase(Locale.ROOT).split(" ", -1));
  }
}
