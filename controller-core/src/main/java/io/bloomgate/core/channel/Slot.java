package io.bloomgate.core.channel;

import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Match;

/** What tells the flows of a switch apart: an add replaces the flow that has its slot. */
public record Slot(int table, Match match, int priority) {
  public static Slot of(int table, Flow flow) {
    return new Slot(table, flow.match(), flow.priority());
  }
}
