package io.bloomgate.core.pins;

import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.layout.Cookies;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.core.policy.WireMatches;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.packet.StockParsing;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The entries below the cache: those for ARP and neighbour discovery, and then the pinned rules.
 *
 * <p>A pinned rule goes in as it stands, so it needs guards above it: entries that punt whatever it
 * must not decide. If "drop tcp" is above a pinned "forward ip", a guard punts TCP. Those are the
 * cover sets of Katta et al., "CacheFlow".
 */
public final class Pins {
  public static final int GUARD_PRIORITY = SwitchCache.PRIORITY - 1;

  /** Beside its pins a table needs a place for a guard of them all, and one to cache in. */
  private static final int SPARE_ENTRIES = 2;

  /** Port ranges multiply a rule by up to 2,700, so a large policy's would fill any heap. */
  private static final int MAX_MATCHES = 500_000;

  private static final Match LLDP = Match.builder().exact(Field.ETH_TYPE, EtherType.LLDP).build();

  /** One rule's share of the entries: its guards lie just below its pieces. */
  private record Layer(
      Rule rule, Hits hits, int priority, List<Match> guards, List<Match> pieces) {}

  private final PolicyInForce policy;
  private final List<Rule> pinned;
  private final List<Layer> layers = new ArrayList<>();
  private final boolean forwards;
  private int priorities;
  private int matches;

  public Pins(PolicyInForce policy) {
    this.policy = policy;
    pinned = policy.pinned().stream().map(Ranked::rule).toList();
    forwards = pinned.stream().anyMatch(Pins::forwards);
    if (!pinned.isEmpty()) {
      stack(new HashSet<>(policy.tree().above(policy.pinned())));
    }
  }

  /** Whether one entry can carry a rule out for any of its packets, at any switch. */
  public static boolean canHold(Rule rule) {
    // An entry that writes a field back must fix it, and a switch gets a meter only when it is
    // used.
    return Layout.fieldsToRestore(rule.actions()).isEmpty()
        && Decision.limitOf(rule.actions()).isEmpty();
  }

  private void stack(Set<Ranked> abovePins) {
    List<Ranked> lowestFirst =
        Stream.concat(abovePins.stream(), policy.pinned().stream())
            .filter(rule -> !rule.decidesResolution())
            .distinct()
            .sorted(Ranked.PRECEDENCE.reversed())
            .toList();
    for (Ranked ranked : lowestFirst) {
      Rule rule = ranked.rule();
      boolean installed = rule.pinned() && canHold(rule);
      boolean guarded =
          abovePins.contains(ranked)
              && (!installed || forwards(rule) || !WireMatches.isWhole(rule));
      if (guarded || installed) {
        priorities += guarded && installed ? 2 : 1;
        layers.add(
            new Layer(
                rule,
                ranked.hits(),
                installed ? priorities : priorities + 1,
                guarded ? WireMatches.around(rule) : List.of(),
                installed ? WireMatches.within(rule) : List.of()));
        matches += layers.getLast().guards().size() + layers.getLast().pieces().size();
      }
      if (matches > MAX_MATCHES) {
        layers.clear();
        return;
      }
    }
  }

  public PolicyInForce policy() {
    return policy;
  }

  /** Whether a switch's entries depend on where hosts are. */
  public boolean followsHosts(Layout layout) {
    return forwards && layout == Layout.COMBINED;
  }

  /** A switch's entries if it gets no pins. With combined entries the controller does this job. */
  public Map<Flow, Hits> withoutPins(long switchId, Layout layout, int room) {
    return layout == Layout.COMBINED
        ? new LinkedHashMap<>()
        : ResolutionEntries.at(switchId, policy, layout, room);
  }

  /**
   * A switch's entries, and where each is counted. It has no pins if no packet can enter the
   * network there.
   *
   * @param taken the rows of its table that are above the cache
   * @throws InputException if they do not fit, with the room that they need
   */
  public Map<Flow, Hits> flowsAt(
      long switchId, Layout layout, Delivery delivery, int capacity, int taken) {
    Map<Flow, Hits> flows = withoutPins(switchId, layout, capacity - taken);
    int freePriorities = GUARD_PRIORITY - 1 - flows.size();
    Map<Integer, Topology.Role> ports = delivery.topology().roles(switchId);
    if (!ports.containsValue(Topology.Role.EDGE)) {
      return flows;
    }
    if (matches > MAX_MATCHES) {
      throw new InputException("they need over " + MAX_MATCHES + " entries, which is the limit");
    }
    List<Layer> here =
        layers.stream().filter(l -> l.rule().switchId().orElse(switchId) == switchId).toList();
    if (here.stream().allMatch(layer -> layer.pieces().isEmpty())) {
      return flows;
    }
    notForPins(layout, ports)
        .forEach(match -> flows.put(guard(match, GUARD_PRIORITY), Hits.NOBODY));
    long needed = (long) taken + flows.size() + SPARE_ENTRIES;
    for (Layer layer : here) {
      long copies = isPerHost(layer, layout) ? delivery.hosts().ids().size() : 1;
      for (Match piece : layer.pieces()) {
        needed += piece.term(Field.ETH_DST).isExact() ? Math.min(copies, 1) : copies;
      }
      needed += guardsOf(layer, layout).size();
    }
    requireRoom(needed, capacity);
    if (priorities > freePriorities) {
      throw new InputException(
          "they need " + priorities + " priorities, and there are " + freePriorities);
    }
    for (Layer layer : here) {
      guardsOf(layer, layout)
          .forEach(match -> flows.put(guard(match, layer.priority() - 1), Hits.NOBODY));
      layer.pieces().forEach(piece -> addPiece(switchId, layer, piece, layout, delivery, flows));
    }
    requireRoom((long) taken + flows.size() + SPARE_ENTRIES, capacity);
    return flows;
  }

  public static Flow guard(Match match, int priority) {
    return new Flow(match, priority, 0, Layout.PUNT);
  }

  /** The packets that no pin may decide, and that no other entry takes first. */
  private List<Match> notForPins(Layout layout, Map<Integer, Topology.Role> ports) {
    List<Match> kept = new ArrayList<>(StockParsing.PIN_GUARDS);
    if (layout == Layout.COMBINED) {
      kept.add(LLDP);
      kept.addAll(PolicyInForce.RESOLUTION);
      ports.forEach(
          (port, role) -> {
            if (role != Topology.Role.EDGE) {
              kept.add(Match.builder().exact(Field.IN_PORT, port).build());
            }
          });
    }
    kept.removeIf(match -> pinned.stream().noneMatch(rule -> rule.match().overlaps(match)));
    return kept;
  }

  /** A pin that is there for all of its packets needs no guard below it. */
  private static List<Match> guardsOf(Layer layer, Layout layout) {
    boolean complete = !isPerHost(layer, layout) && layer.pieces().equals(layer.guards());
    return complete ? List.of() : layer.guards();
  }

  private static void addPiece(
      long switchId,
      Layer layer,
      Match piece,
      Layout layout,
      Delivery delivery,
      Map<Flow, Hits> flows) {
    List<Action> actions = layer.rule().actions();
    if (!isPerHost(layer, layout)) {
      flows.put(
          new Flow(piece, layer.priority(), Cookies.PIN, layout.handOver(actions, Keys.empty())),
          layer.hits());
      return;
    }
    for (long host : delivery.hosts().ids()) {
      Match match = Hosts.naming(host, Field.ETH_DST, piece.toBuilder()).build();
      long[] key = match.pattern().toKey(Keys.WORDS);
      boolean toOneHost = !Hosts.isGroup(Hosts.id(Layout.asForwarded(actions, key), Field.ETH_DST));
      List<Action> resolved =
          toOneHost && piece.covers(match) ? delivery.resolve(switchId, actions, key) : null;
      if (resolved != null) {
        flows.put(
            new Flow(match, layer.priority(), Cookies.PIN, Instructions.applying(resolved)),
            layer.hits());
      }
    }
  }

  private static void requireRoom(long needed, int capacity) {
    if (needed > capacity) {
      throw new InputException("they need a table of " + needed + " entries, not " + capacity);
    }
  }

  private static boolean isPerHost(Layer layer, Layout layout) {
    return layout == Layout.COMBINED && forwards(layer.rule());
  }

  private static boolean forwards(Rule rule) {
    return Layout.forwardAt(rule.actions()) >= 0;
  }
}
