package io.bloomgate.rules;

/** What a table entry says, without its counters and timeouts. The highest priority wins. */
public record Flow(Match match, int priority, long cookie, Instructions instructions) {
  /** Whether this is the entry that takes the packets which match no other. */
  public boolean isTableMiss() {
    return priority == 0 && match.equals(Match.ANY);
  }
}
