package io.bloomgate.rules.files.json;

import io.bloomgate.rules.InputException;
import java.math.BigInteger;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/**
 * An entry of a list in the REST model.
 *
 * @param label what messages call it, such as {@code rule 'web'}
 * @param leaves the text of each leaf that it has
 */
public record JsonEntry(String label, Map<String, String> leaves) {
  private static final Pattern DECIMAL = Pattern.compile("0|[1-9]\\d{0,19}");

  public OptionalLong priority() {
    return number("priority", Integer.MAX_VALUE);
  }

  public OptionalLong switchId() {
    return number("switch", -1L);
  }

  public boolean pinned() {
    String text = leaves.getOrDefault("pinned", "false");
    if (!text.equals("true") && !text.equals("false")) {
      throw fault("pinned must be true or false, not '%.40s'".formatted(text));
    }
    return text.equals("true");
  }

  /** A whole number up to the unsigned {@code most}. YANG would read a leading zero as octal. */
  OptionalLong number(String leaf, long most) {
    String text = leaves.get(leaf);
    if (text == null) {
      return OptionalLong.empty();
    }
    if (!DECIMAL.matcher(text).matches()
        || new BigInteger(text).bitLength() > Long.bitCount(most)) {
      throw fault(
          "%s must be a decimal number from 0 to %s, not '%.40s'"
              .formatted(leaf, Long.toUnsignedString(most), text));
    }
    return OptionalLong.of(Long.parseUnsignedLong(text));
  }

  InputException fault(String cause) {
    return new InputException(label + ": " + cause);
  }
}
