package io.bloomgate.core.pins;

import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.delivery.Paths;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.WireMatches;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The entries that keep a policy's pinned rules installed, below the cached ones.
 *
 * <p>A pinned rule goes in as it stands, so it needs guards above it: entries that punt whatever it
 * must not decide. Those are the packets of higher rules (the cover set of Katta et al.,
 * CacheFlow), packets from other switches, and discovery.
 */
public final class Pins {
  public static final int GUARD_PRIORITY = SwitchCache.PRIORITY - 1;

  /** The cookie of a piece of a pinned rule, which is right only under its guards. */
  public static final long COOKIE = 1L << 61;

  /** Beside its pins a table needs a place for a guard of them all, and one to cache in. */
  private static final int SPARE_ENTRIES = 2;

  /** Port ranges multiply a rule by up to 2,700, so a large policy's would fill any heap. */
  private static final int MAX_MATCHES = 500_000;

  private static final List<Match> DISCOVERY =
      Stream.of("arp", "eth_type=0x88cc", "icmp6,icmpv6_type=135", "icmp6,icmpv6_type=136")
          .map(RuleText::parseMatch)
          .toList();

  /** One rule's share of the entries: its guards lie just below its pieces. */
  private record Layer(Rule rule, int priority, List<Match> guards, List<Match> pieces) {
    long entries(int hosts) {
      return guards.size()
          + pieces.stream().mapToLong(piece -> isPerHost(rule, piece) ? hosts : 1).sum();
    }
  }

  private final List<Layer> layers = new ArrayList<>();
  private final List<Match> discoveryGuards;
  private final boolean forwards;
  private int priorities;
  private int matches;

  public Pins(PolicyInForce inForce) {
    Policy policy = inForce.policy();
    List<Rule> pinned = policy.rules().stream().filter(Rule::pinned).toList();
    forwards = pinned.stream().anyMatch(Pins::forwards);
    discoveryGuards =
        DISCOVERY.stream()
            .filter(match -> pinned.stream().anyMatch(rule -> rule.match().overlaps(match)))
            .toList();
    if (!pinned.isEmpty()) {
      stack(
          Arrays.stream(policy.ranking()).mapToObj(policy.rules()::get).toList(),
          inForce.index().ranksAbove(Rule::pinned));
    }
  }

  private void stack(List<Rule> ranked, BitSet abovePins) {
    for (int rank = ranked.size() - 1; rank >= 0; rank--) {
      Rule rule = ranked.get(rank);
      boolean guarded =
          abovePins.get(rank) && (!rule.pinned() || forwards(rule) || !WireMatches.isWhole(rule));
      if (guarded || rule.pinned()) {
        priorities += guarded && rule.pinned() ? 2 : 1;
        layers.add(
            new Layer(
                rule,
                rule.pinned() ? priorities : priorities + 1,
                guarded ? WireMatches.around(rule) : List.of(),
                rule.pinned() ? WireMatches.within(rule) : List.of()));
        matches += layers.getLast().guards().size() + layers.getLast().pieces().size();
      }
      if (matches > MAX_MATCHES) {
        layers.clear();
        return;
      }
    }
  }

  /** Whether the entries depend on where hosts are. */
  public boolean followsHosts() {
    return forwards;
  }

  /**
   * A switch's entries. It has none if no packet can enter the network there.
   *
   * @throws InputException if they do not fit, with the room that they need
   */
  public Set<Flow> flowsAt(long switchId, Paths paths, int capacity) {
    List<Integer> edges = paths.topology().edgePorts(switchId);
    if (matches > MAX_MATCHES && !edges.isEmpty()) {
      throw new InputException("they need over " + MAX_MATCHES + " entries, which is the limit");
    }
    List<Layer> here =
        layers.stream().filter(l -> l.rule().switchId().orElse(switchId) == switchId).toList();
    Set<Flow> flows = new LinkedHashSet<>();
    if (edges.isEmpty() || here.stream().noneMatch(layer -> layer.rule().pinned())) {
      return flows;
    }
    discoveryGuards.forEach(match -> flows.add(guard(match, GUARD_PRIORITY)));
    for (int port : paths.topology().ports(switchId)) {
      if (!edges.contains(port)) {
        flows.add(guard(Match.builder().exact(Field.IN_PORT, port).build(), GUARD_PRIORITY));
      }
    }
    int hosts = paths.knownHosts().size();
    long needed = (long) flows.size() + SPARE_ENTRIES;
    needed += here.stream().mapToLong(layer -> layer.entries(hosts)).sum();
    if (needed > capacity) {
      throw new InputException("they need a table of " + needed + " entries, not " + capacity);
    }
    if (priorities >= GUARD_PRIORITY) {
      throw new InputException(
          "they need " + priorities + " priorities, and there are " + (GUARD_PRIORITY - 1));
    }
    for (Layer layer : here) {
      layer.guards().forEach(match -> flows.add(guard(match, layer.priority() - 1)));
      layer.pieces().forEach(piece -> addPiece(switchId, layer, piece, paths, flows));
    }
    return flows;
  }

  private static void addPiece(
      long switchId, Layer layer, Match piece, Paths paths, Set<Flow> flows) {
    Match.Term wanted = piece.term(Field.ETH_DST);
    boolean perHost = isPerHost(layer.rule(), piece);
    for (long host : perHost ? paths.knownHosts() : Set.of(wanted.low())) {
      List<Action> actions = paths.resolve(switchId, layer.rule().actions(), host);
      if (actions != null && (host & wanted.maskLow()) == wanted.low()) {
        Match match = perHost ? piece.toBuilder().exact(Field.ETH_DST, host).build() : piece;
        flows.add(new Flow(match, layer.priority(), COOKIE, Instructions.applying(actions)));
      }
    }
  }

  private static boolean isPerHost(Rule rule, Match piece) {
    return forwards(rule) && !piece.term(Field.ETH_DST).isExact();
  }

  public static Flow guard(Match match, int priority) {
    return new Flow(
        match, priority, 0, Instructions.applying(List.of(Action.Output.to(Port.CONTROLLER))));
  }

  private static boolean forwards(Rule rule) {
    return Paths.forwardAt(rule.actions()) >= 0;
  }
}
