package io.bloomgate.rules.files.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Writes a policy as the body of {@code /rests/data/bloomgate:policy}. {@link PolicyJsonReader}
 * reads it.
 */
public final class PolicyJson {
  public static final String ROOT = "bloomgate:policy";

  private PolicyJson() {}

  public static byte[] toBytes(Policy policy) {
    return toBytes(PolicyDocument.of(policy));
  }

  /** UTF-8, a rule a line. */
  public static byte[] toBytes(PolicyDocument policy) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Map<String, List<WrittenRule>> byList =
        policy.rules().stream().collect(Collectors.groupingBy(WrittenRule::list));
    try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
      json.writeStartObject();
      json.writeObjectFieldStart(ROOT);
      json.writeStringField("default-actions", RuleText.formatActions(policy.defaultActions()));
      writeRules(json, byList.get(RuleId.NO_LIST));
      if (!policy.lists().isEmpty()) {
        json.writeArrayFieldStart("list");
        for (NamedList list : new TreeMap<>(policy.lists()).values()) {
          writeList(json, list, byList.get(list.name()));
        }
        json.writeEndArray();
      }
      json.writeEndObject();
      json.writeEndObject();
      json.writeRaw('\n');
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return out.toByteArray();
  }

  private static void writeList(JsonGenerator json, NamedList list, List<WrittenRule> rules)
      throws IOException {
    begin(json, list.name(), list.priority());
    writeSwitch(json, list.switchId());
    if (list.inPort().isPresent()) {
      json.writeNumberField("in-port", list.inPort().getAsLong());
    }
    writeRules(json, rules);
    json.writeEndObject();
  }

  /** RESTCONF has no empty list, so with null for the rules it writes nothing. */
  private static void writeRules(JsonGenerator json, List<WrittenRule> rules) throws IOException {
    if (rules != null) {
      json.writeArrayFieldStart("rule");
      for (WrittenRule rule : rules) {
        writeRule(json, rule.rule(), rule.origin());
      }
      json.writeEndArray();
    }
  }

  private static void writeRule(JsonGenerator json, Rule rule, String origin) throws IOException {
    begin(json, rule.name(), rule.priority());
    json.writeStringField("match", RuleText.formatMatch(rule));
    json.writeStringField("actions", RuleText.formatActions(rule.actions()));
    writeSwitch(json, rule.switchId());
    if (rule.pinned()) {
      json.writeBooleanField("pinned", true);
    }
    if (!origin.isEmpty()) {
      json.writeStringField("origin", origin);
    }
    json.writeEndObject();
  }

  private static void begin(JsonGenerator json, String name, int priority) throws IOException {
    json.writeRaw('\n');
    json.writeStartObject();
    json.writeStringField("name", name);
    json.writeNumberField("priority", priority);
  }

  private static void writeSwitch(JsonGenerator json, OptionalLong id) throws IOException {
    if (id.isPresent()) {
      json.writeStringField("switch", Long.toUnsignedString(id.getAsLong()));
    }
  }
}
