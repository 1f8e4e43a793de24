package io.bloomgate.rules.files.input;

import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.io.Reader;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A cursor over the lines of a text that say something: no blank rows, rules or comments. It is
 * itself the current line, trimmed. Lines of plain ASCII cost no allocation.
 */
public final class Lines implements CharSequence {
  public static final int MAX_LENGTH = 1 << 20;

  private static final int MAX_DIGITS = 18;
  private static final int MAX_LOOKAHEAD = 8 << 20;
  private static final int NO_MARK = -1;

  /** Terminal colours, byte-order marks, zero-width spaces, padding and DOS's end of file. */
  private static final Pattern INVISIBLE =
      Pattern.compile("\\x1b\\[[0-9;]*[A-Za-z]|[\\ufeff\\u200b\\x00\\x08\\x0c\\x1a]");

  private static final Pattern WIDE_SPACE = Pattern.compile("[\\p{Zs}&&[^ ]]");

  /**
   * A word that is ASCII but for full-width forms and invisible marks, or a full-width separator.
   */
  private static final Pattern DISGUISED =
      Pattern.compile(
          "(?<![^\\s,;|\"\\uff0c\\uff1b])[!-~\\uff01-\\uff5e\\p{Cf}&&[^,;|\"\\uff0c\\uff1b]]++"
              + "(?![^\\s,;|\"\\uff0c\\uff1b])|[\\uff0c\\uff1b]");

  private static final Pattern MARK = Pattern.compile("\\p{Cf}");

  private static final char UNDECODABLE = '\ufffd';

  private final Source source;
  private Reader reader;
  private char[] buffer = new char[1 << 16];
  private int position;
  private int limit;
  private boolean afterReturn;
  private boolean ended;
  private int lineStart;
  private int mark = NO_MARK;
  private long markedNumber;

  private char[] line = buffer;
  private int start;
  private int end;
  private int indent;
  private long number;
  private boolean repeat;
  private boolean toleratesCut;
  private boolean semicolonsSeparate;
  private boolean verbatim;
  private boolean keepsComments;
  private boolean undecodable;
  private boolean warnedOfEncoding;

  public Lines(Source source) {
    this.source = source;
  }

  /** Makes compressed data that stops short a warning rather than an error. */
  public void tolerateCut() {
    toleratesCut = true;
  }

  /** Keeps letters as they are written, and takes {@code //host/path} for no comment. */
  void keepVerbatim() {
    verbatim = true;
  }

  /** Says whether a semicolon at the start of a line may follow an empty cell. */
  public void semicolonsSeparate(boolean separate) {
    semicolonsSeparate = separate;
  }

  /** Moves to the next line, and tells whether there is one. */
  public boolean next() {
    if (repeat) {
      repeat = false;
      return true;
    }
    while ((mark == NO_MARK || position - mark < MAX_LOOKAHEAD) && readLine()) {
      int first = start;
      while (start < end && line[start] <= ' ') {
        start++;
      }
      while (start < end && line[end - 1] <= ' ') {
        end--;
      }
      indent = start - first;
      if (keepsComments ? start < end : saysSomething()) {
        if (undecodable && !warnedOfEncoding && saysSomething()) {
          warnedOfEncoding = true;
          source.warn("line " + number + " is not UTF-8, so letters are lost; save it as UTF-8");
        }
        return true;
      }
    }
    return false;
  }

  /** Makes {@link #next} pass over empty lines alone, for a format in which # may end a banner. */
  public void keepComments() {
    keepsComments = true;
  }

  /** Whether the line is neither a comment nor a row of separators. */
  public boolean saysSomething() {
    return !isBlank() && !isComment();
  }

  /** Remembers this line. Until {@link #reset}, the text seems to end 8 MB after it. */
  public void mark() {
    mark = lineStart;
    markedNumber = number;
  }

  /** Makes the marked line the next. */
  public void reset() {
    position = mark;
    number = markedNumber - 1;
    mark = NO_MARK;
    afterReturn = false;
  }

  /** Makes a later line the next. */
  public void skipTo(long wanted) {
    while (number + 1 < wanted) {
      readLine();
    }
  }

  /** Makes {@link #next} stay on this line once. */
  public void unread() {
    repeat = true;
  }

  private boolean readLine() {
    int length = 0;
    boolean plain = true;
    while (true) {
      if (position + length == limit && !fill()) {
        return lastLine(length, plain);
      }
      if (afterReturn) {
        afterReturn = false;
        position += buffer[position] == '\n' ? 1 : 0;
      }
      char[] chars = buffer;
      for (int i = position + length, stop = limit; i < stop; i++) {
        char c = chars[i];
        if (c < ' ' || c > '~') {
          if (c == '\n' || c == '\r') {
            afterReturn = c == '\r';
            take(i - position, plain);
            position = i + 1;
            return true;
          }
          plain &= c == '\t';
        }
      }
      length = limit - position;
      checkLength(length);
    }
  }

  private void checkLength(int length) {
    if (length > MAX_LENGTH) {
      number++;
      throw error("the line is longer than 1 MB");
    }
  }

  private boolean lastLine(int length, boolean plain) {
    if (source.wasCut()) {
      String message = "the compressed data is cut off after line " + number;
      if (!toleratesCut) {
        throw source.error(message);
      }
      source.warn(message + "; the result covers what came before");
      return false;
    }
    if (length > 0) {
      take(length, plain);
      position = limit;
    }
    return length > 0;
  }

  private void take(int length, boolean plain) {
    checkLength(length);
    number++;
    lineStart = position;
    undecodable = false;
    if (plain) {
      line = buffer;
      start = position;
      end = position + length;
    } else {
      String text = new String(buffer, position, length);
      undecodable = text.indexOf(UNDECODABLE) >= 0;
      line = cleaned(text).toCharArray();
      start = 0;
      end = line.length;
    }
  }

  /** Other scripts' words stay as they are written: Persian, for one, needs its invisible marks. */
  private String cleaned(String text) {
    String visible = INVISIBLE.matcher(text).replaceAll("");
    if (verbatim) {
      return visible.replace('\u00a0', ' ');
    }
    // Cisco ends a banner with the character that it shows as ^C.
    String straight = visible.replace('\u201c', '"').replace('\u201d', '"').replace("\3", "^C");
    return DISGUISED
        .matcher(WIDE_SPACE.matcher(straight).replaceAll(" "))
        .replaceAll(
            word ->
                Matcher.quoteReplacement(
                    Normalizer.normalize(
                        MARK.matcher(word.group()).replaceAll(""), Normalizer.Form.NFKC)));
  }

  private boolean fill() {
    if (ended) {
      return false;
    }
    int done = mark == NO_MARK ? position : mark;
    System.arraycopy(buffer, done, buffer, 0, limit - done);
    limit -= done;
    position -= done;
    mark = mark == NO_MARK ? NO_MARK : 0;
    if (limit > buffer.length / 2) {
      buffer = Arrays.copyOf(buffer, buffer.length * 2);
    }
    try {
      reader = reader == null ? source.text() : reader;
      int count = reader.read(buffer, limit, buffer.length - limit);
      ended = count < 0;
      limit += Math.max(0, count);
      return !ended;
    } catch (IOException failure) {
      throw source.error("is not text: " + failure.getMessage());
    }
  }

  private boolean isBlank() {
    for (int i = start; i < end; i++) {
      char c = line[i];
      if (c > ' ' && (Character.isLetterOrDigit(c) || ",;|\"-=+_".indexOf(c) < 0)) {
        return false;
      }
    }
    return true;
  }

  private boolean isComment() {
    int first = line[start] == '"' ? start + 1 : start;
    char second = first + 1 < end ? line[first + 1] : ' ';
    return switch (line[first]) {
      case '#' -> !Spreadsheets.isErrorAt(this, first - start);
      case ';' -> !semicolonsSeparate || second == ' ';
      case '!' -> true;
      case '%' -> !toString().startsWith("%IPV", first - start); // nProbe's names of columns

      case '/' -> second == '/' && !(verbatim && first + 2 < end && line[first + 2] > ' ');
      case '`' -> second == '`';
      default -> false;
    };
  }

  /**
   * Reads a line that is nothing but short decimal numbers with one separator between each two, and
   * returns how many there are. Returns 0 for any other line, or one with too many for the array.
   */
  public int decimals(char separator, long[] numbers) {
    char[] chars = line;
    int count = 0;
    int first = start;
    long value = 0;
    for (int i = start; i <= end; i++) {
      char c = i < end ? chars[i] : separator;
      if (c >= '0' && c <= '9') {
        value = value * 10 + c - '0';
      } else if (c == separator && i > first && i - first <= MAX_DIGITS && count < numbers.length) {
        numbers[count++] = value;
        value = 0;
        first = i + 1;
      } else {
        return 0;
      }
    }
    return count;
  }

  /** The line's number in the file, from 1. */
  public long number() {
    return number;
  }

  /** How many spaces and tabs were trimmed from its start. */
  public int indent() {
    return indent;
  }

  /** How many of those are tabs. */
  public int leadingTabs() {
    int tabs = 0;
    for (int i = start - indent; i < start; i++) {
      tabs += line[i] == '\t' ? 1 : 0;
    }
    return tabs;
  }

  public Source source() {
    return source;
  }

  /** A message about this line. */
  public String here(String message) {
    return source.at("line " + number, message);
  }

  public InputException error(String cause) {
    return new InputException(here(cause));
  }

  @Override
  public int length() {
    return end - start;
  }

  @Override
  public char charAt(int index) {
    return line[start + index];
  }

  @Override
  public String subSequence(int from, int to) {
    return new String(line, start + from, to - from);
  }

  @Override
  public String toString() {
    return subSequence(0, length());
  }
}
