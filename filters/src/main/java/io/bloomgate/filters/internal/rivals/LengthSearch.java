package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.prefix.Lengths;
import java.util.Arrays;
import java.util.List;

/**
 * One set holds the prefixes of all lengths, and an address is tried at one length after another.
 */
final class LengthSearch extends DestinationFilter {
  private final PrefixScheme scheme;
  private final ElementSet set;
  private final Lengths[] lengths;
  private final long segmentBits;

  LengthSearch(FilterSettings settings, KeyLayout layout, PrefixScheme scheme, ElementSet set) {
    super(settings, layout);
    this.scheme = scheme;
    this.set = set;
    segmentBits = set.segmentBits();
    // DBF and the CRC scheme, as the paper has them, do not know which lengths are in use.
    lengths = newLengths(scheme != PrefixScheme.TAGGED);
  }

  @Override
  long change(int family, long[] key, int length, int step) {
    long element = scheme.element(seed(family), families[family], key, length);
    lengths[family].count(length, step);
    return step > 0 ? set.insert(element) : set.delete(element);
  }

  @Override
  long segmentBits() {
    return segmentBits;
  }

  @Override
  int probeAddress(int family, long[] key) {
    int words = 0;
    for (int length : lengths[family].longestFirst()) {
      int probe = set.query(scheme.element(seed(family), families[family], key, length));
      words += Probe.wordsRead(probe);
      if (Probe.passed(probe)) {
        return Probe.of(true, words);
      }
    }
    return Probe.of(false, words);
  }

  @Override
  List<ElementSet> sets() {
    return List.of(set);
  }

  /** That of the first family that has any lengths. */
  @Override
  double queriesPerSet() {
    return Arrays.stream(lengths)
        .mapToInt(family -> family.longestFirst().length)
        .filter(count -> count > 0)
        .findFirst()
        .orElse(0);
  }

  @Override
  public long digest() {
    long hash = super.digest();
    for (Lengths family : lengths) {
      hash = Hashing.combine(hash, Arrays.hashCode(family.longestFirst()));
    }
    return hash;
  }
}
