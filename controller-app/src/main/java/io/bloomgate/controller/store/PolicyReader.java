package io.bloomgate.controller.store;

import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;
import org.opendaylight.yangtools.yang.data.api.schema.DataContainerNode;
import org.osgi.service.component.annotations.Component;

/** Reads and checks the stored policy, parsing only the rules that changed. */
@Component(service = PolicyReader.class)
public final class PolicyReader {
  public static final QName CONTAINER =
      org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Policy.QNAME;

  public static final int MAX_RULES = 250_000;

  /** A policy that was written rule by rule must still fit the heap, and one body. */
  static final long MAX_TEXT_BYTES = 48 << 20;

  /** A small write is quick to check, and must not displace the rules of a large one. */
  private static final int FEWEST_PARSED_AHEAD = 1000;

  private static final NodeIdentifier DEFAULT_ACTIONS = Node.child(CONTAINER, "default-actions");
  private static final NodeIdentifier RULE = Node.child(CONTAINER, "rule");
  private static final NodeIdentifier NAME = Node.child(CONTAINER, "name");
  private static final NodeIdentifier PRIORITY = Node.child(CONTAINER, "priority");
  private static final NodeIdentifier MATCH = Node.child(CONTAINER, "match");
  private static final NodeIdentifier ACTIONS = Node.child(CONTAINER, "actions");
  private static final NodeIdentifier SWITCH = Node.child(CONTAINER, "switch");
  private static final NodeIdentifier PINNED = Node.child(CONTAINER, "pinned");

  private record Parsed(Rule rule, int bytes) {}

  private IdentityHashMap<DataContainerNode, Parsed> parsed = new IdentityHashMap<>();

  /** The latest large write's rules, each kept until it is read. */
  private volatile Map<RuleLeaves, Rule> parsedAhead = new ConcurrentHashMap<>();

  /**
   * Parses rules that are about to be written. The datastore gives the check of a write five
   * seconds, which on a busy machine is too little to parse a large policy.
   */
  public void parseAhead(List<RuleLeaves> rules) {
    if (rules.size() >= FEWEST_PARSED_AHEAD) {
      Map<RuleLeaves, Rule> ready = new ConcurrentHashMap<>(rules.size());
      rules.forEach(leaves -> ready.computeIfAbsent(leaves, PolicyReader::parseIfValid));
      parsedAhead = ready;
    }
  }

  /** An invalid rule may be only a part of one, to be merged. If not, the check will refuse it. */
  private static Rule parseIfValid(RuleLeaves leaves) {
    try {
      return leaves.parse();
    } catch (InputException e) {
      return null;
    }
  }

  /**
   * The policy, its rules in the order of their names.
   *
   * @throws InputException with the rule and the cause, if it is not valid
   */
  public synchronized Policy read(Node container) {
    List<Node> entries = container.entries(RULE);
    if (entries.size() > MAX_RULES) {
      throw new InputException(
          "a policy has at most " + MAX_RULES + " rules, not " + entries.size());
    }
    IdentityHashMap<DataContainerNode, Parsed> present = new IdentityHashMap<>(entries.size());
    List<Rule> rules = new ArrayList<>(entries.size());
    long bytes = 0;
    for (Node entry : entries) {
      Parsed known = parsed.get(entry.data());
      Parsed rule = known == null ? parse(entry) : known;
      present.put(entry.data(), rule);
      rules.add(rule.rule());
      bytes += rule.bytes();
    }
    if (bytes > MAX_TEXT_BYTES) {
      throw new InputException(
          "a policy's rules have at most " + MAX_TEXT_BYTES + " bytes of text, not " + bytes);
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
          .map(text -> RuleText.parseActions(RuleLeaves.limited("the text", text)))
          .orElse(Policy.FORWARD);
    } catch (InputException e) {
      throw new InputException("default-actions: " + e.getMessage(), e);
    }
  }

  private Parsed parse(Node entry) {
    RuleLeaves leaves =
        new RuleLeaves(
            entry.text(NAME).orElseThrow(),
            entry.number(PRIORITY),
            entry.text(MATCH),
            entry.text(ACTIONS),
            entry.number(SWITCH),
            entry.truth(PINNED).orElse(false));
    Rule ready = parsedAhead.remove(leaves);
    return new Parsed(ready == null ? leaves.parse() : ready, leaves.bytes());
  }
}
