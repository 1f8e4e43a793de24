package io.bloomgate.tables.classify;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.Flow;

/** A flow in a table, compared by identity. Users of a table extend it with their own state. */
public class Entry {
  private final Flow flow;
  private final Pattern pattern;
  private final int priority;

  public Entry(Flow flow) {
    this.flow = flow;
    this.pattern = flow.match().pattern();
    this.priority = flow.priority();
  }

  public final Flow flow() {
    return flow;
  }

  public final Pattern pattern() {
    return pattern;
  }

  public final int priority() {
    return priority;
  }
}
