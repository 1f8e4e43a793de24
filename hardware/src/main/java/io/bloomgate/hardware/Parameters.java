package io.bloomgate.hardware;

import java.math.BigInteger;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Values for the parameters of a design's modules. They become those parameters' defaults. */
public final class Parameters {
  private static final Pattern DECLARATION =
      Pattern.compile("(?m)^( *parameter (?:\\[.*] )?(\\w+) = )[\\w']+");
  private static final int MATRIX_DIGITS_PER_LINE = 64;

  private final Map<String, Integer> sizes = new LinkedHashMap<>();
  private final Map<String, String> values = new LinkedHashMap<>();

  public Parameters set(String name, int value) {
    sizes.put(name, value);
    values.put(name, String.valueOf(value));
    return this;
  }

  /** Sets a parameter that holds rows of one width end to end, the first lowest. */
  public Parameters setRows(String name, int width, List<BigInteger> rows) {
    int perLine = Math.max(1, MATRIX_DIGITS_PER_LINE / Math.ceilDiv(width, 4));
    StringBuilder text = new StringBuilder("{");
    for (int i = 0; i < rows.size(); i++) {
      text.append(i == 0 ? "" : ",").append(i % perLine == 0 ? "\n      " : " ");
      text.append(width).append("'h").append(Words.hex(rows.reversed().get(i), width));
    }
    values.put(name, text + "\n    }");
    return this;
  }

  /** The parameters that are plain numbers. */
  public Map<String, Integer> sizes() {
    return Collections.unmodifiableMap(sizes);
  }

  String applyTo(String verilog) {
    return DECLARATION
        .matcher(verilog)
        .replaceAll(
            found -> {
              String value = values.get(found.group(2));
              return Matcher.quoteReplacement(
                  value == null ? found.group() : found.group(1) + value);
            });
  }
}
