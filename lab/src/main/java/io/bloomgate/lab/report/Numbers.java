package io.bloomgate.lab.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers for people, the same in every locale. NaN reads "-", and infinity "never". */
public final class Numbers {
  private Numbers() {}

  public static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** Three significant digits, or all of those before the point. */
  public static String brief(double value) {
    return digits(value, 3);
  }

  /** This many significant digits, or all of those before the point. */
  public static String digits(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "-" : "never";
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(digits));
    if (rounded.abs().intValue() >= 1_000 || Math.abs(value) >= 1_000) {
      return count(Math.round(value));
    }
    return rounded.stripTrailingZeros().toPlainString();
  }

  /** For JSON, which has no infinity and no NaN. */
  public static Double finiteOrNull(double value) {
    return Double.isFinite(value) ? value : null;
  }

  public static String percent(double share) {
    return brief(100 * share) + (Double.isFinite(share) ? "%" : "");
  }
}
