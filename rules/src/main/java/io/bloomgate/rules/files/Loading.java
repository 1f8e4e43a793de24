package io.bloomgate.rules.files;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What an operator says of a file that is loaded into a controller. Each is null if not given.
 *
 * @param list the list that the file becomes; without one it is the whole policy
 * @param defaultActions in place of the file's own
 * @param action what a list of prefixes does
 * @param on which address its prefixes are of: {@code source} or {@code destination}
 */
public record Loading(String list, String defaultActions, String action, String on) {
  /** Formats with no priorities of their own get these, so that a rule fits between any two. */
  public static final int GAP = 10;

  private static final Set<FileFormat> IN_ORDER =
      EnumSet.of(FileFormat.ACCESS_LIST, FileFormat.IPTABLES, FileFormat.CLASSBENCH);
  private static final Set<FileFormat> WITH_PRIORITIES =
      EnumSet.of(FileFormat.FLOWS, FileFormat.POLICY_JSON, FileFormat.POLICY_TEXT);
  private static final int LONGEST_NAME_IN_ORIGIN = 60;

  public Loading {
    if (list != null) {
      NamedList.checkName(list);
    }
    if (list != null && defaultActions != null) {
      throw new InputException("a list never changes the default actions; give one or the other");
    }
    if (on != null && !on.equals("source") && !on.equals("destination")) {
      throw new InputException("--on takes source or destination, not " + Words.quote(on));
    }
  }

  /** The file as a policy. For a list, it has only single rules, which are to be the list's. */
  public PolicyDocument documentOf(RuleFile file, Consumer<String> warnings) {
    boolean prefixes =
        !IN_ORDER.contains(file.format()) && !WITH_PRIORITIES.contains(file.format());
    if (!prefixes && (action != null || on != null)) {
      throw new InputException(
          "--action and --on are for a list of prefixes, and this is "
              + file.format().description());
    }
    if (file.barePrefixes() && action == null) {
      warnings.accept(
          "the file does not say what to do with its prefixes, so they are forwarded;"
              + " for a blocklist give --action drop, and --on source or destination");
    }
    Policy policy =
        defaultActions == null
            ? file.policy()
            : file.policyWithDefault(parse("--default-actions", defaultActions));
    PolicyDocument own = file.written().orElse(null);
    if (list != null && own != null && !own.lists().isEmpty()) {
      throw new InputException("the file has lists of its own, so it loads only as a whole policy");
    }
    if (list != null && !policy.defaultActions().equals(Policy.FORWARD)) {
      warnings.accept(
          "a packet that no rule of a list matches goes on to the rest of the policy;"
              + " by itself this file would give it "
              + RuleText.formatActions(policy.defaultActions()));
    }
    return own != null
        ? new PolicyDocument(policy.defaultActions(), own.lists(), own.rules())
        : new PolicyDocument(policy.defaultActions(), Map.of(), imported(file, policy));
  }

  private List<WrittenRule> imported(RuleFile file, Policy policy) {
    List<Action> actions = action == null ? null : parse("--action", action);
    List<WrittenRule> rules = new ArrayList<>();
    for (Rule read : policy.rules()) {
      Rule rule = actions == null ? read : read.withActions(actions);
      rule = "source".equals(on) ? bySource(rule) : rule;
      rules.add(new WrittenRule(RuleId.NO_LIST, rule, describe(file.origins().get(rules.size()))));
    }
    // A chain that accepts all else would leave nothing to the lists below it.
    while (list != null
        && !rules.isEmpty()
        && file.origins().get(rules.size() - 1).isImplicit()
        && rules.getLast().rule().actions().equals(Policy.FORWARD)) {
      rules.removeLast();
    }
    List<WrittenRule> ordered = PolicyDocument.withTiesInOrder(rules);
    if (IN_ORDER.contains(file.format())) {
      ordered.replaceAll(rule -> rule.with(rule.rule().withPriority(rule.rule().priority() * GAP)));
    }
    return ordered;
  }

  private static List<Action> parse(String option, String actions) {
    try {
      return RuleText.parseActions(actions);
    } catch (InputException e) {
      throw new InputException(option + ": " + e.getMessage(), e);
    }
  }

  private static Rule bySource(Rule rule) {
    Match.Builder match = rule.match().toBuilder();
    for (Match.Term term : rule.match().terms()) {
      if (term.field() == Field.IPV4_DST || term.field() == Field.IPV6_DST) {
        Field source = term.field() == Field.IPV4_DST ? Field.IPV4_SRC : Field.IPV6_SRC;
        match
            .wildcard(term.field())
            .masked(source, term.high(), term.low(), term.maskHigh(), term.maskLow());
      }
    }
    return rule.withMatch(match.build());
  }

  /** Such as {@code acl.txt, list 101, line 12}. The folders are left out: each rule has a copy. */
  private static String describe(Origin origin) {
    String file = origin.file().substring(origin.file().lastIndexOf('/') + 1);
    return shortened(file)
        + (origin.list().isEmpty() ? "" : ", list " + shortened(origin.list()))
        + (origin.line() == 0 ? "" : ", line " + origin.line());
  }

  private static String shortened(String name) {
    return name.substring(0, Math.min(name.length(), LONGEST_NAME_IN_ORIGIN));
  }
}
