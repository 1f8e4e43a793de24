package io.bloomgate.core.sync;

import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.channel.Slot;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.Hits;
import io.bloomgate.rules.Flow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Passes the counters of a switch's table 0 on to the rules that its flows carry out. It outlasts a
 * session, as the switch goes on counting.
 *
 * <p>Each flow has an account, which knows how much of its counter has been passed on. Listings
 * bring it up to date, and the flow's FLOW_REMOVED closes it. That message may come after another
 * flow has taken the slot, so a slot has a queue of accounts.
 */
public final class Tally {
  /** A switch that has not told of a flow's end by then never will. */
  private static final long FORGET_MILLIS = 10_000;

  private static final long USUAL_DELAY_MILLIS = 1_000;
  private static final long NOT_OVERDUE = -1;

  private static final class Account {
    final Flow flow;
    Hits owner;
    long packets;
    long bytes;
    long overdueSince = NOT_OVERDUE;

    Account(Flow flow, Hits owner) {
      this.flow = flow;
      this.owner = owner;
    }

    void countUpTo(InstalledFlow total, long now) {
      // A counter that has fallen has started again.
      boolean rose = total.packets() >= packets && total.bytes() >= bytes;
      owner.add(total.packets() - (rose ? packets : 0), total.bytes() - (rose ? bytes : 0), now);
      packets = total.packets();
      bytes = total.bytes();
    }
  }

  /** Oldest first, and never empty. */
  private final Map<Slot, List<Account>> accounts = new HashMap<>();

  private final Set<Account> overdue = new HashSet<>();

  /** A flow is on its way to the switch. */
  void added(Flow flow, Hits owner) {
    // Those above the cache carry out no rule, and take each other's place without a word.
    if (flow.priority() <= SwitchCache.PRIORITY && !flow.isTableMiss()) {
      accounts
          .computeIfAbsent(slotOf(flow), slot -> new ArrayList<>(1))
          .add(new Account(flow, owner));
    }
  }

  void refused(Flow flow) {
    close(flow);
  }

  /** A flow that the switch already holds is counted for this rule from here on. */
  void adopted(Flow flow, Hits owner) {
    newest(flow).ifPresent(account -> account.owner = owner);
  }

  /** A flow has gone, with these last counts. Its instructions are not known. */
  public void removed(InstalledFlow last, long now) {
    if (last.table() == Layout.POLICY_TABLE) {
      close(last.flow()).ifPresent(account -> account.countUpTo(last, now));
    }
  }

  /** The switch lists a flow of table 0 that has not been changed since it was asked. */
  void listed(InstalledFlow found, long now) {
    newest(found.flow()).ifPresent(account -> account.countUpTo(found, now));
  }

  /** Takes in all that a switch holds. What a stranger's flow has counted so far is nobody's. */
  void surveyed(List<InstalledFlow> found, long now) {
    for (InstalledFlow installed : found) {
      if (installed.table() == Layout.POLICY_TABLE) {
        if (newest(installed.flow()).isEmpty()) {
          added(installed.flow(), Hits.NOBODY);
        }
        listed(installed, now);
      }
    }
  }

  /**
   * Nothing more will be heard of the changes that were under way, so it counts too few if at all.
   */
  public void sessionEnded() {
    accounts.values().forEach(queue -> queue.subList(1, queue.size()).clear());
    overdue.clear();
  }

  /** Notes the accounts of flows that should be gone by now, and closes those long overdue. */
  void review(Predicate<Flow> isHeld, Set<Slot> changing, long now) {
    overdue.clear();
    accounts.forEach(
        (slot, queue) -> {
          Account last = queue.getLast();
          for (Account account : changing.contains(slot) ? List.<Account>of() : queue) {
            if (account.equals(last) && isHeld.test(account.flow)) {
              account.overdueSince = NOT_OVERDUE;
            } else {
              account.overdueSince =
                  account.overdueSince == NOT_OVERDUE ? now : account.overdueSince;
              overdue.add(account);
            }
          }
          queue.removeIf(
              account -> overdue.contains(account) && now - account.overdueSince > FORGET_MILLIS);
        });
    accounts.values().removeIf(List::isEmpty);
  }

  /** Whether the last counts of a deleted flow may still be on their way. */
  boolean awaitsRemovals(long now) {
    return overdue.stream().anyMatch(account -> now - account.overdueSince < USUAL_DELAY_MILLIS);
  }

  private Optional<Account> newest(Flow flow) {
    return Optional.ofNullable(accounts.get(slotOf(flow)))
        .map(List::getLast)
        .filter(account -> account.flow.equals(flow));
  }

  private Optional<Account> close(Flow flow) {
    Slot slot = slotOf(flow);
    List<Account> queue = accounts.getOrDefault(slot, List.of());
    for (int i = 0; i < queue.size(); i++) {
      if (queue.get(i).flow.cookie() == flow.cookie()) {
        Account closed = queue.remove(i);
        overdue.remove(closed);
        if (queue.isEmpty()) {
          accounts.remove(slot);
        }
        return Optional.of(closed);
      }
    }
    return Optional.empty();
  }

  private static Slot slotOf(Flow flow) {
    return Slot.of(Layout.POLICY_TABLE, flow);
  }
}
