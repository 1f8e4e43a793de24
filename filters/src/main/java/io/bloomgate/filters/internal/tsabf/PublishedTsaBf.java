package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.FaultTarget;
import io.bloomgate.filters.internal.Hashing;
import java.util.List;

/**
 * TSA-BF as published, faults included. It inserts a rule only if it does not seem to be there,
 * never hears of deletes, forgets all but the last N rules, and takes a prefix shorter than the
 * lead for one of the lead's length. The paper knows only IP: other rules are ignored, and other
 * packets pass.
 *
 * <p>Half of the budget is the warm-up buffers, which the paper leaves out of its count.
 */
public final class PublishedTsaBf implements Filter, FaultTarget, AccessCounts {
  private final int capacity;
  private final long seed;
  private final int keyWords;
  private final AddressFamily[] families;
  private final SegmentedAgingFilter codewords;

  // An SA-BF of one segment, updated once per turn of the other's cyclic pointer.
  private volatile PredictBuffer predict;
  private PredictBuffer warmUpPredict;

  private int rules;
  private long writes;

  public PublishedTsaBf(FilterSettings settings, KeyLayout layout) {
    capacity = settings.capacity();
    seed = Hashing.mix(settings.seed());
    keyWords = layout.words();
    families = AddressFamily.of(layout);
    long half = Math.max(settings.bits(), 2L * Probe.WORD_BITS) / 2;
    predict = PredictBuffer.within(half, families);
    warmUpPredict = predict.emptied();
    codewords = new SegmentedAgingFilter(half - predict.bits(), capacity);
  }

  @Override
  public void add(Pattern rule) {
    rules++;
    int family = AddressFamily.ofRule(families, rule);
    if (family == AddressFamily.NONE) {
      return;
    }
    AddressFamily addresses = families[family];
    long[] key = rule.toKey(keyWords);
    int length = Math.max(addresses.leadBits(), addresses.prefixLength(rule.mask()));
    int row = predict.row(family, addresses.lead(key));
    long anchor = addresses.anchor(seed, key);
    long codeword = addresses.codeword(seed, key, length);
    if (predict.nextLength(family, row, length) == length
        && codewords.active().contains(anchor, codeword)) {
      return;
    }
    predict.set(family, row, length);
    warmUpPredict.set(family, row, length);
    long updates = codewords.updates();
    codewords.insert(anchor, codeword);
    int segments = codewords.active().count();
    writes += 2L * (segments + 1);
    if (codewords.updates() > updates && codewords.updates() % segments == 0) {
      predict = warmUpPredict;
      warmUpPredict = predict.emptied();
    }
  }

  @Override
  public void remove(Pattern rule) {
    rules--;
  }

  @Override
  public int probe(long[] key) {
    int family = AddressFamily.ofKey(families, key);
    return family == AddressFamily.NONE
        ? Probe.of(true, 0)
        : predict.probe(family, seed, key, codewords.active());
  }

  /** As in the paper's Fig. 13: every segment is read whole words at a time, for every length. */
  @Override
  public int probe(long[] key, Operations counted) {
    int family = AddressFamily.ofKey(families, key);
    if (family != AddressFamily.NONE) {
      AddressFamily addresses = families[family];
      Segments active = codewords.active();
      int lengths = predict.candidates(family, predict.row(family, addresses.lead(key)));
      counted.read(predict.bits(), addresses.lengths());
      counted.read(active.segmentBits(), Probe.WORD_BITS, lengths == 0 ? 0 : active.count());
      for (int i = 0; i < lengths * active.count(); i++) {
        counted.hash(addresses.width() + 1, Integer.numberOfTrailingZeros(Probe.WORD_BITS));
        counted.select(1, Probe.WORD_BITS);
      }
    }
    return probe(key);
  }

  /** Each word is read and written back, and an update clears a warm-up segment. */
  @Override
  public Operations updates() {
    long bits = codewords.active().segmentBits();
    Operations done = new Operations();
    done.read(bits, Probe.WORD_BITS, writes);
    done.write(bits, Probe.WORD_BITS, writes + codewords.updates() * bits / Probe.WORD_BITS);
    return done;
  }

  @Override
  public int wordsPerAccess() {
    return codewords.active().count();
  }

  @Override
  public long writes() {
    return writes;
  }

  @Override
  public FilterStatistics statistics() {
    Segments active = codewords.active();
    return new FilterStatistics(
        2 * (active.bits() + predict.bits()),
        0,
        rules,
        0,
        active.fill(),
        codewords.updates(),
        Equations.anyOf(active.predictedRate(), predict.meanCandidates()),
        rules > capacity);
  }

  @Override
  public List<long[]> memoryArrays() {
    return codewords.active().memoryArrays();
  }

  @Override
  public long digest() {
    return predict.digest(codewords.active().digest(seed));
  }
}
