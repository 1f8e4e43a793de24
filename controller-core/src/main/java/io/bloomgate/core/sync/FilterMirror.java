package io.bloomgate.core.sync;

import io.bloomgate.core.channel.Outbox;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.engine.Engines;

/**
 * Keeps the filter of one of our switches, and the controller's copy of it, equal to the bit.
 *
 * <p>That takes the same design on both sides. A switch of another release may run a design that
 * this controller lacks; its filter is then left unchecked, and the copy has none.
 */
final class FilterMirror {
  static final TableSettings UNFILTERED =
      TableSettings.tcamBehind(new FilterSettings("none", 0, 1, 0));

  private final SwitchChannel channel;
  private final Outbox outbox;
  private final Ledger ledger;
  private FilteredTable<Entry> copy;
  private TableChoice choice;

  /** What the switch should run. */
  private TableSettings settings;

  /** Whether the switch has been seen to run the settings, which tells an edit from a refusal. */
  private boolean settingsTaken;

  /** The name of the switch's filter, if its design is not ours. */
  private String foreignDesign = "";

  private boolean agrees;
  private boolean outOfStep;
  private long rebuilds;

  FilterMirror(SwitchChannel channel, Outbox outbox, Ledger ledger, TableChoice choice) {
    this.channel = channel;
    this.outbox = outbox;
    this.ledger = ledger;
    this.choice = choice;
  }

  /** Starts on a new copy of the table, which holds what the switch will hold by then. */
  void start(FilteredTable<Entry> table, TableReport actual) {
    final BankTree tree = copy == null ? actual.banking().tree() : copy.tree();
    copy = table;
    agrees = false;
    if (tree.leaves() > 0 && isSteer(actual.settings()) && !isForeign(actual.settings())) {
      // The entries that were adopted have been cut to fit it.
      copy.configure(TableSettings.tcamBehind(actual.settings().filter()));
      copy.front()
          .steer()
          .filter(steer -> steer.canUse(tree))
          .ifPresent(steer -> copy.useTree(tree));
    }
    rebuild(actual.settings());
  }

  void choose(TableChoice wanted) {
    choice = wanted;
    ledger.withdraw("the table settings");
    outOfStep = true;
  }

  /** The copy's filter has seen a change that the switch's has not. */
  void lostStep() {
    outOfStep = true;
  }

  boolean agrees() {
    return agrees;
  }

  boolean isHealthy() {
    return agrees || isForeign(settings);
  }

  /** What the switch should report after all that was sent so far, and the rebuilds until then. */
  record Expected(FilteredTable.Digests digests, long rebuilds) {}

  Expected expect() {
    if (outOfStep) {
      rebuild(settings);
    }
    return new Expected(copy.digests(), rebuilds);
  }

  void judge(Expected expected, TableReport actual) {
    if (expected.rebuilds() == rebuilds && !outOfStep) {
      compare(expected.digests(), actual);
    }
  }

  private void compare(FilteredTable.Digests expected, TableReport actual) {
    boolean sameSettings = actual.settings().equals(settings);
    boolean refused = !sameSettings && !settingsTaken && !choice.equals(TableChoice.NONE);
    settingsTaken |= sameSettings;
    agrees = false;
    if (refused) {
      ledger.refusal("the table settings: the switch did not take them, and may lack the memory");
      choice = TableChoice.NONE;
      rebuild(actual.settings());
    } else if (sameSettings && isForeign(settings)) {
      return;
    } else if (sameSettings && actual.filterVersion() != expected.filterVersion()) {
      giveUp(
          settings,
          "version %d, and the controller's is %d"
              .formatted(actual.filterVersion(), expected.filterVersion()));
    } else if (sameSettings && actual.filterDigest() == expected.filterDigest()) {
      agrees = true;
    } else {
      ledger.count(SwitchCounter.REPAIRS, 1);
      rebuild(actual.settings());
    }
  }

  /** Rebuilds both filters from their entries, which gives them one state whatever their past. */
  private void rebuild(TableSettings current) {
    rebuilds++;
    outOfStep = false;
    TableSettings wanted = choice.applyTo(current);
    if (!isForeign(wanted)
        && Filters.types().stream().noneMatch(type -> type.name().equals(wanted.filter().name()))
        && wanted.equals(current)) {
      giveUp(wanted, "of a design that the controller lacks");
    }
    try {
      if (!isForeign(wanted)) {
        Filters.safeType(wanted.filter().name());
      }
      if (choice.engine().isPresent()) {
        Engines.check(wanted.engine());
      }
      copy.configure(isForeign(wanted) ? UNFILTERED : TableSettings.tcamBehind(wanted.filter()));
    } catch (IllegalArgumentException unusable) {
      ledger.refusal("the table settings: " + unusable.getMessage());
      boolean wasChosen = !choice.equals(TableChoice.NONE);
      choice = TableChoice.NONE;
      rebuild(wasChosen ? current : UNFILTERED);
      return;
    }
    settingsTaken &= wanted.equals(settings);
    settings = wanted;
    if (!wanted.equals(current)) {
      ledger.traffic().settingsSent(ledger.punts());
    }
    if (isSteer(current) && isSteer(copy.settings())) {
      // A rebuilt filter keeps its tree, so the two must have the same one first.
      outbox.useTree(Layout.POLICY_TABLE, copy.tree());
    }
    outbox.barrier();
    outbox.inTurn(() -> channel.configure(Layout.POLICY_TABLE, wanted));
    outbox.whenConfirmed(() -> {});
  }

  private void giveUp(TableSettings theirs, String how) {
    foreignDesign = theirs.filter().name();
    copy.configure(UNFILTERED);
    String text =
        "the filter cannot be mirrored: the switch's %s is %s; its entries are still checked"
            .formatted(foreignDesign, how);
    ledger.refusalOnce(text);
    channel.log(text);
  }

  private static boolean isSteer(TableSettings some) {
    return some.filter().name().equals(SteerFilter.NAME);
  }

  private boolean isForeign(TableSettings some) {
    return some.filter().name().equals(foreignDesign);
  }
}
