package io.bloomgate.agent.table;

import io.bloomgate.agent.openflow.reply.Statistics;
import io.bloomgate.agent.openflow.request.MeterMod;
import java.util.Arrays;
import java.util.List;

/** A meter. Flows hold this object, and a change replaces its bands in one step. */
public final class Meter {
  private record Band(MeterMod.Band source, RateLimit limit, Counter counter) {}

  @SuppressWarnings("ArrayRecordComponent") // Never changed, never compared.
  private record Contents(MeterMod source, Band[] bands) {}

  private final long addedAt;
  private final Counter counter = new Counter();
  private volatile Contents contents;

  /** How many flows refer to it. */
  int flows;

  Meter(long addedAt) {
    this.addedAt = addedAt;
  }

  void replace(MeterMod source, long now) {
    long unit = source.has(MeterMod.KILOBITS) ? 1_000 : 1;
    Band[] bands = new Band[source.bands().size()];
    for (int i = 0; i < bands.length; i++) {
      MeterMod.Band band = source.bands().get(i);
      long rate = band.rate() * unit;
      boolean hasBurst = source.has(MeterMod.BURST) && band.burst() > 0;
      long burst = hasBurst ? band.burst() * unit : Math.max(1, rate / 2);
      bands[i] = new Band(band, new RateLimit(rate, burst, now), new Counter());
    }
    contents = new Contents(source, bands);
  }

  public MeterMod source() {
    return contents.source;
  }

  /** Counts traffic, and returns the band of highest rate that it exceeds, or null. */
  public MeterMod.Band measure(int packets, long bytes, long now) {
    counter.add(packets, bytes);
    Contents current = contents;
    long amount = current.source.has(MeterMod.KILOBITS) ? bytes * Byte.SIZE : packets;
    Band applied = null;
    for (Band band : current.bands) {
      if (!band.limit.admit(amount, now)
          && (applied == null || band.source.rate() > applied.source.rate())) {
        applied = band;
      }
    }
    if (applied == null) {
      return null;
    }
    applied.counter.add(packets, bytes);
    return applied.source;
  }

  public Statistics.Usage usage(long now) {
    List<Statistics.Count> bands =
        Arrays.stream(contents.bands).map(band -> band.counter.read()).toList();
    return new Statistics.Usage(source().meterId(), flows, counter.read(), now - addedAt, bands);
  }
}
