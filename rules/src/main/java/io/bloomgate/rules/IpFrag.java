package io.bloomgate.rules;

import java.util.Locale;

/**
 * What a match can ask of {@link Field#IP_FRAG}, by Open vSwitch's names. The field's low bit says
 * that a packet is a fragment, and its high bit that the fragment's offset is not 0.
 */
public enum IpFrag {
  NO(0b00, 0b11),
  YES(0b01, 0b01),
  FIRST(0b01, 0b11),
  LATER(0b11, 0b11),
  NOT_LATER(0b00, 0b10);

  private final int value;
  private final int mask;

  IpFrag(int value, int mask) {
    this.value = value;
    this.mask = mask;
  }

  public int value() {
    return value;
  }

  public int mask() {
    return mask;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Match.Builder addTo(Match.Builder match) {
    return match.masked(Field.IP_FRAG, value, mask);
  }

  /** Whether a key is that of an IP packet of this kind. */
  public boolean holds(long[] key) {
    return (Field.IP_FRAG.get(key) & mask) == value && Prerequisite.IP.isMetBy(key);
  }
}
