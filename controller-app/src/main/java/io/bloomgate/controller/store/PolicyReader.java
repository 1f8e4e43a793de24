package io.bloomgate.controller.store;

import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.core.policy.PolicyEdit;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.opendaylight.yangtools.yang.data.tree.api.DataTreeCandidateNode;
import org.osgi.service.component.annotations.Component;

/**
 * Reads and checks what a write changes in the stored policy. A rule is read when its write is
 * checked and again when it has committed, and is parsed only once.
 */
@Component(service = PolicyReader.class)
public final class PolicyReader {
  public static final int MAX_RULES = 250_000;
  public static final int MAX_LISTS = 1_000;

  /** Part of the message that asks for a write to be sent again. */
  public static final String TOO_BUSY = "the controller is too busy to check so many rules at once";

  /** A policy that was written rule by rule must still fit the heap, and one body. */
  static final long MAX_TEXT_BYTES = 48 << 20;

  /** A small write is quick to check, and must not displace the rules of a large one. */
  private static final int FEWEST_PARSED_AHEAD = 1000;

  /** The datastore gives a check five seconds, and then fails the write with no reason. */
  private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(3_500);

  /** Rules that have been parsed, each kept until its write has committed. */
  private volatile Map<RuleLeaves, Rule> parsed = new ConcurrentHashMap<>();

  /** Parses rules that are about to be written, as the check may not have the time. */
  public void parseAhead(List<RuleLeaves> rules) {
    if (rules.size() >= FEWEST_PARSED_AHEAD) {
      Map<RuleLeaves, Rule> ready = new ConcurrentHashMap<>(rules.size());
      rules.forEach(leaves -> ready.computeIfAbsent(leaves.bare(), PolicyReader::parseIfValid));
      parsed = ready;
    }
  }

  /** The leaves of rules that are about to be written, which then need no parsing. */
  public List<RuleLeaves> leavesOf(List<WrittenRule> rules) {
    Map<RuleLeaves, Rule> ready =
        rules.size() < FEWEST_PARSED_AHEAD ? parsed : new ConcurrentHashMap<>(rules.size());
    List<RuleLeaves> written = new ArrayList<>(rules.size());
    for (WrittenRule rule : rules) {
      written.add(RuleLeaves.of(rule));
      ready.put(written.getLast().bare(), rule.rule());
    }
    parsed = ready;
    return written;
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
   * Checks a write before it commits. What has been parsed is kept even if time runs out.
   *
   * @param bytesBefore the room that the rules' texts took before it
   * @throws InputException with the rule and the cause, if it is not valid
   */
  public void check(DataTreeCandidateNode write, long bytesBefore) {
    long deadline = System.nanoTime() + CHECK_NANOS;
    Change change = Change.madeBy(write);
    long bytes = bytesBefore + change.after().bytes() - change.before().bytes();
    if (bytes > MAX_TEXT_BYTES && bytes > bytesBefore) {
      throw new InputException(
          "a policy's rules have at most " + MAX_TEXT_BYTES + " bytes of text, not " + bytes);
    }
    if (parsed.size() > 2 * MAX_RULES) {
      parsed = new ConcurrentHashMap<>();
    }
    Map<RuleLeaves, Rule> kept = parsed;
    defaultActions(change.after());
    rulesOf(
        change.after(),
        Node.of(write.dataAfter()),
        leaves -> {
          if (System.nanoTime() - deadline > 0) {
            throw new InputException(TOO_BUSY + "; it keeps those that it has, so send them again");
          }
          return kept.computeIfAbsent(leaves, RuleLeaves::parse);
        });
  }

  /**
   * What a change that has committed does to the policy.
   *
   * @throws InputException with the rule and the cause, if it is not valid
   */
  public PolicyEdit read(Change change, Node after) {
    Map<RuleLeaves, Rule> ready = parsed;
    List<WrittenRule> rules =
        rulesOf(
            change.after(),
            after,
            leaves -> Objects.requireNonNullElseGet(ready.remove(leaves), leaves::parse));
    Patch patch = change.forward();
    return new PolicyEdit(
        Optional.of(defaultActions(change.after())),
        change.after().lists().stream().map(ListLeaves::parse).toList(),
        patch.removedLists(),
        rules,
        patch.removedRules());
  }

  private static List<WrittenRule> rulesOf(
      Change.Part changed, Node policy, Function<RuleLeaves, Rule> parser) {
    Map<String, NamedList> lists = listsWithinLimits(policy);
    List<WrittenRule> rules = new ArrayList<>(changed.rules().size());
    for (RuleLeaves leaves : changed.rules()) {
      NamedList list = lists.get(leaves.list());
      try {
        leaves.checkLeaves();
        Rule rule = parser.apply(leaves.bare());
        rules.add(new WrittenRule(leaves.list(), rule, Objects.toString(leaves.origin(), "")));
      } catch (InputException e) {
        throw list == null
            ? e
            : new InputException("list '" + list.name() + "': " + e.getMessage(), e);
      }
      PolicyCheck.check(list == null ? rules.getLast().rule() : list.bind(rules.getLast().rule()));
    }
    return rules;
  }

  private static Map<String, NamedList> listsWithinLimits(Node policy) {
    if (policy.size(PolicyNodes.LIST) > MAX_LISTS) {
      throw new InputException(
          "a policy has at most " + MAX_LISTS + " lists, not " + policy.size(PolicyNodes.LIST));
    }
    Map<String, NamedList> lists = new HashMap<>();
    long rules = policy.size(PolicyNodes.RULE);
    for (Node entry : policy.entries(PolicyNodes.LIST)) {
      NamedList list = PolicyNodes.listIn(entry).parse();
      lists.put(list.name(), list);
      rules += entry.size(PolicyNodes.RULE);
    }
    if (rules > MAX_RULES) {
      throw new InputException("a policy has at most " + MAX_RULES + " rules, not " + rules);
    }
    return lists;
  }

  private static List<Action> defaultActions(Change.Part policy) {
    List<Action> actions;
    try {
      String text =
          RuleLeaves.limited("the text", policy.defaultActions(), RuleLeaves.MAX_TEXT_LENGTH);
      actions = text == null ? Policy.FORWARD : RuleText.parseActions(text);
    } catch (InputException e) {
      throw new InputException("default-actions: " + e.getMessage(), e);
    }
    PolicyCheck.checkDefault(actions);
    return actions;
  }
}
