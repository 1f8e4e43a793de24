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
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Encodings;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.Words;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/** Reads the JSON of a policy, with or without its {@code bloomgate:policy} wrapper. */
public final class PolicyJsonReader {
  private static final Set<String> RULE_KEYS =
      Set.of("name", "priority", "match", "actions", "switch", "pinned");

  private final Source source;
  private final RuleList rules;
  private final Set<String> names = new HashSet<>();
  private List<Action> defaultActions = Policy.FORWARD;
  private JsonParser json;
  private long linesBefore;

  public PolicyJsonReader(Source source, RuleList rules) {
    this.source = source;
    this.rules = rules;
  }

  public RuleFile read() {
    String head = Encodings.head(source);
    int start = Content.startOfJson(head);
    linesBefore = (head.substring(0, start) + "{").lines().count() - 1;
    try (Reader text = Encodings.reader(source);
        JsonParser parser = Parsers.FACTORY.createParser(text)) {
      json = parser;
      text.skip(start);
      if (json.nextToken() == JsonToken.START_ARRAY) {
        readRules();
      } else {
        readPolicy(true);
      }
      requireEnd(text);
    } catch (JsonProcessingException bad) {
      String cause =
          bad instanceof JsonEOFException
              ? "it is cut off"
              : bad.getOriginalMessage()
                  .replaceAll("(?s)( ?\\((for |start marker|not recog)|: enable `).*", "");
      throw error("not valid JSON: " + cause);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    if (!PolicyJson.tiesGoByName(rules.rules())) {
      rules.sort(Comparator.comparing(Rule::name));
    }
    return rules.finish(defaultActions);
  }

  private void requireEnd(Reader text) throws IOException {
    StringWriter rest = new StringWriter();
    json.releaseBuffered(rest);
    for (int c = text.read(); c >= 0; c = text.read()) {
      rest.write(c);
      if (rest.getBuffer().length() > Lines.MAX_LENGTH) {
        throw source.error("more text follows the end of the policy");
      }
    }
    if (!rest.toString().lines().allMatch(line -> line.matches("[\\s\\x00\\x1a]*((#|//|``).*)?"))) {
      throw source.error("more text follows the end of the policy");
    }
    if (source.wasCut()) {
      throw source.error("the compressed data is cut off");
    }
  }

  private void readPolicy(boolean outermost) throws IOException {
    expect(JsonToken.START_OBJECT, "the policy must be an object");
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String key = key();
      json.nextToken();
      if (key.equals("policy") && outermost) {
        readPolicy(false);
      } else if (key.equals("rule") || key.equals("rules")) {
        readRules();
      } else if (key.equals("default-actions")) {
        String text = scalar(key);
        try {
          defaultActions = RuleText.parseActions(text);
        } catch (InputException cause) {
          throw error("default-actions: " + cause.getMessage());
        }
      } else {
        throw error("unknown key " + Words.quote(key) + "; a policy has rule and default-actions");
      }
    }
  }

  private void readRules() throws IOException {
    expect(JsonToken.START_ARRAY, "rule must be a list");
    Map<String, String> leaves = new HashMap<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      expect(JsonToken.START_OBJECT, "a rule must be an object");
      String place = place();
      leaves.clear();
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String key = key();
        if (!RULE_KEYS.contains(key)) {
          throw error(
              "unknown key "
                  + Words.quote(key)
                  + "; a rule has name, priority, match, actions, switch and pinned");
        }
        json.nextToken();
        leaves.put(key, scalar(key));
      }
      rules.read(() -> rules.add(ruleOf(leaves)), message -> source.at(place, message));
    }
  }

  private Rule ruleOf(Map<String, String> leaves) {
    String name = leaves.getOrDefault("name", "");
    if (name.isEmpty()) {
      throw new InputException("a rule has no name");
    }
    String about = "rule " + Words.quote(name) + ": ";
    if (!names.add(name)) {
      throw new InputException(about + "two rules have this name");
    }
    if (!leaves.containsKey("priority") || !leaves.containsKey("actions")) {
      throw new InputException(about + "a rule needs a priority and actions");
    }
    String priority = leaves.get("priority").strip();
    String switchId = leaves.get("switch");
    String pinned = leaves.getOrDefault("pinned", "false").toLowerCase(Locale.ROOT);
    if (!pinned.equals("true") && !pinned.equals("false")) {
      throw new InputException(about + "pinned must be true or false, not " + Words.quote(pinned));
    }
    Rule rule =
        RuleText.parseRule(
            name,
            (int) Words.number(about + "priority", withoutPoint(priority), 31),
            leaves.getOrDefault("match", ""),
            leaves.get("actions"),
            switchId == null
                ? OptionalLong.empty()
                : OptionalLong.of(
                    Words.number(about + "switch", withoutPoint(switchId.strip()), 64)));
    return rule.withPinned(pinned.equals("true"));
  }

  private static String withoutPoint(String number) {
    return number.endsWith(".0") ? number.substring(0, number.length() - 2) : number;
  }

  private String key() throws IOException {
    String key = json.currentName().toLowerCase(Locale.ROOT).replace('_', '-');
    return key.startsWith("bloomgate:") ? key.substring("bloomgate:".length()) : key;
  }

  private String scalar(String key) throws IOException {
    if (!json.currentToken().isScalarValue() || json.currentToken() == JsonToken.VALUE_NULL) {
      throw error(key + " must be a plain value, not " + Words.quote(json.getText()));
    }
    return json.getText();
  }

  private void expect(JsonToken token, String complaint) {
    if (json.currentToken() != token) {
      throw error(complaint);
    }
  }

  private String place() {
    return "line " + (linesBefore + json.currentLocation().getLineNr());
  }

  private InputException error(String cause) {
    return new InputException(source.at(place(), cause));
  }

  /** A class apart, so that the library is set up only for JSON. */
  private static final class Parsers {
    static final JsonFactory FACTORY =
        JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .enable(JsonReadFeature.ALLOW_YAML_COMMENTS)
            .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(
                StreamReadConstraints.builder().maxStringLength(Lines.MAX_LENGTH).build())
            .build();
  }
}
