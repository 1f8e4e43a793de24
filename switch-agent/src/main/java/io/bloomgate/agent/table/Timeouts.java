package io.bloomgate.agent.table;

import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The flows that can expire, by the earliest time at which they might. A packet only notes its time
 * in the flow, so one that turns out to have been used is put back with a later deadline.
 */
final class Timeouts {
  record Deadline(long at, long serial, FlowEntry entry) implements Comparable<Deadline> {
    @Override
    public int compareTo(Deadline other) {
      return at != other.at ? Long.signum(at - other.at) : Long.compare(serial, other.serial);
    }
  }

  private final NavigableSet<Deadline> deadlines = new TreeSet<>();
  private long serial;

  void watch(FlowEntry entry, long now) {
    long left = Math.min(entry.idleTimeLeft(now), entry.hardTimeLeft(now));
    if (left != Long.MAX_VALUE) {
      entry.deadline = new Deadline(now + left, serial++, entry);
      deadlines.add(entry.deadline);
    }
  }

  void forget(FlowEntry entry) {
    if (entry.deadline != null) {
      deadlines.remove(entry.deadline);
      entry.deadline = null;
    }
  }

  /** Takes out a flow that has expired, or returns null. */
  FlowEntry pollExpired(long now) {
    while (!deadlines.isEmpty() && deadlines.first().at - now <= 0) {
      FlowEntry entry = deadlines.first().entry;
      forget(entry);
      if (entry.idleTimeLeft(now) <= 0 || entry.hardTimeLeft(now) <= 0) {
        return entry;
      }
      watch(entry, now);
    }
    return null;
  }
}
