package io.bloomgate.rules.files.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.format.JsonText;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.files.ruleset.WrittenRules;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.Words;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.ObjIntConsumer;
import java.util.function.UnaryOperator;

/**
 * Reads a policy's JSON. A file may be written loosely, with comments and keys in any case. The
 * body of a REST write is read strictly, and may be any part of the model.
 */
public final class PolicyJsonReader {
  private static final int MAX_DEPTH = 16;

  /** A rule's tokens, and as many again for the edit of a YANG Patch that holds it. */
  private static final long MAX_TOKENS_PER_RULE = 32;

  private static final Map<String, List<String>> LEAVES =
      Map.of(
          "rule", List.of("name", "priority", "match", "actions", "switch", "pinned", "origin"),
          "list", List.of("name", "priority", "switch", "in-port", "rule"));

  private final JsonParser json;
  private final boolean loose;
  private Consumer<JsonEntry> rules;

  /** Told of each list, right after its rules, and of how many rules came before those. */
  private ObjIntConsumer<JsonEntry> lists = (list, firstRule) -> {};

  private IntSupplier rulesSoFar = () -> 0;
  private List<Action> defaultActions = Policy.FORWARD;

  /** Where the current entry starts, or 0 outside one. */
  private long entryLine;

  private PolicyJsonReader(Reader text, boolean loose, long maxTokens) throws IOException {
    this.loose = loose;
    StreamReadConstraints.Builder limits = StreamReadConstraints.builder().maxTokenCount(maxTokens);
    json =
        JsonFactory.builder()
            .configure(JsonReadFeature.ALLOW_JAVA_COMMENTS, loose)
            .configure(JsonReadFeature.ALLOW_YAML_COMMENTS, loose)
            .configure(JsonReadFeature.ALLOW_TRAILING_COMMA, loose)
            .configure(StreamReadFeature.STRICT_DUPLICATE_DETECTION, loose)
            .streamReadConstraints(limits.maxStringLength(Lines.MAX_LENGTH).build())
            .build()
            .createParser(text);
  }

  /**
   * The rules in the body of a write, wherever they stand. This finds the faults that RESTCONF's
   * parser would hide or misplace: it keeps only the last of two entries with one key, and names no
   * rule when a value is malformed.
   */
  public static List<JsonEntry> rulesInBody(byte[] body, int maxRules) {
    List<JsonEntry> rules = new ArrayList<>();
    try (Reader text =
        new InputStreamReader(
            new ByteArrayInputStream(body), StandardCharsets.UTF_8.newDecoder())) {
      PolicyJsonReader reader = new PolicyJsonReader(text, false, MAX_TOKENS_PER_RULE * maxRules);
      reader.rules =
          rule -> {
            if (rules.size() == maxRules) {
              throw new InputException("a policy has at most " + maxRules + " rules");
            }
            rules.add(rule);
          };
      reader.readValue();
      if (reader.json.nextToken() != null) {
        throw new InputException("the body has more than one JSON value");
      }
      return rules;
    } catch (JsonProcessingException bad) {
      String place = bad.getLocation() == null ? "" : " at line " + bad.getLocation().getLineNr();
      throw new InputException("the body is not valid JSON" + place + ": " + causeOf(bad), bad);
    } catch (IOException undecodable) {
      throw new InputException("the body is not UTF-8", undecodable);
    }
  }

  /** Reads a file: a policy, with or without its wrapper, or a bare list of rules. */
  public static RuleFile read(Source source, RuleList rules) {
    long linesBefore = JsonText.linesBefore(source);
    try (Reader text = JsonText.open(source)) {
      PolicyJsonReader reader = new PolicyJsonReader(text, true, -1);
      UnaryOperator<String> locate =
          message -> source.at("line " + (linesBefore + reader.line()), message);
      WrittenRules written = new WrittenRules(rules);
      reader.rulesSoFar = written::size;
      reader.lists = (entry, firstRule) -> written.addList(listOf(entry), firstRule);
      reader.rules =
          entry -> {
            Origin origin = rules.nextEntry("", linesBefore + reader.line());
            boolean denies =
                entry.leaves().getOrDefault("actions", "").matches("(?i)\\s*(drop)?\\s*");
            rules.readUnplaced(
                origin,
                denies,
                () ->
                    written.add(
                        new WrittenRule(
                            RuleId.NO_LIST,
                            ruleOf(entry),
                            entry.leaves().getOrDefault("origin", "")),
                        origin));
          };
      try {
        reader.readValue();
      } catch (JsonProcessingException bad) {
        reader.entryLine = 0;
        throw new InputException(locate.apply("not valid JSON: " + causeOf(bad)), bad);
      } catch (InputException fault) {
        throw new InputException(locate.apply(fault.getMessage()), fault);
      }
      JsonText.requireEnd(reader.json, text, source);
      return written.finish(reader.defaultActions, true);
    } catch (IOException undecodable) {
      throw source.error("is not text: " + undecodable.getMessage());
    }
  }

  private long line() {
    return entryLine > 0 ? entryLine : json.currentLocation().getLineNr();
  }

  private static String causeOf(JsonProcessingException bad) {
    return bad instanceof JsonEOFException
        ? "it is cut off"
        : bad.getOriginalMessage()
            .replaceAll("(?s)( ?\\((for |start marker|not recog)|: enable `|, from `).*", "");
  }

  /** Walks over one value. A file holds nothing but a policy, and a body anything. */
  private void readValue() throws IOException {
    do {
      JsonToken token = json.nextToken();
      String key = json.currentName() == null ? "rule" : key();
      if (json.getParsingContext().getNestingDepth() > MAX_DEPTH) {
        throw new InputException("the body is nested more than " + MAX_DEPTH + " deep");
      } else if (token == JsonToken.START_ARRAY && isRuleList(key)) {
        readEntries("rule", "name", rules);
      } else if (token == JsonToken.START_ARRAY && key.equals("list")) {
        readLists();
      } else if (token == JsonToken.START_ARRAY && !loose && key.equals("switch")) {
        readEntries("switch", "id", entry -> entry.number("id", -1L));
      } else if (loose && token != JsonToken.FIELD_NAME && json.currentName() != null) {
        readPolicyMember(key, token);
      }
    } while (!json.getParsingContext().inRoot());
  }

  private boolean isRuleList(String key) throws IOException {
    return loose ? key.matches("rules?") : key.equals("rule") && json.currentName() != null;
  }

  private void readPolicyMember(String key, JsonToken token) throws IOException {
    boolean object = token == JsonToken.START_OBJECT || token == JsonToken.END_OBJECT;
    if (key.equals("default-actions") && token.isScalarValue() && token != JsonToken.VALUE_NULL) {
      try {
        defaultActions = RuleText.parseActions(json.getText());
      } catch (InputException cause) {
        throw new InputException("default-actions: " + cause.getMessage(), cause);
      }
    } else if (!key.equals("policy") || !object) {
      throw new InputException(
          "unknown key %s, or a value of the wrong kind; a policy has the lists rule and list, and the text default-actions"
              .formatted(Words.quote(key)));
    }
  }

  private void readLists() throws IOException {
    int[] firstRule = {rulesSoFar.getAsInt()};
    readEntries(
        "list",
        "name",
        list -> {
          lists.accept(list, firstRule[0]);
          firstRule[0] = rulesSoFar.getAsInt();
        });
  }

  private void readEntries(String list, String keyLeaf, Consumer<JsonEntry> entries)
      throws IOException {
    Set<String> keys = new HashSet<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      entryLine = json.currentLocation().getLineNr();
      JsonEntry entry = readEntry(list, keyLeaf, keys.size() + 1);
      if (!keys.add(entry.leaves().get(keyLeaf))) {
        throw entry.fault("another " + list + " has this " + keyLeaf);
      }
      entries.accept(entry);
    }
    entryLine = 0;
  }

  /** Reads on past a fault, to find the key by which the message names the entry. */
  private JsonEntry readEntry(String list, String keyLeaf, int position) throws IOException {
    Map<String, String> leaves = new HashMap<>();
    String fault = json.isExpectedStartObjectToken() ? null : "it is not a JSON object";
    while (json.getParsingContext().inObject() && json.nextToken() == JsonToken.FIELD_NAME) {
      String leaf = key();
      JsonToken value = json.nextToken();
      List<String> known = LEAVES.getOrDefault(list, List.of(leaf));
      if (list.equals("list") && value == JsonToken.START_ARRAY && isRuleList(leaf)) {
        long listLine = entryLine;
        readEntries("rule", "name", rules);
        entryLine = listLine;
      } else if (!value.isScalarValue() || json.currentToken() == JsonToken.VALUE_NULL) {
        fault = "'%.40s' must be a string, a number or a boolean".formatted(leaf);
        json.skipChildren();
      } else if (!known.contains(leaf)) {
        fault =
            "unknown key '%1$.40s'; a %3$s has no '%1$.40s', only %2$s"
                .formatted(leaf, String.join(", ", known), list);
      } else if (leaves.put(leaf, json.getText()) != null) {
        fault = "'%.40s' comes twice".formatted(leaf);
      }
    }
    String key = leaves.get(keyLeaf);
    String label = key == null ? list + " number " + position : "%s '%.255s'".formatted(list, key);
    JsonEntry entry = new JsonEntry(label, leaves);
    if (fault != null || key == null) {
      throw entry.fault(fault == null ? "it needs its " + keyLeaf : fault);
    }
    return entry;
  }

  private String key() throws IOException {
    String name = json.currentName();
    String key = loose ? name.toLowerCase(Locale.ROOT).replace('_', '-') : name;
    return key.startsWith("bloomgate:") ? key.substring("bloomgate:".length()) : key;
  }

  /** A file's rule. Its numbers may be hexadecimal, or end in the .0 that a script gave them. */
  private static Rule ruleOf(JsonEntry entry) {
    Map<String, String> leaves = entry.leaves();
    if (leaves.get("name").isEmpty()) {
      throw new InputException("a rule has no name");
    }
    if (!leaves.containsKey("priority") || !leaves.containsKey("actions")) {
      throw entry.fault("a rule needs a priority and actions");
    }
    leaves.computeIfPresent("pinned", (leaf, text) -> text.toLowerCase(Locale.ROOT));
    return RuleText.parseRule(
            leaves.get("name"),
            (int) looseNumber(entry, "priority", 31),
            leaves.getOrDefault("match", ""),
            leaves.get("actions"),
            optionalNumber(entry, "switch", 64))
        .withPinned(entry.pinned());
  }

  private static NamedList listOf(JsonEntry entry) {
    if (!entry.leaves().containsKey("priority") || entry.leaves().containsKey("rule")) {
      throw entry.fault("a list needs a priority, and its rules in an array");
    }
    return new NamedList(
        entry.leaves().get("name"),
        (int) looseNumber(entry, "priority", 31),
        optionalNumber(entry, "switch", 64),
        optionalNumber(entry, "in-port", 32));
  }

  private static OptionalLong optionalNumber(JsonEntry entry, String leaf, int bits) {
    return entry.leaves().containsKey(leaf)
        ? OptionalLong.of(looseNumber(entry, leaf, bits))
        : OptionalLong.empty();
  }

  private static long looseNumber(JsonEntry entry, String leaf, int bits) {
    String text = entry.leaves().get(leaf).strip();
    return Words.number(
        entry.label() + ": " + leaf,
        text.endsWith(".0") ? text.substring(0, text.length() - 2) : text,
        bits);
  }
}
