package io.bloomgate.rules.files.columns;

import io.bloomgate.rules.files.input.Spreadsheets;
import io.bloomgate.rules.text.Words;
import java.util.Arrays;

/**
 * The cells of one line, as ranges of it: trimmed, unquoted, and without a closing comment.
 *
 * <p>Each line may have its own separator, so a CSV library would have to start afresh on each. On
 * a million routes that takes FastCSV 1.9 s of processor time and Commons CSV 6.6 s; this takes
 * 0.6.
 */
public final class Cells {
  /** Stands for runs of spaces, with any other separator among them. */
  public static final char SPACES = ' ';

  private static final String SEPARATORS = "\t,;|";

  private CharSequence line = "";
  private int[] bounds = new int[64];
  private int count;

  /** The first of tab, comma, semicolon and bar that is outside quotes, else {@link #SPACES}. */
  public static char separatorOf(CharSequence line) {
    int best = SEPARATORS.length();
    boolean quoted = false;
    for (int i = 0; i < line.length() && best > 0 && !startsComment(line, i); i++) {
      char c = line.charAt(i);
      quoted ^= c == '"';
      if (!quoted && isSeparator(c)) {
        best = Math.min(best, SEPARATORS.indexOf(c));
      }
    }
    return best < SEPARATORS.length() ? SEPARATORS.charAt(best) : SPACES;
  }

  /** The separator that follows the first word. A semicolon after a space starts a comment. */
  public static char firstSeparatorOf(CharSequence line) {
    int at = 0;
    boolean quoted = false;
    while (at < line.length() && (quoted || !endsWord(line.charAt(at)))) {
      quoted ^= line.charAt(at++) == '"';
    }
    int wordEnd = at;
    while (at < line.length() && line.charAt(at) == ' ') {
      at++;
    }
    char next = at < line.length() ? line.charAt(at) : SPACES;
    if (next == ';' && at > wordEnd) {
      String rest = line.subSequence(at + 1, line.length()).toString().strip();
      return new PrefixParser().parse(rest, 0, rest.length()) ? next : SPACES;
    }
    return isSeparator(next) ? next : SPACES;
  }

  private static boolean isSeparator(char c) {
    return c == '\t' || c == ',' || c == ';' || c == '|';
  }

  private static boolean endsWord(char c) {
    return c == ' ' || isSeparator(c);
  }

  private static boolean startsComment(CharSequence line, int at) {
    char c = line.charAt(at);
    if ((c != '#' && c != '/') || at == 0 || line.charAt(at - 1) > ' ') {
      return false;
    }
    return c == '#'
        ? !Spreadsheets.isErrorAt(line, at)
        : at + 1 < line.length() && line.charAt(at + 1) == '/';
  }

  /** Splits a line. Empty cells at its end are dropped. */
  public Cells split(CharSequence text, char separator) {
    line = text;
    count = 0;
    if (separator == SPACES) {
      splitWords();
    } else {
      splitAt(separator);
    }
    while (count > 0 && isEmpty(count - 1)) {
      count--;
    }
    return this;
  }

  private void splitWords() {
    int length = line.length();
    for (int at = 0; at < length; at++) {
      char c = line.charAt(at);
      if (startsComment(line, at) || (c == ';' && at > 0 && line.charAt(at - 1) <= ' ')) {
        return;
      }
      if (!endsWord(c)) {
        int from = at;
        at = c == '"' ? closingQuote(at) : at;
        while (at < length && !endsWord(line.charAt(at))) {
          at++;
        }
        add(from, at--);
      }
    }
  }

  private void splitAt(char separator) {
    int length = line.length();
    int from = 0;
    int at = 0;
    for (; at < length; at++) {
      char c = line.charAt(at);
      if (c == separator) {
        add(from, at);
        from = at + 1;
      } else if (c == '"') {
        at = closingQuote(at);
      } else if (startsComment(line, at)) {
        break;
      }
    }
    add(from, at);
  }

  /** The place of the quote that closes this one, or its own if there is none. */
  private int closingQuote(int opening) {
    for (int at = opening + 1; at < line.length(); at++) {
      if (line.charAt(at) == '"') {
        return at;
      }
    }
    return opening;
  }

  private void add(int start, int end) {
    int from = start;
    int to = end;
    while (from < to && line.charAt(from) <= ' ') {
      from++;
    }
    while (from < to && line.charAt(to - 1) <= ' ') {
      to--;
    }
    if (to - from >= 2 && line.charAt(from) == '"' && line.charAt(to - 1) == '"') {
      do {
        from++;
      } while (line.charAt(from) <= ' ');
      do {
        to--;
      } while (from < to && line.charAt(to - 1) <= ' ');
    }
    if (2 * count == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
    }
    bounds[2 * count] = from;
    bounds[2 * count + 1] = to;
    count++;
  }

  /** Cuts each cell at its first comma. tshark lists an inner header's values after the outer's. */
  public void keepFirstValues() {
    for (int i = 0; i < count; i++) {
      int end = from(i);
      while (end < to(i) && line.charAt(end) != ',') {
        end++;
      }
      // In 40,000 the comma may part thousands, so that is left whole, to be refused.
      boolean thousands = end - from(i) <= 2 && to(i) - end == ",000".length();
      bounds[2 * i + 1] = thousands ? to(i) : end;
    }
  }

  /** Closes the gaps that empty cells leave, as where several tabs line a column up. */
  public void dropEmpty() {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      if (!isEmpty(i)) {
        bounds[2 * kept] = from(i);
        bounds[2 * kept + 1] = to(i);
        kept++;
      }
    }
    count = kept;
  }

  public int count() {
    return count;
  }

  public CharSequence line() {
    return line;
  }

  public int from(int cell) {
    return bounds[2 * cell];
  }

  public int to(int cell) {
    return bounds[2 * cell + 1];
  }

  /** Whether a cell is empty or not there at all. */
  public boolean isEmpty(int cell) {
    return cell < 0 || cell >= count || from(cell) == to(cell);
  }

  /** Whether a cell is this lower-case word, in any case. */
  public boolean is(int cell, String word) {
    if (isEmpty(cell) || to(cell) - from(cell) != word.length()) {
      return false;
    }
    for (int i = 0; i < word.length(); i++) {
      if (Character.toLowerCase(line.charAt(from(cell) + i)) != word.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** A cell of at most 18 decimal digits as a number, or -1. */
  public long decimal(int cell) {
    if (isEmpty(cell) || to(cell) - from(cell) > 18) {
      return -1;
    }
    long value = 0;
    for (int i = from(cell), end = to(cell); i < end; i++) {
      int digit = line.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }

  public String text(int cell) {
    return isEmpty(cell) ? "" : line.subSequence(from(cell), to(cell)).toString();
  }

  /** The cell as a message shows it. */
  public String quoted(int cell) {
    return isEmpty(cell) ? "an empty cell" : Words.quote(text(cell));
  }
}
