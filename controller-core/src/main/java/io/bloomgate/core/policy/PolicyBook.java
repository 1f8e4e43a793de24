package io.bloomgate.core.policy;

import io.bloomgate.rules.Match;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The rules of a policy by name, from edit to edit. It makes each version from the one before, on a
 * thread other than the controller's. One thread at a time may edit, and any may read.
 */
public final class PolicyBook {
  /** What a rule of a file is known by. Its name is only its place, which other lines shift. */
  private record Packets(
      String list, Match match, PortRange sources, PortRange destinations, OptionalLong switchId) {
    static Packets of(WrittenRule written) {
      Rule rule = written.rule();
      return new Packets(
          written.list(),
          rule.match(),
          rule.sourcePorts(),
          rule.destinationPorts(),
          rule.switchId());
    }
  }

  private final Map<RuleId, Ranked> byId = new ConcurrentHashMap<>();
  private volatile PolicyInForce inForce = PolicyInForce.open();
  private int numbers;

  /** A policy as it would be in force, in a book of its own. */
  public static PolicyInForce inForce(PolicyDocument policy, long version) {
    return new PolicyBook().replace(policy, version);
  }

  public PolicyInForce inForce() {
    return inForce;
  }

  public Optional<Ranked> find(RuleId id) {
    return Optional.ofNullable(byId.get(id));
  }

  /** The rule that has a full name, such as {@code blocklist/r0000012}. */
  public Optional<Ranked> find(String fullName) {
    return RuleId.meantBy(fullName).stream().flatMap(id -> find(id).stream()).findFirst();
  }

  /** Makes this the whole policy. It must have passed {@link PolicyCheck}. Versions rise. */
  public PolicyInForce replace(PolicyDocument policy, long version) {
    Set<RuleId> gone = new HashSet<>(byId.keySet());
    policy.rules().forEach(rule -> gone.remove(rule.id()));
    Set<String> goneLists = new HashSet<>(inForce.lists().keySet());
    goneLists.removeAll(policy.lists().keySet());
    return apply(
        new PolicyEdit(
            Optional.of(policy.defaultActions()),
            policy.lists().values(),
            goneLists,
            policy.rules(),
            gone),
        version);
  }

  /** Makes the next version. A rule that stays, or is only edited, keeps its counts. */
  public PolicyInForce apply(PolicyEdit edit, long version) {
    Map<String, NamedList> lists = new HashMap<>(inForce.lists());
    edit.removedLists().forEach(lists::remove);
    Set<String> moved = new HashSet<>();
    for (NamedList list : edit.lists()) {
      if (!list.equals(lists.put(list.name(), list))) {
        moved.add(list.name());
      }
    }
    Map<RuleId, WrittenRule> put = new LinkedHashMap<>();
    for (Ranked rule : moved.isEmpty() ? List.<Ranked>of() : inForce.rules()) {
      if (moved.contains(rule.written().list())) {
        put.put(rule.written().id(), rule.written());
      }
    }
    edit.removedRules().forEach(put::remove);
    edit.rules().forEach(rule -> put.put(rule.id(), rule));
    put.values().removeIf(rule -> !moved.contains(rule.list()) && isHeld(rule));
    List<Ranked> removed =
        Stream.concat(edit.removedRules().stream(), put.keySet().stream())
            .map(byId::get)
            .filter(Objects::nonNull)
            .toList();
    Map<RuleId, Hits> inherited = inherit(put.values(), removed);
    List<Ranked> added = new ArrayList<>(put.size());
    put.forEach(
        (id, rule) -> {
          Hits hits = Objects.requireNonNullElseGet(inherited.get(id), Hits::new);
          added.add(
              PolicyInForce.rank(
                  rule, lists.get(rule.list()), hits, numbers++ & Integer.MAX_VALUE));
          byId.put(id, added.getLast());
        });
    edit.removedRules().forEach(byId::remove);
    inForce = inForce.edited(version, edit.defaultActions(), lists, removed, added);
    return inForce;
  }

  private boolean isHeld(WrittenRule rule) {
    Ranked held = byId.get(rule.id());
    return held != null && held.written().equals(rule);
  }

  /**
   * Imported rules are followed by their packets. Any rule that is edited in place keeps its name.
   */
  private Map<RuleId, Hits> inherit(Collection<WrittenRule> added, List<Ranked> removed) {
    Map<RuleId, Hits> inherited = new HashMap<>();
    Set<Hits> taken = new HashSet<>();
    Map<Packets, Deque<Hits>> byPackets = new HashMap<>();
    for (Ranked rule : removed.stream().sorted(Ranked.AS_WRITTEN).toList()) {
      byPackets
          .computeIfAbsent(Packets.of(rule.written()), any -> new ArrayDeque<>(1))
          .add(rule.hits());
    }
    List<WrittenRule> heirs =
        removed.isEmpty() ? List.of() : added.stream().sorted(WrittenRule::compareTied).toList();
    for (WrittenRule rule : heirs) {
      Deque<Hits> same = rule.origin().isEmpty() ? null : byPackets.get(Packets.of(rule));
      if (same != null && !same.isEmpty()) {
        taken.add(same.peek());
        inherited.put(rule.id(), same.remove());
      }
    }
    for (WrittenRule rule : heirs) {
      Ranked namesake = byId.get(rule.id());
      String origin = namesake == null ? "" : namesake.written().origin();
      boolean isEdit = rule.origin().isEmpty() || origin.isEmpty() || origin.equals(rule.origin());
      if (namesake != null && isEdit && !taken.contains(namesake.hits())) {
        inherited.putIfAbsent(rule.id(), namesake.hits());
      }
    }
    return inherited;
  }
}
