package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.prefix.Lengths;
import java.util.List;
import java.util.stream.Stream;

/**
 * PBF (Dharmapurikar et al.) over SA-BF, as the paper measures it: a buffer of equal size for each
 * of IPv4's 25 lengths, all read at once. Other lengths share those buffers.
 */
final class ParallelBloom extends DestinationFilter {
  private static final int BUFFERS = 25;

  private final List<SegmentedAging> buffers;
  private final Lengths[] lengths;
  private final long segmentBits;

  ParallelBloom(FilterSettings settings, KeyLayout layout) {
    super(settings, layout);
    buffers =
        Stream.generate(() -> new SegmentedAging(settings.bits() / BUFFERS, settings.capacity()))
            .limit(BUFFERS)
            .toList();
    lengths = newLengths(true);
    segmentBits = buffers.getFirst().segmentBits();
  }

  @Override
  long change(int family, long[] key, int length, int step) {
    lengths[family].count(length, step);
    if (step < 0) {
      return 0;
    }
    SegmentedAging chosen = buffers.get(length % BUFFERS);
    buffers.stream().filter(buffer -> buffer != chosen).forEach(SegmentedAging::age);
    return chosen.insert(families[family].codeword(seed(family), key, length));
  }

  @Override
  long segmentBits() {
    return segmentBits;
  }

  @Override
  int probeAddress(int family, long[] key) {
    boolean found = false;
    int words = 0;
    for (int length : lengths[family].longestFirst()) {
      long codeword = families[family].codeword(seed(family), key, length);
      int probe = buffers.get(length % BUFFERS).query(codeword);
      found |= Probe.passed(probe);
      words += Probe.wordsRead(probe);
    }
    return Probe.of(found, words);
  }

  @Override
  List<SegmentedAging> sets() {
    return buffers;
  }

  @Override
  double queriesPerSet() {
    return 1;
  }
}
