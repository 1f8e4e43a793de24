package io.bloomgate.core.sync;

import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.channel.Outbox;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.layout.Cookies;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.text.RuleText;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Deletes from a switch the flows that are not wanted there, and logs them. */
final class Sweep {
  private static final int MOST_LOGGED = 20;

  private Sweep() {}

  /**
   * Deletes from the lowest priority up, so that no flow outlasts one that overrode it.
   *
   * @param emptied tables that go whole, since a strict delete might miss some of their flows
   */
  static void delete(
      List<InstalledFlow> unwanted, Set<Integer> emptied, Outbox outbox, SwitchChannel channel) {
    if (unwanted.isEmpty()) {
      return;
    }
    channel.log(
        "deleting %d flows that are not the policy's%s%s"
            .formatted(
                unwanted.size(),
                unwanted.size() > MOST_LOGGED ? ", among them:" : ":",
                unwanted.stream()
                    .limit(MOST_LOGGED)
                    .map(Sweep::describe)
                    .collect(Collectors.joining())));
    for (int table : emptied) {
      // A switch deletes one flow after another, so the pins must be gone before their guards.
      outbox.deleteAll(table, Cookies.PIN, Cookies.PIN);
      outbox.deleteAll(table, 0, 0);
    }
    outbox.deleteLowestFirst(
        unwanted.stream()
            .map(InstalledFlow::slot)
            .filter(slot -> !emptied.contains(slot.table()))
            .toList());
  }

  private static String describe(InstalledFlow installed) {
    Flow flow = installed.flow();
    return "%n  table=%d %s%s"
        .formatted(
            installed.table(), RuleText.formatFlow(flow), installed.isPlain() ? "" : " (in part)");
  }
}
