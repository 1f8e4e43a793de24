package io.bloomgate.core;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.sync.ManagedSwitch;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.Probe;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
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

  private final ManagedSwitch device;
  private final FilteredTable<Entry> table;
  private final Delivery delivery;

  Inspection(ManagedSwitch device, Delivery delivery) {
    this.device = device;
    this.table = device.table();
    this.delivery = delivery;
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
      stages.add("Controller: " + answerTo(key));
      return stages;
    }
    Instructions instructions = hit.flow().instructions();
    stages.add("TCAM: hit " + RuleText.formatMatch(hit.flow().match()) + " for " + reasonFor(hit));
    List<Action> actions = new ArrayList<>(instructions.apply());
    boolean handsOver = instructions.gotoTable() != Instructions.NO_TABLE;
    actions.addAll(handsOver ? Policy.FORWARD : List.of());
    boolean isExternal = device.layout() == Layout.EXTERNAL;
    List<Action> resolved = isExternal ? null : delivery.resolve(device.id(), actions, key);
    stages.add("Actions: " + RuleText.formatActions(resolved == null ? actions : resolved));
    if (handsOver && isExternal) {
      stages.add("Delivery: table 1, which is another application's");
    } else if (resolved == null && handsOver) {
      stages.add("Delivery: no path to that eth_dst is known, so the controller floods it");
    } else if (instructions.equals(Layout.PUNT)) {
      stages.add("Controller: " + answerTo(key));
    }
    return stages;
  }

  private String answerTo(long[] key) {
    if (Field.ETH_TYPE.get(key) == EtherType.LLDP) {
      return "LLDP ends here";
    }
    int port = (int) Field.IN_PORT.get(key);
    return switch (delivery.topology().roleOf(new SwitchPort(device.id(), port))) {
      case EDGE -> {
        Decision decision = device.cache().preview(key);
        yield RuleText.formatActions(decision.actions()) + ", by " + decision.reason();
      }
      case LINK -> "forward, as the policy was applied where the packet entered";
      case UNDECIDED, BLOCKED, LOOPED ->
          "port %s is not known to lead to a host or a switch; choose another with in_port"
              .formatted(Integer.toUnsignedString(port));
    };
  }

  private static String reasonFor(Entry entry) {
    if (entry instanceof CachedEntry cached) {
      return cached.decision().reason();
    }
    if (entry.priority() > SwitchCache.PRIORITY) {
      return "packets that are not the policy's to decide";
    }
    return PolicyInForce.isResolution(entry.pattern().toKey(Keys.WORDS))
        ? "ARP and neighbour discovery"
        : "the pinned rules";
  }
}
