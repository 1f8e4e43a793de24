package io.bloomgate.controller.store;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.control.PolicyCheck;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;
import org.opendaylight.yangtools.yang.data.api.schema.DataContainerNode;

/** Reads and checks the stored policy, parsing only the rules that changed. Not thread-safe. */
public final class PolicyReader {
  public static final QName CONTAINER =
      org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Policy.QNAME;

  public static final int MAX_RULES = 250_000;
  static final int MAX_NAME_LENGTH = 255;
  static final int MAX_TEXT_LENGTH = 4096;

  /** With the other limits, this keeps a policy within one entry of the datastore's journal. */
  static final long MAX_TOTAL_LENGTH = 48_000_000;

  private static final NodeIdentifier DEFAULT_ACTIONS = Node.child(CONTAINER, "default-actions");
  private static final NodeIdentifier RULE = Node.child(CONTAINER, "rule");
  private static final NodeIdentifier NAME = Node.child(CONTAINER, "name");
  private static final NodeIdentifier PRIORITY = Node.child(CONTAINER, "priority");
  private static final NodeIdentifier MATCH = Node.child(CONTAINER, "match");
  private static final NodeIdentifier ACTIONS = Node.child(CONTAINER, "actions");
  private static final NodeIdentifier SWITCH = Node.child(CONTAINER, "switch");

  private record Parsed(Rule rule, int length) {}

  private IdentityHashMap<DataContainerNode, Parsed> parsed = new IdentityHashMap<>();

  /**
   * The policy, its rules in the order of their names.
   *
   * @throws InputException with the rule and the cause, if it is not valid
   */
  public Policy read(Node container) {
    List<Node> entries = container.entries(RULE);
    if (entries.size() > MAX_RULES) {
      throw new InputException(
          "a policy has at most " + MAX_RULES + " rules, not " + entries.size());
    }
    IdentityHashMap<DataContainerNode, Parsed> present = new IdentityHashMap<>(entries.size());
    List<Rule> rules = new ArrayList<>(entries.size());
    long length = 0;
    for (Node entry : entries) {
      Parsed known = parsed.get(entry.data());
      Parsed rule = known == null ? parse(entry) : known;
      present.put(entry.data(), rule);
      rules.add(rule.rule());
      length += rule.length();
    }
    if (length > MAX_TOTAL_LENGTH) {
      throw new InputException(
          "a policy's rules have at most " + MAX_TOTAL_LENGTH + " characters, not " + length);
    }
    rules.sort(Comparator.comparing(Rule::name));
    Policy policy = new Policy(rules, defaultActions(container));
    PolicyCheck.check(policy);
    parsed = present;
    return policy;
  }

  private static List<Action> defaultActions(Node container) {
    try {
      return container
          .text(DEFAULT_ACTIONS)
          .map(text -> RuleText.parseActions(limited("the text", text)))
          .orElse(Policy.FORWARD);
    } catch (InputException e) {
      throw new InputException("default-actions: " + e.getMessage(), e);
    }
  }

  private static Parsed parse(Node entry) {
    String name = entry.text(NAME).orElseThrow();
    if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
      throw new InputException(
          "rule '%.40s': a name has 1 to %d characters, not %d"
              .formatted(name, MAX_NAME_LENGTH, name.length()));
    }
    String rule = "rule '" + name + "': ";
    long priority =
        entry.number(PRIORITY).orElseThrow(() -> new InputException(rule + "it needs a priority"));
    if (priority > Integer.MAX_VALUE) {
      throw new InputException(
          rule + "a priority is from 0 to " + Integer.MAX_VALUE + ", not " + priority);
    }
    String match = limited(rule + "the match", entry.text(MATCH).orElse(""));
    String actions =
        entry
            .text(ACTIONS)
            .map(text -> limited(rule + "the list of actions", text))
            .orElseThrow(() -> new InputException(rule + "it needs actions, such as drop"));
    return new Parsed(
        RuleText.parseRule(name, (int) priority, match, actions, entry.number(SWITCH)),
        name.length() + match.length() + actions.length());
  }

  private static String limited(String what, String text) {
    if (text.length() > MAX_TEXT_LENGTH) {
      throw new InputException(
          what + " has " + text.length() + " characters; the limit is " + MAX_TEXT_LENGTH);
    }
    return text;
  }
}
