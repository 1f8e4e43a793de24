package io.bloomgate.rules.files.input;

import java.math.BigDecimal;
import java.util.regex.Pattern;

/** What spreadsheets make of cells. */
public final class Spreadsheets {
  private static final Pattern ERROR =
      Pattern.compile("#(VALUE!|REF!|N/A|NAME\\?|DIV/0!|NUM!|NULL!)");

  /** In 65.000 the point may part thousands, so that is not among these. */
  private static final Pattern NUMBER =
      Pattern.compile("\\d{1,10}\\.00?|\\d(\\.\\d{1,20})?[eE]\\+?0?\\d");

  private Spreadsheets() {}

  /** Whether an error value such as #N/A, which is no comment, starts at a place in a text. */
  public static boolean isErrorAt(CharSequence text, int at) {
    return at + 1 < text.length()
        && Character.isUpperCase(text.charAt(at + 1))
        && ERROR.matcher(text).region(at, text.length()).lookingAt();
  }

  /** The whole number that is written like 12.0 or 3.4E+9, or -1. */
  public static long wholeNumber(String text, Source source) {
    if (!NUMBER.matcher(text).matches()) {
      return -1;
    }
    BigDecimal value = new BigDecimal(text);
    if (value.scale() < 0) {
      source.warn("numbers with an exponent may have been rounded by a spreadsheet");
    }
    return value.stripTrailingZeros().scale() > 0 ? -1 : value.longValue();
  }
}
