package io.bloomgate.core.review;

import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.core.policy.Shadows;
import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the rules that can never match, and those that do less than they seem to. */
public final class Findings {
  private static final int MOST_NAMED = 3;

  /** {@code rule} is a full name, or a list's name with a slash behind it. */
  public record Finding(String rule, String message) {}

  private Findings() {}

  /**
   * The lists' findings, and then the rules' from the highest down. They are found as they are
   * read.
   */
  public static Stream<Finding> of(PolicyInForce policy) {
    Stream<Finding> ofLists =
        new TreeMap<>(policy.lists())
            .values().stream()
                .filter(list -> list.switchId().isPresent() && list.inPort().isEmpty())
                .map(list -> new Finding(list.name() + "/", entersOnly(list.switchId())));
    return Stream.concat(ofLists, policy.rules().stream().flatMap(rule -> of(rule, policy)));
  }

  /** Whether some packet might meet other actions without these rules. It errs towards yes. */
  public static boolean mayChangeAFate(List<Ranked> rules, PolicyInForce policy) {
    List<Action> otherwise = policy.defaultActions();
    if (policy.rules().stream()
        .allMatch(rule -> rule.rule().actions().equals(otherwise) && !rule.decidesResolution())) {
      return false;
    }
    for (Ranked rule : rules) {
      List<Action> actions = rule.rule().actions();
      if (!rule.isExcluded()
          && (!actions.equals(otherwise)
              || policy.tree().findBelow(rule, other -> !other.rule().actions().equals(actions))
                  != null)
          && Shadows.over(rule, policy).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  public static Stream<Finding> of(Ranked ranked, PolicyInForce policy) {
    Rule rule = ranked.rule();
    if (ranked.isExcluded()) {
      return Stream.of(
          new Finding(
              rule.name(), "it never matches: it names another switch or port than its list"));
    }
    List<Ranked> above = Shadows.over(ranked, policy);
    if (!above.isEmpty()) {
      return Stream.of(
          new Finding(rule.name(), "it never matches: it is shadowed by " + names(above)));
    }
    List<String> notes = new ArrayList<>();
    if (ranked.written().rule().switchId().isPresent()) {
      notes.add(entersOnly(rule.switchId()));
    }
    if (letsArpBy(ranked, policy)) {
      notes.add(
          "it drops an Ethernet address, but lets its ARP and neighbour discovery by;"
              + " only a rule that names them, such as arp,%s, decides those"
                  .formatted(RuleText.formatMatch(rule)));
    }
    if (rule.pinned() && !Pins.canHold(rule)) {
      notes.add(
          "it is cached, not pinned: no pin can have a rate limit, or a rewrite after forward");
    }
    return notes.stream().map(note -> new Finding(rule.name(), note));
  }

  private static boolean letsArpBy(Ranked ranked, PolicyInForce policy) {
    Mask mask = ranked.searched().match().pattern().mask();
    long[] fixed = mask.toArray(Keys.WORDS);
    if (!ranked.rule().actions().isEmpty()
        || Field.ETH_TYPE.get(fixed) != 0
        || (Field.ETH_SRC.get(fixed) | Field.ETH_DST.get(fixed)) == 0) {
      return false;
    }
    long[] arp = ranked.searched().match().pattern().toKey(Keys.WORDS);
    Field.ETH_TYPE.set(arp, EtherType.ARP);
    return !policy.tree().winner(arp, policy.otherwise()).rule().actions().isEmpty();
  }

  private static String entersOnly(OptionalLong switchId) {
    return "it sees only packets that enter the network at switch %s, not those that pass through it"
        .formatted(Long.toUnsignedString(switchId.orElseThrow()));
  }

  private static String names(List<Ranked> rules) {
    String named =
        rules.stream()
            .limit(MOST_NAMED)
            .map(rule -> "'" + rule.rule().name() + "'")
            .collect(Collectors.joining(", "));
    return rules.size() > MOST_NAMED
        ? named + " and " + (rules.size() - MOST_NAMED) + " more"
        : named;
  }
}
