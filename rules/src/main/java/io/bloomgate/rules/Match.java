package io.bloomgate.rules;

import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;

/** A set of packets: a {@link Pattern} over their {@linkplain Keys keys}, read field by field. */
public record Match(Pattern pattern) {
  public static final Match ANY = new Match(Pattern.ANY);

  private static final Field[] ALL_FIELDS = Field.values();

  /**
   * What a match asks of one field. The high halves are 0 unless the field has 128 bits.
   *
   * @param field the field
   * @param high the upper half of the value
   * @param low the value
   * @param maskHigh the upper half of the mask
   * @param maskLow the mask
   */
  public record Term(Field field, long high, long low, long maskHigh, long maskLow) {
    public boolean isExact() {
      return Long.bitCount(maskHigh) + Long.bitCount(maskLow) == field.width();
    }
  }

  public static Builder builder() {
    return new Builder(ANY);
  }

  public Builder toBuilder() {
    return new Builder(this);
  }

  public boolean matches(long[] key) {
    return pattern.matches(key);
  }

  public boolean overlaps(Match other) {
    return pattern.overlaps(other.pattern);
  }

  public boolean covers(Match other) {
    return pattern.covers(other.pattern);
  }

  /** What it asks of a field's bits, whether or not the field's prerequisite is met. */
  public Term term(Field field) {
    return term(field, pattern.toKey(Keys.WORDS), pattern.mask().toArray(Keys.WORDS));
  }

  private static Term term(Field field, long[] value, long[] mask) {
    return new Term(
        field, field.getHigh(value), field.get(value), field.getHigh(mask), field.get(mask));
  }

  /** The fields that it fixes in whole or part, each after those that it depends on. */
  public List<Term> terms() {
    long[] value = pattern.toKey(Keys.WORDS);
    long[] unclaimed = pattern.mask().toArray(Keys.WORDS);
    List<Term> terms = new ArrayList<>();
    for (Field field : ALL_FIELDS) {
      if (field.isIn(unclaimed) && field.prerequisite().isMetBy(value)) {
        terms.add(term(field, value, unclaimed));
        field.set(unclaimed, 0);
      }
    }
    return terms;
  }

  /** Builds a match. It checks no prerequisites: that is for whoever reads the input. */
  public static final class Builder {
    // Tables have few masks, so sharing recent ones nearly halves the memory of a match.
    private static final AtomicReferenceArray<Mask> RECENT_MASKS = new AtomicReferenceArray<>(4096);

    private final long[] value;
    private final long[] mask;

    private Builder(Match start) {
      value = start.pattern.toKey(Keys.WORDS);
      mask = start.pattern.mask().toArray(Keys.WORDS);
    }

    public Builder exact(Field field, long low) {
      return masked(field, 0, low, -1L, -1L);
    }

    public Builder masked(Field field, long low, long maskLow) {
      return masked(field, 0, low, 0, maskLow);
    }

    /** Replaces whatever was asked of the field. Value bits outside the mask are ignored. */
    public Builder masked(Field field, long high, long low, long maskHigh, long maskLow) {
      field.set(value, high, low);
      field.set(mask, maskHigh, maskLow);
      return this;
    }

    /** Fixes the field's leading {@code length} bits. */
    public Builder prefix(Field field, long high, long low, int length) {
      int free = field.width() - length;
      long maskHigh = free >= 128 ? 0 : -1L << Math.max(0, free - 64);
      return masked(field, high, low, maskHigh, free >= 64 ? 0 : -1L << free);
    }

    /** Fixes the whole field at its value in a key. */
    public Builder exactAsIn(Field field, long[] key) {
      return masked(field, field.getHigh(key), field.get(key), -1L, -1L);
    }

    public Builder wildcard(Field field) {
      return masked(field, 0, 0);
    }

    public Match build() {
      Mask made = Mask.of(mask);
      int slot = made.hashCode() & (RECENT_MASKS.length() - 1);
      Mask recent = RECENT_MASKS.get(slot);
      if (made.equals(recent)) {
        return new Match(Pattern.of(value, recent));
      }
      RECENT_MASKS.set(slot, made);
      return new Match(Pattern.of(value, made));
    }
  }
}
