package io.bloomgate.core.channel;

import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The changes on their way to one switch: in an order that holds, and at a pace that it can take.
 *
 * <p>A switch may reorder what lies between two barriers. So a barrier goes before an add that
 * follows a delete, which may need the room or belong to a later policy, and between two changes of
 * one flow.
 *
 * <p>Only so many changes are unconfirmed at once, as in TCP. That window grows while barriers come
 * back quickly, and shrinks when they do not. Packets and probes do not wait here, so at a switch
 * that takes 100 changes a second they are behind a quarter of a second's work at most.
 */
public final class Outbox {
  private static final int FIRST_WINDOW = 32;
  private static final int LEAST_WINDOW = 16;
  private static final int MOST_WINDOW = 16_384;
  private static final long QUICK_MILLIS = 100;
  private static final long SLOW_MILLIS = 250;

  private record Message(boolean isChange, Runnable send) {}

  private final SwitchChannel channel;
  private final Queue<Message> waiting = new ArrayDeque<>();
  private Set<Slot> unordered = new HashSet<>();
  private boolean deleteIsUnordered;
  private int window = FIRST_WINDOW;
  private int unconfirmed;
  private int sentSinceBarrier;

  /** Null unless an audit wants to know which flows have changed since it began. */
  private Set<Slot> changed;

  public Outbox(SwitchChannel channel) {
    this.channel = channel;
  }

  /** Whether a change would leave at once. */
  public boolean hasRoom() {
    return unconfirmed < window;
  }

  public int backlog() {
    return waiting.size();
  }

  public void add(int table, Flow flow, Consumer<FlowError> refused) {
    if (deleteIsUnordered) {
      barrier();
    }
    change(Slot.of(table, flow), () -> channel.addFlow(table, flow, refused));
  }

  public void delete(int table, Flow flow) {
    change(Slot.of(table, flow), () -> channel.deleteFlow(table, flow));
    deleteIsUnordered = true;
  }

  /** Deletes from the lowest priority up, so that no flow outlasts one that overrode it. */
  public void deleteLowestFirst(Collection<Slot> slots) {
    int priority = -1;
    for (Slot slot : slots.stream().sorted(Comparator.comparingInt(Slot::priority)).toList()) {
      if (slot.priority() != priority) {
        priority = slot.priority();
        barrier();
      }
      delete(slot.table(), new Flow(slot.match(), priority, 0, Instructions.DROP));
    }
  }

  /** Deletes by cookie, with a barrier on each side. */
  public void deleteAll(int table, long cookie, long cookieMask) {
    barrier();
    inTurn(() -> channel.deleteFlows(table, cookie, cookieMask));
    whenConfirmed(() -> {});
  }

  /** Keeps what comes next behind the changes so far. */
  public void barrier() {
    if (!unordered.isEmpty()) {
      whenConfirmed(() -> {});
    }
  }

  /** Runs something once the switch has carried out all that came before. */
  public void whenConfirmed(Runnable then) {
    unordered = new HashSet<>();
    deleteIsUnordered = false;
    inTurn(() -> sendBarrier(then));
  }

  /** Gives a table a tree, after every earlier change and before any later one. */
  public void useTree(int table, BankTree tree) {
    barrier();
    inTurn(() -> channel.useTree(table, tree));
    whenConfirmed(() -> {});
  }

  /** Sends some other message when all that came before it has left. */
  public void inTurn(Runnable send) {
    waiting.add(new Message(false, send));
    drain();
  }

  /** Sends all that is waiting, whatever the switch's pace, as no later turn will come. */
  public void flush() {
    window = Math.max(window, unconfirmed + waiting.size());
    drain();
  }

  /** Drops what has not left yet. */
  public void discard() {
    waiting.clear();
  }

  /** Starts a list of the flows that change from here on. */
  public void watch() {
    changed = new HashSet<>();
  }

  /** Ends the list, and returns it. */
  public Set<Slot> stopWatching() {
    Set<Slot> watched = changed;
    changed = null;
    return watched;
  }

  private void change(Slot slot, Runnable send) {
    if (!unordered.add(slot)) {
      barrier();
      unordered.add(slot);
    }
    if (changed != null) {
      changed.add(slot);
    }
    waiting.add(new Message(true, send));
    drain();
  }

  private void drain() {
    while (!waiting.isEmpty() && (hasRoom() || !waiting.peek().isChange())) {
      Message next = waiting.remove();
      next.send().run();
      if (next.isChange()) {
        unconfirmed++;
        if (++sentSinceBarrier >= window / 2 || !hasRoom()) {
          sendBarrier(() -> {});
        }
      }
    }
  }

  private void sendBarrier(Runnable then) {
    int changes = sentSinceBarrier;
    boolean windowWasInUse = unconfirmed >= window / 2;
    sentSinceBarrier = 0;
    channel.barrier(
        millis -> {
          unconfirmed -= changes;
          if (millis > SLOW_MILLIS) {
            window = Math.max(LEAST_WINDOW, window - Math.ceilDiv(changes, 2));
          } else if (millis < QUICK_MILLIS && windowWasInUse) {
            window = Math.min(MOST_WINDOW, window + changes);
          }
          drain();
          then.run();
        });
  }
}
