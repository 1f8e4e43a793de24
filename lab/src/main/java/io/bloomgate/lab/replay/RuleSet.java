package io.bloomgate.lab.replay;

import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.ruleset.RuleFile;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** A user's rules as a table holds them: a last rule that matches everything is the table miss. */
public final class RuleSet {
  private final int fileRules;
  private final int skipped;
  private final List<Rule> rules;
  private final Optional<Rule> catchAll;
  private final PolicyIndex index;

  public RuleSet(RuleFile file) {
    this(file.policyOfEntries(), file.entries(), file.skipped());
  }

  /**
   * Takes the table-miss rule out. Where all rules are IP, each family may have one.
   *
   * @throws InputException if no other rule is left
   */
  public RuleSet(Policy policy, int skipped) {
    this(policy, policy.rules().size(), skipped);
  }

  private RuleSet(Policy policy, int fileRules, int skipped) {
    this.skipped = skipped;
    this.fileRules = fileRules;
    List<Rule> ranked = new ArrayList<>();
    for (int index : policy.ranking()) {
      ranked.add(policy.rules().get(index));
    }
    Set<Match> catchAlls = new HashSet<>(Set.of(Match.ANY));
    if (ranked.stream().allMatch(rule -> Prerequisite.IP.isMetBy(rule.match()))) {
      catchAlls.add(Match.builder().exact(Field.ETH_TYPE, EtherType.IPV4).build());
      catchAlls.add(Match.builder().exact(Field.ETH_TYPE, EtherType.IPV6).build());
    }
    Set<Match> unused = new HashSet<>(catchAlls);
    while (!ranked.isEmpty()
        && hasAllPorts(ranked.getLast())
        && unused.remove(ranked.getLast().match())) {
      ranked.removeLast();
    }
    if (ranked.isEmpty()) {
      throw new InputException(
          "there is nothing to filter: the file has no rule"
              + (fileRules == 0 ? "" : " but one that matches everything"));
    }
    rules = List.copyOf(ranked);
    catchAll =
        rules.stream()
            .filter(rule -> hasAllPorts(rule) && catchAlls.contains(rule.match()))
            .findFirst();
    index = new PolicyIndex(new Policy(rules, policy.defaultActions()));
  }

  private static boolean hasAllPorts(Rule rule) {
    return rule.sourcePorts().equals(PortRange.ANY)
        && rule.destinationPorts().equals(PortRange.ANY);
  }

  /** How many rules the file has, a table-miss rule included. */
  public int fileRules() {
    return fileRules;
  }

  /** How many more it has that could not be represented. */
  public int skipped() {
    return skipped;
  }

  /** The rules that go into a table, the strongest first. */
  public List<Rule> rules() {
    return rules;
  }

  /** A rule that matches everything but is not the last, and so leaves a whole table no misses. */
  public Optional<Rule> catchAll() {
    return catchAll;
  }

  public PolicyIndex index() {
    return index;
  }

  public boolean matches(long[] key) {
    return index.matchesAny(key);
  }

  public Traffic generate(TraceGenerator.Settings settings, Consumer<String> warnings) {
    return new TraceGenerator(rules, this::matches, settings, warnings)::next;
  }
}
