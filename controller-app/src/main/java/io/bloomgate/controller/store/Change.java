package io.bloomgate.controller.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.bloomgate.rules.lists.RuleId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.PathArgument;
import org.opendaylight.yangtools.yang.data.tree.api.DataTreeCandidateNode;
import org.opendaylight.yangtools.yang.data.tree.api.ModificationType;

/**
 * What differs between two stored policies, as it was written. A rule or a list that is edited is
 * in both parts.
 */
public record Change(Change.Part before, Change.Part after) {
  /**
   * Some of a policy's lists and rules, with its default actions, which are null if it has none.
   */
  public record Part(String defaultActions, List<ListLeaves> lists, List<RuleLeaves> rules) {
    /** Digests add up, so a policy's follows from its changes. */
    public long digest() {
      return Stream.of(
              lists.stream().map(ListLeaves::asText),
              rules.stream().map(RuleLeaves::asText),
              Stream.ofNullable(defaultActions))
          .flatMap(texts -> texts)
          .mapToLong(text -> Hashing.farmHashFingerprint64().hashString(text, UTF_8).asLong())
          .sum();
    }

    /** The room that the rules' texts take. */
    public long bytes() {
      return rules.stream().mapToLong(RuleLeaves::bytes).sum();
    }
  }

  /** A container or a list's entry, before and after. */
  private record Pair(Node before, Node after, DataTreeCandidateNode write) {
    /** The entries of one of its lists that may differ. A write in parts tells which it touched. */
    List<Pair> entries(NodeIdentifier list) {
      DataTreeCandidateNode touched = isInParts(write) ? write.modifiedChild(list) : null;
      if (isInParts(write) && touched == null) {
        return List.of();
      }
      List<Pair> pairs = new ArrayList<>();
      if (isInParts(touched)) {
        touched.childNodes().forEach(entry -> pairs.add(at(list, entry.name(), entry)));
      } else {
        after.entries(list).forEach(entry -> pairs.add(at(list, entry.data().name(), null)));
        before.entries(list).stream()
            .filter(entry -> !after.entry(list, entry.data().name()).exists())
            .forEach(entry -> pairs.add(new Pair(entry, Node.of(null), null)));
      }
      return pairs;
    }

    private Pair at(NodeIdentifier list, PathArgument key, DataTreeCandidateNode part) {
      return new Pair(before.entry(list, key), after.entry(list, key), part);
    }

    private static boolean isInParts(DataTreeCandidateNode write) {
      return write != null && write.modificationType() == ModificationType.SUBTREE_MODIFIED;
    }

    /** Adds what it was and what it is to two lists, if they differ or if it has to. */
    <T> void compare(Function<Node, T> read, boolean always, List<T> was, List<T> is) {
      T old = before.exists() ? read.apply(before) : null;
      T fresh = after.exists() ? read.apply(after) : null;
      if (always || !Objects.equals(old, fresh)) {
        Stream.ofNullable(old).forEach(was::add);
        Stream.ofNullable(fresh).forEach(is::add);
      }
    }
  }

  /** Compares two policies rule by rule. */
  public static Change between(Node before, Node after) {
    return of(new Pair(before, after, null));
  }

  /** Compares only what a write touched. */
  public static Change madeBy(DataTreeCandidateNode write) {
    return of(new Pair(Node.of(write.dataBefore()), Node.of(write.dataAfter()), write));
  }

  private static Change of(Pair policy) {
    Part was = emptyPartOf(policy.before());
    Part is = emptyPartOf(policy.after());
    for (Pair rule : policy.entries(PolicyNodes.RULE)) {
      rule.compare(node -> PolicyNodes.ruleIn(RuleId.NO_LIST, node), false, was.rules, is.rules);
    }
    for (Pair list : policy.entries(PolicyNodes.LIST)) {
      list.compare(PolicyNodes::listIn, false, was.lists, is.lists);
      Node named = list.after().exists() ? list.after() : list.before();
      String name = named.exists() ? PolicyNodes.listIn(named).name() : RuleId.NO_LIST;
      // Only a rule at one switch may output to a port, so these all need checking again.
      boolean unbound = namesSwitch(list.before()) && !namesSwitch(list.after());
      for (Pair rule :
          (unbound ? new Pair(list.before(), list.after(), null) : list)
              .entries(PolicyNodes.RULE)) {
        rule.compare(node -> PolicyNodes.ruleIn(name, node), unbound, was.rules, is.rules);
      }
    }
    return new Change(was, is);
  }

  private static boolean namesSwitch(Node list) {
    return list.exists() && PolicyNodes.listIn(list).switchId() != null;
  }

  private static Part emptyPartOf(Node policy) {
    return new Part(
        policy.text(PolicyNodes.DEFAULT_ACTIONS).orElse(null),
        new ArrayList<>(),
        new ArrayList<>());
  }

  public boolean isEmpty() {
    return before.equals(after);
  }

  public Patch forward() {
    return Patch.between(before, after);
  }

  public Patch back() {
    return Patch.between(after, before);
  }
}
