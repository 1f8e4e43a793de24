package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.layout.Cookies;
import io.bloomgate.core.layout.Dialect;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Turns decisions into the entries that one switch takes, and knows such entries again. */
record EntryMaker(long switchId, Layout layout, Dialect dialect, Delivery delivery) {
  private static final List<Field> HOST = List.of(Field.VLAN_VID, Field.ETH_DST);
  private static final List<Field> PORT_AND_TYPE = List.of(Field.IN_PORT, Field.ETH_TYPE);
  private static final Mask IN_PORT =
      Match.builder().exact(Field.IN_PORT, 0).build().pattern().mask();

  /** The bits that every entry fixes, whatever the policy looks at. */
  Mask required() {
    return layout == Layout.COMBINED ? IN_PORT : Mask.of();
  }

  /** The entry for a decision, unless the switch could not run it rightly. */
  Optional<CachedEntry> make(Decision decision, long[] key, PolicyInForce policy, int meterId) {
    List<Action> actions = decision.actions();
    if (dialect.missesProtocolOf(key) && decision.match().term(Field.IP_PROTO).isExact()) {
      return policy
          .forEveryProtocol(switchId, decision, key)
          .flatMap(wider -> make(wider, key, policy, meterId));
    }
    Decision narrowed = narrowed(decision, key);
    Instructions instructions;
    if (layout == Layout.COMBINED) {
      List<Action> resolved = delivery.resolve(switchId, actions, key);
      // There the controller learns hosts from punts alone, so it must see these.
      if (resolved == null || PolicyInForce.isResolution(key)) {
        return Optional.empty();
      }
      instructions = Instructions.applying(resolved);
    } else {
      instructions = layout.handOver(actions, key);
    }
    long cookie = policy.version() | (decision.isTransit() ? Cookies.TRANSIT : 0);
    return dialect
        .fit(narrowed.match(), key)
        .map(
            match ->
                new CachedEntry(narrowed.narrowedTo(match), instructions.metered(meterId), cookie));
  }

  /** A flow that the switch holds as a cached entry, if the policy in force could have made it. */
  Optional<CachedEntry> recognise(Flow flow, SwitchCache cache) {
    Match match = flow.match();
    long[] key = match.pattern().toKey(Keys.WORDS);
    Optional<Decision> found;
    if ((flow.cookie() & (Cookies.TABLE_MISS | Cookies.PIN)) != 0) {
      found = Optional.empty();
    } else if ((flow.cookie() & Cookies.TRANSIT) != 0) {
      found = Optional.of(Decision.inTransit(match)).filter(any -> layout == Layout.COMBINED);
    } else {
      found = cache.decisionFor(match).map(decision -> decision.narrowedTo(match));
    }
    // Nothing tells what rate an earlier meter has.
    return found
        .filter(decision -> decision.limit().isEmpty())
        .filter(
            decision ->
                dialect.fit(narrowed(decision, key).match(), key).equals(Optional.of(match)))
        .filter(decision -> carriesOut(flow.instructions(), decision.actions(), key))
        .map(decision -> new CachedEntry(decision, flow.instructions(), flow.cookie()));
  }

  /** Whether a combined entry still fits its port's role and the path to its host. */
  boolean isOnItsPath(CachedEntry entry, boolean unknownMayStay) {
    long[] key = entry.pattern().toKey(Keys.WORDS);
    Topology.Role role =
        delivery.topology().roleOf(new SwitchPort(switchId, (int) Field.IN_PORT.get(key)));
    if (role == Topology.Role.UNDECIDED) {
      return unknownMayStay;
    }
    List<Action> resolved = delivery.resolve(switchId, entry.decision().actions(), key);
    return role == (entry.isTransit() ? Topology.Role.LINK : Topology.Role.EDGE)
        && (resolved == null
            ? unknownMayStay
            : resolved.equals(entry.flow().instructions().apply()));
  }

  private Decision narrowed(Decision decision, long[] key) {
    if (layout != Layout.COMBINED) {
      Set<Field> restored = Layout.fieldsToRestore(decision.actions());
      return restored.isEmpty() ? decision : decision.fixing(restored, key);
    }
    Decision atPort = decision.fixing(PORT_AND_TYPE, key);
    return Layout.forwardAt(decision.actions()) < 0 ? atPort : atPort.fixing(HOST, key);
  }

  private boolean carriesOut(Instructions instructions, List<Action> actions, long[] key) {
    int forward = Layout.forwardAt(actions);
    if (layout != Layout.COMBINED || forward < 0) {
      return instructions.equals(layout.handOver(actions, key));
    }
    List<Integer> ports =
        instructions.apply().stream()
            .skip(forward)
            .limit(Math.max(0, instructions.apply().size() - actions.size() + 1))
            .map(
                action -> action instanceof Action.Output output ? output.port() : Topology.NO_PORT)
            .toList();
    return !PolicyInForce.isResolution(key)
        && instructions.equals(Instructions.applying(Layout.forwardingTo(actions, ports)));
  }
}
