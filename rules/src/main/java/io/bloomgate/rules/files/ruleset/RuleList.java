package io.bloomgate.rules.files.ruleset;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.text.UnsupportedRuleException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Gathers a file's rules and their origins, and accounts for the entries that are left out. */
public final class RuleList {
  private final Content content;
  private final RuleOptions options;
  private List<Rule> rules = new ArrayList<>();
  private List<Origin> origins = new ArrayList<>();
  private int place;
  private int skipped;
  private int unsupported;
  private int unsupportedDenials;
  private String firstUnsupported;
  private Origin firstDenial;

  public RuleList(Content content, RuleOptions options) {
    this.content = content;
    this.options = options;
  }

  /** Gives an entry the next place, which it keeps whether or not it becomes a rule. */
  public Origin nextEntry(String list, long line) {
    return new Origin(content.source().name(), list, line, ++place);
  }

  /** The origin of a list's implicit deny, or of a chain's policy. */
  public Origin implicit(String list, long line) {
    return new Origin(content.source().name(), list, line, 0);
  }

  public void add(Rule rule, Origin origin) {
    if (rules.size() == options.maxRules()) {
      throw new InputException("there are more rules than the limit of " + options.maxRules());
    }
    rules.add(rule);
    origins.add(origin);
  }

  /** Adds the rules that hold a set of packets. Several are named {@code NAME.1} and so on. */
  public void add(Origin origin, String name, int priority, Packets packets, List<Action> actions) {
    int count = packets.regions().size();
    String numbered = "%s.%0" + Integer.toString(count).length() + "d";
    int part = 0;
    for (Region region : packets.regions()) {
      String partName = count == 1 ? name : numbered.formatted(name, ++part);
      add(region.toRule(partName, priority, actions), origin);
    }
  }

  InputException error(String cause) {
    return content.source().error(cause);
  }

  /** Counts rules whose reader has already warned of them. */
  public void countSkipped(int count) {
    skipped += count;
  }

  /**
   * Runs the reading of one entry, and gives its errors their line.
   *
   * @param denies whether the entry may stop packets, so that leaving it out opens the policy
   */
  public void read(Origin origin, boolean denies, Runnable reading) {
    content.source().atLine(origin.line(), () -> readUnplaced(origin, denies, reading));
  }

  /** As {@link #read}, for a caller that gives errors their line itself. */
  public void readUnplaced(Origin origin, boolean denies, Runnable reading) {
    try {
      reading.run();
    } catch (UnsupportedRuleException cause) {
      if (!options.skipUnsupported()) {
        throw new UnsupportedRuleException(
            cause.getMessage() + " (--skip-unsupported leaves such rules out)");
      }
      if (unsupported++ == 0) {
        firstUnsupported = content.source().at("line " + origin.line(), cause.getMessage());
      }
      if (denies && unsupportedDenials++ == 0) {
        firstDenial = origin;
      }
      skipped++;
    }
  }

  /** The rules so far, for a reader that must revise them. */
  public List<Rule> rules() {
    return rules;
  }

  /** Gives each rule the priority that a function makes of its index. */
  public void prioritise(IntUnaryOperator priorityOfIndex) {
    for (int i = 0; i < rules.size(); i++) {
      rules.set(i, rules.get(i).withPriority(priorityOfIndex.applyAsInt(i)));
    }
  }

  /** Makes each entry beat those after it, down to priority 1. One entry's rules share theirs. */
  public void prioritiseInOrder() {
    int[] priorities = new int[rules.size()];
    for (int i = priorities.length - 1, priority = 0; i >= 0; i--) {
      boolean shares = priority > 0 && origins.get(i).equals(origins.get(i + 1));
      priorities[i] = shares ? priority : ++priority;
    }
    prioritise(index -> priorities[index]);
  }

  /** Reorders the rules, which keep their places. */
  public void sort(Comparator<Rule> order) {
    keep(indexes().boxed().sorted(Comparator.comparing(rules::get, order)).toList());
  }

  /** Keeps only the rules whose indexes pass a test. */
  public void retain(IntPredicate index) {
    keep(indexes().filter(index).boxed().toList());
  }

  private IntStream indexes() {
    return IntStream.range(0, rules.size());
  }

  /** Keeps the rules at these indexes, in this order. */
  void keep(List<Integer> indexes) {
    rules = new ArrayList<>(indexes.stream().map(rules::get).toList());
    origins = new ArrayList<>(indexes.stream().map(origins::get).toList());
  }

  public RuleFile finish(List<Action> defaultActions) {
    return finish(defaultActions, false);
  }

  /** Ends a list of prefixes or routes, which is bare if none of them had a next hop. */
  public RuleFile finishPrefixes(boolean bare) {
    return finish(Policy.FORWARD, bare);
  }

  private RuleFile finish(List<Action> defaultActions, boolean barePrefixes) {
    if (unsupported > 0) {
      options
          .warnings()
          .accept(
              "skipped %d %s that cannot be represented; the first: %s"
                  .formatted(unsupported, unsupported == 1 ? "rule" : "rules", firstUnsupported));
    }
    if (unsupportedDenials > 0 && options.needsActions()) {
      content
          .source()
          .warn(
              ("%d of the skipped rules can deny packets, the first at line %d; without them the"
                      + " policy is more open, and may let through what the file denies")
                  .formatted(unsupportedDenials, firstDenial.line()));
    }
    Policy policy = new Policy(rules, defaultActions);
    return new RuleFile(
        content.format(), policy, List.copyOf(origins), skipped, barePrefixes, Optional.empty());
  }
}
