package io.bloomgate.agent.table;

import static io.bloomgate.rules.openflow.ErrorCode.METER_BAD_BAND_VALUE;
import static io.bloomgate.rules.openflow.ErrorCode.METER_BAD_FLAGS;
import static io.bloomgate.rules.openflow.ErrorCode.METER_BAD_RATE;
import static io.bloomgate.rules.openflow.ErrorCode.METER_EXISTS;
import static io.bloomgate.rules.openflow.ErrorCode.METER_INVALID;
import static io.bloomgate.rules.openflow.ErrorCode.METER_UNKNOWN;
import static io.bloomgate.rules.openflow.ErrorCode.OUT_OF_BANDS;
import static io.bloomgate.rules.openflow.ErrorCode.OUT_OF_METERS;

import io.bloomgate.agent.openflow.request.Edit;
import io.bloomgate.agent.openflow.request.MeterMod;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The meter table. */
public final class Meters {
  public static final int MAX_METERS = 16_384;
  public static final int MAX_BANDS = 8;

  private final Map<Integer, Meter> byId = new TreeMap<>(Integer::compareUnsigned);

  Meters() {}

  /** The meter with an id if there is one, or {@link MeterMod#ALL_METERS}. */
  public List<Meter> select(int id) {
    if (id == MeterMod.ALL_METERS) {
      return List.copyOf(byId.values());
    }
    return byId.containsKey(id) ? List.of(byId.get(id)) : List.of();
  }

  Meter require(int id) {
    requireValid(id);
    METER_UNKNOWN.unless(byId.containsKey(id), "there is no such meter");
    return byId.get(id);
  }

  /** Adds or changes a meter. */
  void put(MeterMod request, long now) {
    requireValid(request.meterId());
    METER_BAD_FLAGS.unless(
        (request.flags() & ~MeterMod.ALL_FLAGS) == 0
            && request.has(MeterMod.KILOBITS) != request.has(MeterMod.PACKETS),
        "a meter counts either kilobits or packets");
    OUT_OF_BANDS.unless(request.bands().size() <= MAX_BANDS, "at most " + MAX_BANDS + " bands");
    for (MeterMod.Band band : request.bands()) {
      METER_BAD_RATE.unless(band.rate() > 0, "a band's rate is at least 1");
      METER_BAD_BAND_VALUE.unless(
          band.drops() || band.precedence() > 0, "a remark adds at least one level");
    }
    if (request.command() == Edit.ADD) {
      METER_EXISTS.unless(!byId.containsKey(request.meterId()), "the meter exists");
      OUT_OF_METERS.unless(byId.size() < MAX_METERS, "at most " + MAX_METERS + " meters");
      byId.put(request.meterId(), new Meter(now));
    }
    require(request.meterId()).replace(request, now);
  }

  /** Deletes a meter or all of them, and returns those that went. */
  Set<Meter> delete(int id) {
    if (id != MeterMod.ALL_METERS) {
      requireValid(id);
    }
    Set<Meter> deleted = new HashSet<>(select(id));
    deleted.forEach(meter -> byId.remove(meter.source().meterId()));
    return deleted;
  }

  private static void requireValid(int id) {
    METER_INVALID.unless(
        id != 0 && Integer.compareUnsigned(id, MeterMod.MAX_ID) <= 0, "the id is reserved");
  }
}
