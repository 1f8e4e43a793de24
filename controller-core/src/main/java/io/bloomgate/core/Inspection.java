package io.bloomgate.core;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.sync.SwitchTable;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.Probe;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.classify.Entry;
import java.util.ArrayList;
import java.util.List;

/**
 * A look at the controller's copy of one switch, which changes and counts nothing. It is good only
 * on the controller's thread, until the next event.
 */
public final class Inspection {
  /** An entry, and what it was made for: a rule, the default actions, a path or a pin. */
  public record Installed(Flow flow, String reason) {}

  private final long switchId;
  private final FilteredTable<Entry> table;
  private final Topology topology;
  private final SwitchCache cache;

  Inspection(long switchId, FilteredTable<Entry> table, Topology topology, SwitchCache cache) {
    this.switchId = switchId;
    this.table = table;
    this.topology = topology;
    this.cache = cache;
  }

  /** The TCAM's entries, oldest first. */
  public List<Installed> entries() {
    return table.entries().stream()
        .filter(entry -> !entry.flow().isTableMiss())
        .map(entry -> new Installed(entry.flow(), reasonFor(entry)))
        .toList();
  }

  public List<FilterRow> filterPicture() {
    return table.picture();
  }

  /** A packet's way, a line for each stage that it meets. */
  public List<String> trace(long[] key) {
    List<String> stages = new ArrayList<>();
    int probe = table.probe(key);
    stages.add(
        "Filter %s: %s (words read: %d)"
            .formatted(
                table.settings().filter().name(),
                Probe.passed(probe) ? "maybe" : "no",
                Probe.wordsRead(probe)));
    Entry hit = Probe.passed(probe) ? table.search(key) : null;
    if (hit == null) {
      stages.add(Probe.passed(probe) ? "TCAM: miss, a false positive" : "TCAM: not searched");
    } else {
      stages.add(
          "TCAM: hit " + RuleText.formatMatch(hit.flow().match()) + " for " + reasonFor(hit));
      stages.add("Actions: " + RuleText.formatActions(hit.flow().instructions().apply()));
    }
    if (hit == null || hit.flow().instructions().equals(SwitchTable.PUNT.instructions())) {
      stages.add("Controller: " + answerTo(key));
    }
    return stages;
  }

  private String answerTo(long[] key) {
    if (Field.ETH_TYPE.get(key) == EtherType.LLDP) {
      return "LLDP ends here";
    }
    int port = (int) Field.IN_PORT.get(key);
    boolean bypasses = PolicyInForce.bypassesPolicy(key);
    return switch (topology.roleOf(new SwitchPort(switchId, port))) {
      case EDGE -> {
        if (bypasses) {
          yield "forward, as ARP and neighbour discovery bypass the policy";
        }
        Decision decision = cache.preview(key);
        yield RuleText.formatActions(decision.actions()) + ", by " + decision.reason();
      }
      case LINK ->
          bypasses
              ? "drop, as the controller delivers ARP and neighbour discovery itself"
              : "forward, as the policy was applied where the packet entered";
      case UNDECIDED, BLOCKED ->
          "port %s is not known to lead to a host or a switch; choose another with in_port"
              .formatted(Integer.toUnsignedString(port));
    };
  }

  private static String reasonFor(Entry entry) {
    return entry instanceof CachedEntry cached ? cached.decision().reason() : "the pinned rules";
  }
}
