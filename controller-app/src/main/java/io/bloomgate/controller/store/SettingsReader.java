package io.bloomgate.controller.store;

import io.bloomgate.controller.openflow.Sessions;
import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.sync.TableChoice;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.engine.Engines;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.LongFunction;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Statistics;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;

/** Reads and checks the stored settings of switches. */
public final class SettingsReader {
  public static final QName CONTAINER = QName.create(Statistics.QNAME, "switch-settings").intern();

  /** The controller keeps a copy of every entry. */
  private static final int MAX_CAPACITY = 1_000_000;

  private static final NodeIdentifier MANAGED = Node.child(CONTAINER, "managed");
  private static final NodeIdentifier DELIVERY = Node.child(CONTAINER, "delivery");
  private static final NodeIdentifier CAPACITY = Node.child(CONTAINER, "capacity");
  private static final NodeIdentifier EVICTION = Node.child(CONTAINER, "eviction");
  private static final NodeIdentifier SWITCH = Node.child(CONTAINER, "switch");
  private static final NodeIdentifier ID = Node.child(CONTAINER, "id");
  private static final NodeIdentifier FILTER = Node.child(CONTAINER, "filter");
  private static final NodeIdentifier FILTER_BITS = Node.child(CONTAINER, "filter-bits");
  private static final NodeIdentifier SEED = Node.child(CONTAINER, "seed");
  private static final NodeIdentifier ENGINE = Node.child(CONTAINER, "engine");

  private SettingsReader() {}

  /**
   * The settings of any switch, by its id.
   *
   * @throws InputException with the switch and the cause, if one is not valid
   */
  public static LongFunction<SwitchSettings> read(Node container) {
    List<Node> entries = container.entries(SWITCH);
    if (entries.size() > Sessions.MAX_SWITCHES) {
      throw new InputException(
          "at most " + Sessions.MAX_SWITCHES + " switches have settings, not " + entries.size());
    }
    SwitchSettings common = serving(container, SwitchSettings.DEFAULT, "all switches");
    Map<Long, SwitchSettings> choices = new HashMap<>();
    for (Node entry : entries) {
      long id = entry.number(ID).orElseThrow();
      TableChoice choice =
          new TableChoice(
              entry.text(FILTER),
              entry.number(FILTER_BITS),
              entry.number(SEED),
              entry.text(ENGINE));
      try {
        check(choice);
      } catch (IllegalArgumentException e) {
        throw new InputException("switch " + Long.toUnsignedString(id) + ": " + e.getMessage(), e);
      }
      choices.put(
          id, serving(entry, common, "switch " + Long.toUnsignedString(id)).withTable(choice));
    }
    // The controller keeps a copy of every filter, at up to four times its size.
    long bits =
        choices.values().stream().mapToLong(choice -> choice.table().bits().orElse(0)).sum();
    if (bits > FilterSettings.MAX_BITS) {
      throw new InputException(
          "the switches' filters take at most %d bits in all, not %d"
              .formatted(FilterSettings.MAX_BITS, bits));
    }
    return id -> choices.getOrDefault(id, common);
  }

  /** The leaves that a switch and the whole container both have, laid over other settings. */
  private static SwitchSettings serving(Node node, SwitchSettings otherwise, String place) {
    OptionalLong capacity = node.number(CAPACITY);
    if (capacity.isPresent() && (capacity.getAsLong() < 1 || capacity.getAsLong() > MAX_CAPACITY)) {
      throw new InputException(
          "%s: a capacity is 1 to %d entries, not %d"
              .formatted(place, MAX_CAPACITY, capacity.getAsLong()));
    }
    return new SwitchSettings(
        node.truth(MANAGED).orElse(otherwise.managed()),
        node.text(DELIVERY).map("external"::equals).orElse(otherwise.externalDelivery()),
        capacity.isPresent() ? OptionalInt.of((int) capacity.getAsLong()) : otherwise.capacity(),
        node.text(EVICTION).flatMap(Eviction::named).orElse(otherwise.eviction()),
        TableChoice.NONE);
  }

  private static void check(TableChoice choice) {
    choice.filter().ifPresent(Filters::safeType);
    choice.engine().ifPresent(Engines::check);
    long bits = choice.bits().orElse(0);
    if (Long.compareUnsigned(bits, FilterSettings.MAX_BITS) > 0) {
      throw new IllegalArgumentException(
          "a filter takes at most %d bits, not %s"
              .formatted(FilterSettings.MAX_BITS, Long.toUnsignedString(bits)));
    }
  }
}
