package io.bloomgate.tables.energy;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * The modelled energy of some lookups and updates, in picojoules for all of them together. Leakage,
 * the clock, and the work of the controller and of the switch's own processor are left out.
 *
 * @param prices the name of the price list
 * @param logic the lookups' hashes, multiplexers and comparators
 * @param memory the lookups' reads of memory
 * @param tcam the banks that they woke, the rows that they searched, and the wires to those
 * @param updates all that adds and removes did on the chip
 * @param baseline the same lookups and updates in an unbanked TCAM with no filter
 */
public record Energy(
    String prices,
    long lookups,
    double logic,
    double memory,
    double tcam,
    double updates,
    double baseline) {
  public static final Energy NONE = new Energy("", 0, 0, 0, 0, 0, 0);

  /** Sums of the same terms in another order differ in their last bits. */
  private static final double ROUNDING = 1e-9;

  public double total() {
    return logic + memory + tcam + updates;
  }

  /** The mean of a lookup with its share of the updates; 0 before the first. */
  public double perLookup() {
    return perLookup(total());
  }

  /** One lookup's share of some of these picojoules; 0 before the first lookup. */
  public double perLookup(double picojoules) {
    return lookups == 0 ? 0 : picojoules / lookups;
  }

  /** The four parts of {@link #total}, by name. */
  public Map<String, Double> parts() {
    Map<String, Double> parts = new LinkedHashMap<>();
    parts.put("logic", logic);
    parts.put("memory", memory);
    parts.put("tcam", tcam);
    parts.put("updates", updates);
    return parts;
  }

  /** The share of the baseline that is saved: negative if more is spent, and NaN with no lookup. */
  public double saving() {
    return lookups == 0 || baseline == 0 ? Double.NaN : 1 - total() / baseline;
  }

  public boolean costsMoreThanItSaves() {
    return saving() < -ROUNDING;
  }

  public boolean savesAnything() {
    return saving() > ROUNDING;
  }

  /**
   * Taking these for misses: the share of packets that must miss to make up for what each hit
   * loses. It is infinite if a miss saves nothing either, and NaN before the first miss.
   */
  public double breakEvenMissRate(double lostPerHit) {
    if (lookups == 0) {
      return Double.NaN;
    }
    double lost = Math.max(0, lostPerHit);
    return savesAnything()
        ? lost / (lost + perLookup(baseline - total()))
        : Double.POSITIVE_INFINITY;
  }

  /** Such as "saves 93.1%" or "costs 2.4 times as much". */
  public String verdict() {
    if (!costsMoreThanItSaves()) {
      return String.format(Locale.ROOT, "saves %.1f%%", savesAnything() ? 100 * saving() : 0);
    }
    return saving() > -1
        ? String.format(Locale.ROOT, "costs %.1f%% more", -100 * saving())
        : String.format(Locale.ROOT, "costs %.1f times as much", total() / baseline);
  }

  /** Of two tables, such as those of one switch. */
  public Energy plus(Energy other) {
    return new Energy(
        prices.isEmpty() ? other.prices : prices,
        lookups + other.lookups,
        logic + other.logic,
        memory + other.memory,
        tcam + other.tcam,
        updates + other.updates,
        baseline + other.baseline);
  }
}
