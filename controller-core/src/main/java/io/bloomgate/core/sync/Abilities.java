package io.bloomgate.core.sync;

import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.delivery.DeliveryEntries;
import io.bloomgate.core.layout.Dialect;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** What a switch can do: what it says when it connects, less what its refusals show since. */
final class Abilities {
  /** Open vSwitch offers a million entries, and the controller keeps a copy of each. */
  static final int MOST_ENTRIES_UNASKED = 100_000;

  /** Beside one for each port, the rows without which fixed entries would crowd out the cache. */
  private static final int ROWS_FOR_SEPARATE_TABLES = 16;

  private List<Integer> tableSizes = List.of();

  /** Of table 0; null if the switch lacks the extension. */
  private TableReport report;

  private boolean takesNiciraMode;
  private boolean dropsFragments;
  private boolean portMasks = true;
  private boolean niciraFields = true;
  private boolean pipeline = true;
  private boolean meters;
  private int fullAt = Integer.MAX_VALUE;

  /** The questions that are asked once. */
  void ask(SwitchChannel channel) {
    channel.readTableSizes(sizes -> tableSizes = sizes);
    channel.readReports(this::reported);
    channel.setFragments(SwitchChannel.Fragments.MATCH, taken -> takesNiciraMode = taken);
  }

  /** Sets what entries rely on, whatever has become of it since the last time. */
  void prepare(SwitchChannel channel, Layout layout, PolicyInForce policy) {
    boolean drop = mustDropFragments(policy);
    SwitchChannel.Fragments otherwise =
        takesNiciraMode ? SwitchChannel.Fragments.MATCH : SwitchChannel.Fragments.NORMAL;
    channel.setFragments(
        drop ? SwitchChannel.Fragments.DROP : otherwise, taken -> dropsFragments = drop && taken);
    if (layout == Layout.SEPARATE) {
      meters = true;
      Consumer<Boolean> note = taken -> meters &= taken;
      channel.setMeter(
          DeliveryEntries.FLOOD_METER,
          new Action.RateLimit(DeliveryEntries.FLOODS_PER_SECOND, true),
          note);
      channel.setMeter(
          DeliveryEntries.LEARNING_METER,
          new Action.RateLimit(DeliveryEntries.COPIES_PER_SECOND, true),
          note);
    }
    if (report != null && takesNiciraMode && layout == Layout.SEPARATE) {
      // The first release has no hash tables, and is known by its refusal of that mode.
      channel.configure(Layout.DELIVERY_TABLE, TableSettings.HASH_TABLE);
      channel.configure(Layout.LEARNING_TABLE, TableSettings.HASH_TABLE);
    }
    if (report != null) {
      channel.readReports(this::reported);
    }
  }

  /** Another application may have set it back: OpenFlowPlugin's stock features do, at a connect. */
  void keepFragmentHandling(SwitchChannel channel) {
    if (takesNiciraMode && !dropsFragments && report == null) {
      channel.setFragments(SwitchChannel.Fragments.MATCH, taken -> {});
    }
  }

  /** Whether the switch would give some fragment another fate than this policy does. */
  boolean mustDropFragments(PolicyInForce policy) {
    return (!matchesFirstFragments() && Dialect.looksAtTransport(policy))
        || (!hasNiciraFields() && policy.looksAt(List.of(Field.IP_FRAG)));
  }

  Dialect dialect() {
    return new Dialect(
        portMasks, hasNiciraFields(), matchesFirstFragments(), dropsFragments, report != null);
  }

  Layout layout(SwitchSettings settings, int ports) {
    if (settings.externalDelivery()) {
      return Layout.EXTERNAL;
    }
    boolean hasTables = pipeline && tableSizes.size() > Layout.LEARNING_TABLE;
    return hasTables && capacity(settings) >= ports + ROWS_FOR_SEPARATE_TABLES
        ? Layout.SEPARATE
        : Layout.COMBINED;
  }

  /** The entries that table 0 may hold, beside its table-miss entry. */
  int capacity(SwitchSettings settings) {
    OptionalInt asked = settings.capacity();
    int size = tableSizes.isEmpty() ? 0 : tableSizes.getFirst();
    int room;
    if (report != null) {
      room = Math.min(report.capacity(), asked.orElse(Integer.MAX_VALUE));
    } else if (size > 0) {
      room = Math.min(size - 1, asked.orElse(MOST_ENTRIES_UNASKED));
    } else {
      room = asked.orElse(TableSettings.DEFAULT_CAPACITY);
    }
    return Math.min(room, fullAt);
  }

  Optional<TableReport> report() {
    return Optional.ofNullable(report);
  }

  boolean hasMeters() {
    return meters;
  }

  void wasFullAt(int entries) {
    fullAt = Math.min(fullAt, entries);
  }

  void refusedPipeline() {
    pipeline = false;
  }

  /** Blames a refused match on the first thing in it that plain OpenFlow 1.3 does not promise. */
  void refusedMatch(Match match) {
    if (Dialect.masksPort(match)) {
      portMasks = false;
    } else if (Dialect.hasNiciraField(match)) {
      niciraFields = false;
    }
  }

  private boolean hasNiciraFields() {
    return takesNiciraMode && niciraFields;
  }

  /** Every release of our own switch does. */
  private boolean matchesFirstFragments() {
    return takesNiciraMode || report != null;
  }

  private void reported(List<TableReport> reports) {
    report = reports.stream().filter(table -> table.tableId() == 0).findAny().orElse(null);
  }
}
