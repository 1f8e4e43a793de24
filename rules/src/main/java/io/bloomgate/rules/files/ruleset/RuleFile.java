package io.bloomgate.rules.files.ruleset;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.lists.PolicyDocument;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * The rules of a file, as a policy with the file's order of precedence.
 *
 * @param format what the file is
 * @param policy its rules, the implicit ones among them
 * @param origins of each of the policy's rules
 * @param skipped how many entries were left out because they cannot be represented
 * @param barePrefixes whether the file lists prefixes, and does not say what to do with them
 * @param written the policy with its lists, if the file is in one of Bloomgate's own formats
 */
public record RuleFile(
    FileFormat format,
    Policy policy,
    List<Origin> origins,
    int skipped,
    boolean barePrefixes,
    Optional<PolicyDocument> written) {
  RuleFile writtenAs(PolicyDocument document) {
    return new RuleFile(format, policy, origins, skipped, barePrefixes, Optional.of(document));
  }

  /**
   * The place among the file's entries, from 1, of the policy's rule at an index. It is 0 for an
   * implicit rule and for {@link Policy#NO_RULE}. Entries that were left out keep their places.
   */
  public int placeOf(int index) {
    return index == Policy.NO_RULE ? 0 : origins.get(index).place();
  }

  /** How many entries became rules. */
  public int entries() {
    BitSet places = new BitSet();
    origins.forEach(origin -> places.set(origin.place()));
    places.clear(0);
    return places.cardinality();
  }

  /** The policy with other actions for the packets that no entry decides. */
  public Policy policyWithDefault(List<Action> actions) {
    List<Rule> rules = new ArrayList<>(policy.rules());
    for (int i = 0; i < rules.size(); i++) {
      if (origins.get(i).isImplicit()) {
        rules.set(i, rules.get(i).withActions(actions));
      }
    }
    return new Policy(rules, actions);
  }

  /** The policy without the implicit rules that close it, for a table in which they are misses. */
  public Policy policyOfEntries() {
    int end = origins.size();
    while (end > 0 && origins.get(end - 1).isImplicit()) {
      end--;
    }
    return new Policy(policy.rules().subList(0, end), policy.defaultActions());
  }
}
