package io.bloomgate.tables.control;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.tables.cache.EntryCache;
import io.bloomgate.tables.classify.Entry;
import java.util.List;

/** An entry in a switch, with what it was made from, so that it can be checked after a change. */
final class CachedEntry extends Entry {
  final Decision decision;

  /** The key of the packet that it was cut around. */
  final long[] witness;

  /** What the packet's port was then. */
  final Topology.Role portRole;

  CachedEntry(
      Decision decision,
      List<Action> actions,
      long cookie,
      long[] witness,
      Topology.Role portRole) {
    super(new Flow(decision.match(), EntryCache.PRIORITY, cookie, Instructions.applying(actions)));
    this.decision = decision;
    this.witness = witness;
    this.portRole = portRole;
  }

  List<Action> actions() {
    return flow().instructions().apply();
  }
}
