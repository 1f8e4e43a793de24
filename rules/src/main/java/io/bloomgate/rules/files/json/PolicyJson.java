package io.bloomgate.rules.files.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes a policy as the body of {@code /rests/data/bloomgate:policy}. {@link PolicyJsonReader}
 * reads it.
 */
public final class PolicyJson {
  public static final String ROOT = "bloomgate:policy";

  private PolicyJson() {}

  public static byte[] toBytes(Policy policy) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      write(policy, out);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return out.toByteArray();
  }

  /**
   * Writes UTF-8, a rule a line, and leaves the stream open. Over REST ties go by name; if that
   * would change the order of precedence, every rule gets a priority of its own.
   */
  public static void write(Policy policy, OutputStream out) throws IOException {
    int[] priorities = priorities(policy);
    JsonFactory factory =
        JsonFactory.builder().disable(StreamWriteFeature.AUTO_CLOSE_TARGET).build();
    try (JsonGenerator json = factory.createGenerator(out)) {
      json.writeStartObject();
      json.writeObjectFieldStart(ROOT);
      json.writeStringField("default-actions", RuleText.formatActions(policy.defaultActions()));
      if (priorities.length > 0) {
        json.writeArrayFieldStart("rule");
        for (int i = 0; i < priorities.length; i++) {
          json.writeRaw('\n');
          writeRule(json, policy.rules().get(i), priorities[i]);
        }
        json.writeEndArray();
      }
      json.writeEndObject();
      json.writeEndObject();
      json.writeRaw('\n');
    }
  }

  private static void writeRule(JsonGenerator json, Rule rule, int priority) throws IOException {
    json.writeStartObject();
    json.writeStringField("name", rule.name());
    json.writeNumberField("priority", priority);
    json.writeStringField("match", RuleText.formatMatch(rule));
    json.writeStringField("actions", RuleText.formatActions(rule.actions()));
    if (rule.switchId().isPresent()) {
      json.writeStringField("switch", Long.toUnsignedString(rule.switchId().getAsLong()));
    }
    if (rule.pinned()) {
      json.writeBooleanField("pinned", true);
    }
    json.writeEndObject();
  }

  private static int[] priorities(Policy policy) {
    int[] priorities = policy.rules().stream().mapToInt(Rule::priority).toArray();
    if (!tiesGoByName(policy.rules())) {
      int[] ranking = policy.ranking();
      for (int rank = 0; rank < ranking.length; rank++) {
        priorities[ranking[rank]] = ranking.length - rank;
      }
    }
    return priorities;
  }

  /** Whether rules of equal priority stand in the order of their names. */
  static boolean tiesGoByName(List<Rule> rules) {
    Map<Integer, String> lastName = new HashMap<>();
    for (Rule rule : rules) {
      String before = lastName.put(rule.priority(), rule.name());
      if (before != null && before.compareTo(rule.name()) > 0) {
        return false;
      }
    }
    return true;
  }
}
