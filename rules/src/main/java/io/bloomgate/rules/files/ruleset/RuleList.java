package io.bloomgate.rules.files.ruleset;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.text.UnsupportedRuleException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Gathers a file's rules, their places in it, and the count of those that are skipped. */
public final class RuleList {

  private static final int NAME_DIGITS = 7;

  private final Content content;
  private final RuleOptions options;
  private List<Rule> rules = new ArrayList<>();
  private int[] places = new int[1024];
  private int place;
  private int skipped;
  private int unsupported;
  private String firstUnsupported;

  public RuleList(Content content, RuleOptions options) {
    this.content = content;
    this.options = options;
  }

  /** A name for the rule that comes next. Names sort as the file does, since ties go by name. */
  public String nextName() {
    String digits = Integer.toString(place + 1);
    return "r" + "0".repeat(Math.max(0, NAME_DIGITS - digits.length())) + digits;
  }

  public void add(Rule rule) {
    if (rules.size() == options.maxRules()) {
      throw new InputException("there are more rules than the limit of " + options.maxRules());
    }
    if (rules.size() == places.length) {
      places = Arrays.copyOf(places, 2 * places.length);
    }
    places[rules.size()] = ++place;
    rules.add(rule);
  }

  /** Passes over a rule of a table that was not asked for. */
  public void passOver() {
    place++;
  }

  /** Counts rules whose reader has already warned of them. */
  public void countSkipped(int count) {
    skipped += count;
  }

  /** Runs the reading of one line, and gives its errors their place. */
  public void readLine(Runnable reading) {
    read(reading, content.lines()::here);
  }

  /** Runs the reading of one rule; {@code locate} adds the place to a message. */
  public void read(Runnable reading, UnaryOperator<String> locate) {
    try {
      tryRule(reading, locate);
    } catch (InputException cause) {
      throw new InputException(locate.apply(cause.getMessage()), cause);
    }
  }

  /** As {@link #read}, for a caller that gives errors their place itself. */
  public void tryRule(Runnable reading, UnaryOperator<String> locate) {
    try {
      reading.run();
    } catch (UnsupportedRuleException cause) {
      if (!options.skipUnsupported()) {
        throw new UnsupportedRuleException(
            cause.getMessage() + " (--skip-unsupported leaves such rules out)");
      }
      if (unsupported++ == 0) {
        firstUnsupported = locate.apply(cause.getMessage());
      }
      skipped++;
      place++;
    }
  }

  /** The rules so far, for a reader that must revise them. */
  public List<Rule> rules() {
    return rules;
  }

  /** Gives each rule the priority that a function makes of its index. */
  public void prioritise(IntUnaryOperator priorityOfIndex) {
    for (int i = 0; i < rules.size(); i++) {
      Rule rule = rules.get(i);
      rules.set(
          i,
          new Rule(
              rule.name(),
              priorityOfIndex.applyAsInt(i),
              rule.match(),
              rule.sourcePorts(),
              rule.destinationPorts(),
              rule.actions(),
              rule.switchId(),
              rule.pinned()));
    }
  }

  /** Makes each rule beat those after it. The last has priority 1. */
  public void prioritiseInOrder() {
    prioritise(index -> rules.size() - index);
  }

  /** Reorders the rules, which keep their places. */
  public void sort(Comparator<Rule> order) {
    int[] indexes =
        IntStream.range(0, rules.size())
            .boxed()
            .sorted(Comparator.comparing(rules::get, order))
            .mapToInt(Integer::intValue)
            .toArray();
    rules = new ArrayList<>(Arrays.stream(indexes).mapToObj(rules::get).toList());
    places = Arrays.stream(indexes).map(index -> places[index]).toArray();
  }

  public RuleFile finish(List<Action> defaultActions) {
    if (unsupported > 0) {
      String rulesWord = unsupported == 1 ? " rule that cannot" : " rules that cannot";
      options
          .warnings()
          .accept(
              "skipped "
                  + unsupported
                  + rulesWord
                  + " be represented; the first: "
                  + firstUnsupported);
    }
    return new RuleFile(
        content.format(),
        new Policy(rules, defaultActions),
        Arrays.copyOf(places, rules.size()),
        skipped);
  }
}
