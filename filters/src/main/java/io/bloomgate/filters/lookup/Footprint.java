package io.bloomgate.filters.lookup;

/**
 * A table's memory at one moment.
 *
 * @param onChipBits filters and first-level arrays
 * @param offChipBits everything else that a search can read, empty slots included
 * @param shadowBytes state that only updates use
 */
public record Footprint(long onChipBits, long offChipBits, long shadowBytes) {
  public static final Footprint ZERO = new Footprint(0, 0, 0);

  public Footprint plus(Footprint other) {
    return new Footprint(
        onChipBits + other.onChipBits,
        offChipBits + other.offChipBits,
        shadowBytes + other.shadowBytes);
  }
}
