package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.internal.tsabf.AddressFamily;
import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;

/** Rule-set expansion: every address of every prefix goes into a standard Bloom filter. */
final class RuleExpansion extends DestinationFilter {
  /** After this many inserts per bit of a segment, one bit in nine million is still clear. */
  private static final int OVERLOAD = 16;

  private final StandardBloom set;
  private final Segments segments;
  private double addresses;

  RuleExpansion(FilterSettings settings, KeyLayout layout) {
    super(settings, layout);
    set = new StandardBloom(settings.bits(), settings.capacity());
    segments = set.buffers().getFirst();
  }

  @Override
  long change(int family, long[] key, int length, int step) {
    if (step < 0) {
      return 0;
    }
    AddressFamily fields = families[family];
    double count = Math.scalb(1.0, fields.width() - length);
    double full = (double) OVERLOAD * segments.segmentBits();
    if (addresses + count <= full) {
      long high = fields.address().getHigh(key);
      long first = fields.address().get(key) & -(long) count;
      for (long i = 0; i < (long) count; i++) {
        fields.address().set(key, high, first + i);
        set.insert(fields.codeword(seed(family), key, fields.width()));
      }
    } else if (addresses <= full) {
      // A short prefix would take years to insert, and the outcome is known.
      segments.setAll();
    }
    addresses += count;
    return (long) Math.min(count * segments.count(), Integer.MAX_VALUE);
  }

  @Override
  long segmentBits() {
    return segments.segmentBits();
  }

  @Override
  int probeAddress(int family, long[] key) {
    return set.query(families[family].codeword(seed(family), key, families[family].width()));
  }

  @Override
  List<ElementSet> sets() {
    return List.of(set);
  }

  @Override
  double queriesPerSet() {
    return 1;
  }
}
