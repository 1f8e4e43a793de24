package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.controller.store.RuleLeaves;
import io.bloomgate.rules.InputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * A first reading of a JSON write, for the faults that RESTCONF's parser would hide or misplace: it
 * keeps only the last of two entries with one key, and names no rule when a value is malformed.
 */
final class JsonBody {
  static final int MAX_DEPTH = 16;

  /** Besides the rules: room for a YANG Patch of as many edits. */
  private static final int MAX_OTHER_VALUES = 5 * PolicyReader.MAX_RULES;

  private static final String MODULE_PREFIX = "bloomgate:";
  private static final List<String> RULE_LEAVES =
      List.of("name", "priority", "match", "actions", "switch", "pinned");

  private final JsonReader in;
  private final List<RuleLeaves> rules = new ArrayList<>();
  private int otherValues;

  private JsonBody(byte[] body) {
    in = new JsonReader(new InputStreamReader(new ByteArrayInputStream(body), UTF_8.newDecoder()));
    in.setStrictness(Strictness.STRICT);
  }

  /**
   * The rules in a body, wherever they stand.
   *
   * @throws InputException with the place and the cause, if it has a fault
   */
  static List<RuleLeaves> rulesIn(byte[] body) {
    JsonBody reader = new JsonBody(body);
    try {
      reader.readValue(0);
      if (reader.in.peek() != JsonToken.END_DOCUMENT) {
        throw new InputException("the body has more than one JSON value");
      }
      return reader.rules;
    } catch (CharacterCodingException e) {
      throw new InputException("the body is not UTF-8", e);
    } catch (IOException e) {
      String place = reader.in.toString().replaceFirst("^JsonReader", "");
      throw new InputException("the body is not valid JSON" + place, e);
    }
  }

  private void readValue(int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw new InputException("the body is nested more than " + MAX_DEPTH + " deep");
    }
    if (++otherValues > MAX_OTHER_VALUES) {
      throw new InputException("the body has over " + MAX_OTHER_VALUES + " values outside rules");
    }
    switch (in.peek()) {
      case BEGIN_OBJECT -> {
        in.beginObject();
        while (in.hasNext()) {
          readMember(nextName(), depth + 1);
        }
        in.endObject();
      }
      case BEGIN_ARRAY -> {
        in.beginArray();
        while (in.hasNext()) {
          readValue(depth + 1);
        }
        in.endArray();
      }
      default -> in.skipValue();
    }
  }

  private void readMember(String name, int depth) throws IOException {
    boolean isRules = name.equals("rule");
    if (!(isRules || name.equals("switch")) || in.peek() != JsonToken.BEGIN_ARRAY) {
      readValue(depth);
      return;
    }
    Set<Object> keys = new HashSet<>();
    in.beginArray();
    while (in.hasNext()) {
      if (keys.size() == PolicyReader.MAX_RULES || rules.size() == PolicyReader.MAX_RULES) {
        throw new InputException("a policy has at most " + PolicyReader.MAX_RULES + " rules");
      }
      String key = isRules ? "name" : "id";
      Entry entry = readEntry(name, key, keys.size() + 1);
      if (!keys.add(isRules ? entry.leaves.get(key) : entry.number(key, "a datapath id", -1L))) {
        throw entry.fault("another " + name + " has this " + key);
      }
      if (isRules) {
        rules.add(ruleOf(entry));
      }
    }
    in.endArray();
  }

  private Entry readEntry(String list, String key, int position) throws IOException {
    if (in.peek() != JsonToken.BEGIN_OBJECT) {
      throw new InputException(list + " number " + position + " is not a JSON object");
    }
    Map<String, String> leaves = new HashMap<>();
    String fault = null;
    in.beginObject();
    while (in.hasNext() && leaves.size() <= RULE_LEAVES.size()) {
      String leaf = nextName();
      String value = nextScalar();
      if (value == null) {
        fault = "'%.40s' must be a string, a number or a boolean".formatted(leaf);
      } else if (leaves.put(leaf, value) != null) {
        fault = "'%.40s' comes twice".formatted(leaf);
      }
    }
    if (in.hasNext()) {
      fault = "it has more members than the model has leaves";
    } else {
      in.endObject();
    }
    if (!leaves.containsKey(key)) {
      String cause = fault == null ? "it needs its " + key : fault;
      throw new InputException(list + " number " + position + ": " + cause);
    }
    Entry entry = new Entry(list, leaves.get(key), leaves);
    if (fault != null) {
      throw entry.fault(fault);
    }
    return entry;
  }

  private String nextName() throws IOException {
    String name = in.nextName();
    return name.startsWith(MODULE_PREFIX) ? name.substring(MODULE_PREFIX.length()) : name;
  }

  /** The text of a string, number or boolean; null for anything else. */
  private String nextScalar() throws IOException {
    return switch (in.peek()) {
      case STRING, NUMBER -> in.nextString();
      case BOOLEAN -> String.valueOf(in.nextBoolean());
      default -> {
        readValue(0);
        yield null;
      }
    };
  }

  private static RuleLeaves ruleOf(Entry entry) {
    for (String leaf : entry.leaves.keySet()) {
      if (!RULE_LEAVES.contains(leaf)) {
        throw entry.fault(
            "a rule has no '%.40s'; it has %s".formatted(leaf, String.join(", ", RULE_LEAVES)));
      }
    }
    String pinned = entry.leaves.getOrDefault("pinned", "false");
    if (!pinned.equals("true") && !pinned.equals("false")) {
      throw entry.fault("pinned is true or false, not '%.40s'".formatted(pinned));
    }
    return new RuleLeaves(
        entry.key,
        entry.number("priority", "a priority", Integer.MAX_VALUE),
        Optional.ofNullable(entry.leaves.get("match")),
        Optional.ofNullable(entry.leaves.get("actions")),
        entry.number("switch", "a switch's id", -1L),
        pinned.equals("true"));
  }

  private record Entry(String list, String key, Map<String, String> leaves) {
    InputException fault(String cause) {
      return new InputException("%s '%.255s': %s".formatted(list, key, cause));
    }

    /** A leaf that must be a whole number from 0 to the unsigned {@code most}. */
    OptionalLong number(String leaf, String what, long most) {
      String text = leaves.get(leaf);
      if (text == null) {
        return OptionalLong.empty();
      }
      try {
        long number = Long.parseUnsignedLong(text);
        // YANG would read a leading zero as octal.
        if (Long.compareUnsigned(number, most) <= 0 && text.equals(Long.toUnsignedString(number))) {
          return OptionalLong.of(number);
        }
        throw notANumber(what, most, text);
      } catch (NumberFormatException e) {
        throw notANumber(what, most, text);
      }
    }

    private InputException notANumber(String what, long most, String text) {
      return fault(
          "%s is a decimal number from 0 to %s, not '%.40s'"
              .formatted(what, Long.toUnsignedString(most), text));
    }
  }
}
