package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.Words;
import java.io.IOException;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import javax.servlet.http.HttpServletRequest;

/**
 * What a request says, in its query or in a JSON object. An empty value counts as none. A name that
 * is not known is refused, since a misspelt {@code list} would replace the whole policy.
 */
record Parameters(Map<String, String> values) {
  static final int MAX_JSON_BYTES = 64 << 10;

  static Parameters ofQuery(HttpServletRequest request, String... known) {
    Map<String, String> values = new HashMap<>();
    request.getParameterMap().forEach((name, given) -> values.put(name, given[0]));
    return checked(values, known);
  }

  static Parameters ofBody(HttpServletRequest request, String... known) throws IOException {
    byte[] body = request.getInputStream().readNBytes(MAX_JSON_BYTES + 1);
    if (body.length > MAX_JSON_BYTES) {
      throw new InputException("this body has at most " + MAX_JSON_BYTES + " bytes");
    }
    Map<String, String> values = new HashMap<>();
    try {
      for (var member :
          JsonParser.parseString(new String(body, UTF_8)).getAsJsonObject().entrySet()) {
        JsonElement value = member.getValue();
        values.put(
            member.getKey(), value.isJsonNull() ? "" : value.getAsJsonPrimitive().getAsString());
      }
    } catch (JsonParseException | IllegalStateException e) {
      throw new InputException(
          "the body must be one JSON object of strings, numbers and booleans", e);
    }
    return checked(values, known);
  }

  private static Parameters checked(Map<String, String> values, String... known) {
    for (String name : values.keySet()) {
      if (!List.of(known).contains(name)) {
        throw new InputException(
            "there is no %s here, only %s".formatted(Words.quote(name), String.join(", ", known)));
      }
    }
    return new Parameters(values);
  }

  Optional<String> text(String name) {
    return Optional.ofNullable(values.get(name)).filter(value -> !value.isEmpty());
  }

  /** A decimal number up to the unsigned {@code most}. */
  Optional<Long> number(String name, long most) {
    return text(name).map(value -> parse(name, value.strip(), most));
  }

  /** Likewise, or the word {@code any}, which gives no number. */
  Optional<OptionalLong> numberOrAny(String name, long most) {
    return text(name)
        .map(
            value ->
                value.equals("any")
                    ? OptionalLong.empty()
                    : OptionalLong.of(parse(name, value.strip(), most)));
  }

  boolean flag(String name) {
    String value = text(name).orElse("false");
    if (!value.equals("true") && !value.equals("false")) {
      throw new InputException(name + " must be true or false, not " + Words.quote(value));
    }
    return value.equals("true");
  }

  private static long parse(String name, String value, long most) {
    String limit = Long.toUnsignedString(most);
    if (!value.matches("\\d{1,20}") || new BigInteger(value).compareTo(new BigInteger(limit)) > 0) {
      throw new InputException(
          "%s must be a decimal number from 0 to %s, not %s"
              .formatted(name, limit, Words.quote(value)));
    }
    return Long.parseUnsignedLong(value);
  }
}
