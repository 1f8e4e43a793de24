package io.bloomgate.core.review;

import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * How the rules of two policies differ. A rule that is named after its place in a file is known by
 * what it does, so a line that is put on top of an access list is one added rule, though it gives
 * every other a new name.
 *
 * @param changes list by list, from the highest rule down
 * @param unchanged how many rules stay as they are, and in their order
 */
public record PolicyDiff(List<PolicyDiff.Change> changes, int unchanged) {
  private static final Pattern BY_PLACE = Pattern.compile("r\\d{7}(\\.\\d+)?");

  /** {@code before} is null for a rule that is added, and {@code after} for one that is removed. */
  public record Change(WrittenRule before, WrittenRule after) {
    private WrittenRule latest() {
      return after == null ? before : after;
    }
  }

  /**
   * {@code byPriority} tells the rules whose priority also ranks them against others than these.
   */
  public static PolicyDiff between(
      List<WrittenRule> before, List<WrittenRule> after, Predicate<WrittenRule> byPriority) {
    List<WrittenRule> old = before.stream().sorted(WrittenRule::compareTied).toList();
    List<WrittenRule> fresh = after.stream().sorted(WrittenRule::compareTied).toList();
    Map<WrittenRule, Deque<Integer>> places = new HashMap<>();
    for (int i = 0; i < old.size(); i++) {
      places
          .computeIfAbsent(contentOf(old.get(i), byPriority), content -> new ArrayDeque<>(1))
          .add(i);
    }
    int[] came = new int[fresh.size()];
    BitSet paired = new BitSet();
    for (int i = 0; i < came.length; i++) {
      Deque<Integer> same = places.get(contentOf(fresh.get(i), byPriority));
      came[i] = same == null || same.isEmpty() ? -1 : same.remove();
      paired.set(came[i] + 1);
    }
    Map<RuleId, WrittenRule> gone = new HashMap<>();
    IntStream.range(0, old.size())
        .filter(i -> !paired.get(i + 1))
        .forEach(i -> gone.put(old.get(i).id(), old.get(i)));
    BitSet inOrder = longestRising(came);
    List<Change> changes = new ArrayList<>();
    for (int i = inOrder.nextClearBit(0); i < came.length; i = inOrder.nextClearBit(i + 1)) {
      changes.add(
          new Change(
              came[i] < 0 ? gone.remove(fresh.get(i).id()) : old.get(came[i]), fresh.get(i)));
    }
    gone.values().forEach(rule -> changes.add(new Change(rule, null)));
    changes.sort(Comparator.comparing(Change::latest, WrittenRule::compareTied));
    return new PolicyDiff(changes, inOrder.cardinality());
  }

  public long added() {
    return changes.stream().filter(change -> change.before() == null).count();
  }

  public long removed() {
    return changes.stream().filter(change -> change.after() == null).count();
  }

  public long changed() {
    return changes.size() - added() - removed();
  }

  private static WrittenRule contentOf(WrittenRule written, Predicate<WrittenRule> byPriority) {
    Rule rule = written.rule();
    Rule content =
        BY_PLACE.matcher(rule.name()).matches()
            ? new Rule(
                "",
                byPriority.test(written) ? rule.priority() : 0,
                rule.match(),
                rule.sourcePorts(),
                rule.destinationPorts(),
                rule.actions(),
                rule.switchId(),
                rule.pinned())
            : rule;
    return new WrittenRule(written.list(), content, "");
  }

  /** The indexes of a longest rising subsequence of the values that are not negative. */
  private static BitSet longestRising(int[] values) {
    int[] lastValues = new int[values.length];
    int[] lastIndexes = new int[values.length];
    int[] previous = new int[values.length];
    int longest = 0;
    for (int i = 0; i < values.length; i++) {
      if (values[i] >= 0) {
        int length = -Arrays.binarySearch(lastValues, 0, longest, values[i]) - 1;
        lastValues[length] = values[i];
        lastIndexes[length] = i;
        previous[i] = length == 0 ? -1 : lastIndexes[length - 1];
        longest = Math.max(longest, length + 1);
      }
    }
    BitSet chosen = new BitSet();
    for (int i = longest == 0 ? -1 : lastIndexes[longest - 1]; i >= 0; i = previous[i]) {
      chosen.set(i);
    }
    return chosen;
  }
}
