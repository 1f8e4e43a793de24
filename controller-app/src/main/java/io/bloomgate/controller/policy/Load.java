package io.bloomgate.controller.policy;

import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.core.review.Findings;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.Loading;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * A file that is to be the policy, or one of its lists.
 *
 * @param file as it was read; for a list, it has only single rules
 * @param list null for the whole policy
 * @param priority the list's; null leaves it in its place, or puts a new one above all
 * @param switchId the list's switch, or empty for any; null keeps the one that it has
 * @param inPort likewise
 */
public record Load(
    PolicyDocument file, String list, Long priority, OptionalLong switchId, OptionalLong inPort) {
  public Load {
    if (list == null && (priority != null || switchId != null || inPort != null)) {
      throw new InputException("a priority, a switch and a port are a list's, so give --list too");
    }
  }

  /** A priority above all of these. */
  static long above(IntStream priorities) {
    int top = priorities.max().orElse(0);
    if (top == Integer.MAX_VALUE) {
      throw new InputException("no priority is left above all the others, so give one");
    }
    return Math.min(Integer.MAX_VALUE, (long) top + Loading.GAP);
  }

  /** The priorities on the shared scale that can be the highest. */
  static IntStream tops(PolicyInForce policy) {
    return IntStream.concat(
        policy.lists().values().stream().mapToInt(NamedList::priority),
        policy.rules().stream()
            .limit(1)
            .filter(rule -> rule.written().isSingle())
            .mapToInt(rule -> rule.rule().priority()));
  }

  NamedList placeIn(PolicyInForce policy) {
    NamedList held = policy.lists().get(list);
    long place = priority != null ? priority : held != null ? held.priority() : above(tops(policy));
    NamedList before =
        held != null ? held : new NamedList(list, 0, OptionalLong.empty(), OptionalLong.empty());
    return new NamedList(
        list,
        Math.toIntExact(place),
        Objects.requireNonNullElse(switchId, before.switchId()),
        Objects.requireNonNullElse(inPort, before.inPort()));
  }

  /** What is loaded, as a policy by itself. */
  PolicyDocument alone(PolicyInForce policy) {
    return list == null ? file : PolicyDocument.OPEN.withList(placeIn(policy), file.rules());
  }

  /** Whether a rule of the policy is one that this replaces, or afterwards one that it brought. */
  boolean covers(Ranked rule) {
    return list == null || rule.written().list().equals(list);
  }

  /** What an operator should know of the policy that it has made, or would. */
  List<String> warningsAbout(PolicyInForce after) {
    List<Ranked> loaded = after.rules().stream().filter(this::covers).toList();
    return loaded.isEmpty() || Findings.mayChangeAFate(loaded, after)
        ? List.of()
        : List.of(
            "these rules change no packet's fate: each is shadowed, or does what would be done without it");
  }
}
