package io.bloomgate.rules.text;

import io.bloomgate.rules.InputException;
import java.util.ArrayList;
import java.util.List;

/** The smallest parts of rule text: lists, numbers, and quotations for messages. */
public final class Words {
  private static final int LONGEST_QUOTATION = 60;
  private static final int MAX_WORDS = 1_000;

  private Words() {}

  /**
   * Splits at commas and spaces that are outside brackets and quotes. Spaces around {@code =} and
   * {@code ->} part nothing.
   */
  public static List<String> split(String text) {
    List<String> words = new ArrayList<>();
    int depth = 0;
    boolean quoted = false;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"') {
        quoted = !quoted;
      } else if (!quoted && (c == '(' || c == ')')) {
        depth += c == '(' ? 1 : -1;
      } else if (!quoted && depth == 0 && (c == ',' || c == ';' || c <= ' ')) {
        addWord(words, text, start, i);
        start = i + 1;
      }
    }
    if (quoted || depth != 0) {
      throw new InputException(
          (quoted ? "a quote" : "a bracket") + " is not closed in " + quote(text.substring(start)));
    }
    addWord(words, text, start, text.length());
    return words;
  }

  private static void addWord(List<String> words, String text, int from, int to) {
    if (from == to) {
      return;
    }
    String word = text.substring(from, to);
    if (from > 0 && text.charAt(from - 1) <= ' ' && !words.isEmpty()) {
      String last = words.getLast();
      boolean joins =
          last.endsWith("=")
              || last.endsWith("->")
              || word.startsWith("=")
              || word.startsWith("->");
      if (joins && last.length() < LONGEST_QUOTATION) {
        words.set(words.size() - 1, last + word);
        return;
      }
    }
    if (words.size() == MAX_WORDS) {
      throw new InputException("a match or a list of actions has at most " + MAX_WORDS + " parts");
    }
    words.add(word);
  }

  /** A decimal or {@code 0x} number of at most {@code bits} bits; {@code what} names it. */
  public static long number(String what, String text, int bits) {
    boolean hex = text.regionMatches(true, 0, "0x", 0, 2);
    try {
      long value = Long.parseUnsignedLong(text, hex ? 2 : 0, text.length(), hex ? 16 : 10);
      if (bits >= 64 || value >>> bits == 0) {
        return value;
      }
    } catch (NumberFormatException notANumber) {
      throw badNumber(what, text, bits);
    }
    throw badNumber(what, text, bits);
  }

  private static InputException badNumber(String what, String text, int bits) {
    String most = Long.toUnsignedString(-1L >>> (64 - bits));
    return new InputException(
        what + " must be a number from 0 to " + most + ", not " + quote(text));
  }

  /** A user's text as a message shows it: quoted, short, and free of control characters. */
  public static String quote(CharSequence text) {
    StringBuilder out = new StringBuilder("'");
    for (int i = 0; i < Math.min(text.length(), LONGEST_QUOTATION); i++) {
      char c = text.charAt(i);
      out.append(c == '\t' ? ' ' : Character.isISOControl(c) ? '?' : c);
    }
    return out.append(text.length() > LONGEST_QUOTATION ? "...'" : "'").toString();
  }

  static String unquote(String text) {
    boolean quoted = text.length() >= 2 && text.startsWith("\"") && text.endsWith("\"");
    return quoted ? text.substring(1, text.length() - 1) : text;
  }

  static boolean startsWithDigit(String text) {
    return !text.isEmpty() && text.charAt(0) >= '0' && text.charAt(0) <= '9';
  }
}
