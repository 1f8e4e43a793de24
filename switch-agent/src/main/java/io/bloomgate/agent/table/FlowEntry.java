package io.bloomgate.agent.table;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.reply.Statistics;
import io.bloomgate.agent.openflow.request.FlowMod;
import io.bloomgate.agent.openflow.request.FlowSelector;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.openflow.FlowStatistics;
import io.bloomgate.tables.classify.Entry;
import java.util.concurrent.TimeUnit;

/** An installed flow. A change makes a new entry, which takes over the counter of the old. */
public final class FlowEntry extends Entry {
  private final Program program;
  private final Counter counter;
  private final long cookie;
  private final byte[] matchBytes;
  private final byte tableId;
  private final byte flags;
  private final boolean isMiss;
  private final char idleTimeout;
  private final char hardTimeout;
  private final long addedAt;
  private volatile long usedAt;

  // Short cuts into the program, for prefetch.
  private final Step[] apply;
  private final Step firstStep;
  private final Action firstAction;

  /** Rises with age in its table. A flow that replaces another takes its number. */
  long serial;

  /** Its place among the {@link Timeouts}, or null. */
  Timeouts.Deadline deadline;

  FlowEntry(FlowMod request, Program program, Counter counter, long now) {
    super(
        new Flow(
            request.match().value(), request.priority(), request.cookie(), program.instructions()));
    this.program = program;
    apply = program.apply();
    firstStep = apply.length == 0 ? null : apply[0];
    firstAction = firstStep == null ? null : firstStep.action();
    this.counter = counter;
    cookie = request.cookie();
    matchBytes = request.match().bytes();
    tableId = (byte) request.tableId();
    flags = (byte) request.flags();
    isMiss = flow().isTableMiss();
    idleTimeout = (char) request.idleTimeout();
    hardTimeout = (char) request.hardTimeout();
    addedAt = now;
    usedAt = now;
  }

  /** The same flow with other instructions. */
  FlowEntry(FlowEntry old, Program program, Counter counter) {
    super(new Flow(old.flow().match(), old.priority(), old.cookie, program.instructions()));
    this.program = program;
    apply = program.apply();
    firstStep = apply.length == 0 ? null : apply[0];
    firstAction = firstStep == null ? null : firstStep.action();
    this.counter = counter;
    cookie = old.cookie;
    matchBytes = old.matchBytes;
    tableId = old.tableId;
    flags = old.flags;
    isMiss = old.isMiss;
    idleTimeout = old.idleTimeout;
    hardTimeout = old.hardTimeout;
    addedAt = old.addedAt;
    usedAt = old.usedAt;
  }

  public Program program() {
    return program;
  }

  public Counter counter() {
    return counter;
  }

  public boolean isMiss() {
    return isMiss;
  }

  /** Kept here too, so that a packet need not read the {@link Flow}. */
  public long cookie() {
    return cookie;
  }

  /**
   * Reads at once the objects that a packet would reach one through another, so that in a large
   * table their cache misses overlap. The caller must store the result, or the reads are dropped.
   */
  public int prefetch() {
    int sum = program.gotoTable() + apply.length + counter.prefetch();
    return firstStep == null
        ? sum
        : sum + firstStep.slot() + (firstAction instanceof Action.Output ? 1 : 0);
  }

  /** Counts packets, which put off the idle timeout. */
  public void count(int packets, long bytes, long now) {
    counter.add(packets, bytes);
    if (idleTimeout != 0 && usedAt != now) {
      usedAt = now;
    }
  }

  /** Packets used the flow that this one replaces until the very moment that it left. */
  void takeLastUseFrom(FlowEntry replaced) {
    long last = replaced.usedAt;
    if (last - usedAt > 0) {
      usedAt = last;
    }
  }

  int tableId() {
    return Byte.toUnsignedInt(tableId);
  }

  boolean reportsRemoval() {
    return (flags & FlowMod.SEND_REMOVED) != 0;
  }

  /** Nanoseconds until the idle timeout, as things stand. */
  long idleTimeLeft(long now) {
    return timeLeft(idleTimeout, now - usedAt);
  }

  long hardTimeLeft(long now) {
    return timeLeft(hardTimeout, now - addedAt);
  }

  private static long timeLeft(int seconds, long elapsed) {
    return seconds == 0 ? Long.MAX_VALUE : TimeUnit.SECONDS.toNanos(seconds) - elapsed;
  }

  /** Whether it has the selector's cookie and outputs; the match is for the caller to compare. */
  boolean hasTraitsOf(FlowSelector selector) {
    return ((cookie ^ selector.cookie()) & selector.cookieMask()) == 0
        && (selector.outPort() == Wire.ANY || program.outputsTo(selector.outPort()))
        && (selector.outGroup() == Wire.ANY || program.usesGroup(selector.outGroup()));
  }

  /** What it is charged against the {@link MemoryBudget}. */
  long cost() {
    return 500 + 3L * matchBytes.length + 8L * program.source().bytes().length;
  }

  public FlowStatistics statistics(long now) {
    Statistics.Count count = counter.read();
    return new FlowStatistics(
        tableId(),
        priority(),
        cookie,
        idleTimeout,
        hardTimeout,
        flags,
        now - addedAt,
        count.packets(),
        count.bytes(),
        matchBytes,
        program.source().bytes());
  }
}
