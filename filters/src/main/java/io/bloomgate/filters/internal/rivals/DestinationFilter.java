package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.FaultTarget;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.prefix.Lengths;
import io.bloomgate.filters.internal.tsabf.AccessCounts;
import io.bloomgate.filters.internal.tsabf.AddressFamily;
import io.bloomgate.filters.internal.tsabf.Equations;
import io.bloomgate.filters.internal.tsabf.Segments;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;

/**
 * What the rivals share: they look at the destination prefix alone. A rule that has none opens the
 * filter, for as long as it is held, to every family of packets that it could match.
 */
abstract class DestinationFilter implements Filter, FaultTarget, AccessCounts {
  private static final int LONGEST_USUAL = 64;
  private static final int NARROW_WORD = 32;

  final AddressFamily[] families;

  private final int capacity;
  private final long seed;
  private final int keyWords;

  /** Per family, and last for packets of neither: the rules that open it. */
  private final AtomicIntegerArray openers;

  private int rules;
  private int widened;
  private long writes;

  DestinationFilter(FilterSettings settings, KeyLayout layout) {
    families = AddressFamily.of(layout);
    capacity = settings.capacity();
    seed = Hashing.mix(settings.seed());
    keyWords = layout.words();
    openers = new AtomicIntegerArray(families.length + 1);
  }

  /** Inserts (1) or deletes (-1) a prefix, and tells how many memory words that wrote to. */
  abstract long change(int family, long[] key, int length, int step);

  abstract int probeAddress(int family, long[] key);

  abstract List<? extends ElementSet> sets();

  /** The size of each memory that a probe reads. */
  abstract long segmentBits();

  /** How many elements an address is asked for as, in each of the sets. */
  abstract double queriesPerSet();

  /**
   * Each family's prefix lengths, for no rules yet.
   *
   * @param blind whether 8 to 32, or 16 to 64, are tried even with no rule of that length
   */
  final Lengths[] newLengths(boolean blind) {
    Lengths[] lengths = new Lengths[families.length];
    for (int i = 0; i < lengths.length; i++) {
      lengths[i] = new Lengths(families[i].width());
      if (blind) {
        int longest = Math.min(families[i].width(), LONGEST_USUAL);
        IntStream.rangeClosed(families[i].leadBits(), longest).forEach(lengths[i]::add);
      }
    }
    return lengths;
  }

  final long seed(int family) {
    return seed + family;
  }

  @Override
  public final void add(Pattern rule) {
    count(rule, 1);
  }

  @Override
  public final void remove(Pattern rule) {
    count(rule, -1);
  }

  private void count(Pattern rule, int step) {
    rules += step;
    int family = AddressFamily.ofRule(families, rule);
    int length = family == AddressFamily.NONE ? 0 : families[family].prefixLength(rule.mask());
    if (family == AddressFamily.NONE || !families[family].isPlainPrefix(rule)) {
      widened += step;
    }
    if (length > 0) {
      writes += change(family, rule.toKey(keyWords), length, step);
    }
    // Adding even 0 is a volatile store, which shows the change to every later probe.
    for (int i = 0; i < families.length; i++) {
      openers.addAndGet(i, length == 0 && families[i].keys().overlaps(rule) ? step : 0);
    }
    openers.addAndGet(families.length, family == AddressFamily.NONE ? step : 0);
  }

  @Override
  public final int probe(long[] key) {
    int family = AddressFamily.ofKey(families, key);
    if (family == AddressFamily.NONE) {
      return Probe.of(openers.get(families.length) > 0, 0);
    }
    return openers.get(family) > 0 ? Probe.of(true, 0) : probeAddress(family, key);
  }

  /** A chip hashes the address once for each segment that it reads, and needs one bit of each. */
  @Override
  public final int probe(long[] key, Operations counted) {
    int probe = probe(key);
    int reads = Probe.wordsRead(probe);
    if (reads > 0) {
      int addressBits = families[AddressFamily.ofKey(families, key)].width();
      int indexBits = Long.SIZE - Long.numberOfLeadingZeros(segmentBits());
      counted.add(Operation.HASH, reads);
      counted.add(Operation.H3_TERM, (long) reads * addressBits * indexBits);
      counted.read(segmentBits(), NARROW_WORD, reads);
      counted.select(reads, NARROW_WORD);
    }
    return probe;
  }

  /** Each bit or counter is read and written back, and aging clears a segment or more. */
  @Override
  public final Operations updates() {
    long cleared = sets().stream().mapToLong(ElementSet::updates).sum() * segmentBits();
    Operations done = new Operations();
    done.read(segmentBits(), NARROW_WORD, writes);
    done.write(segmentBits(), NARROW_WORD, writes + cleared / NARROW_WORD);
    return done;
  }

  @Override
  public final long writes() {
    return writes;
  }

  @Override
  public final int wordsPerAccess() {
    return sets().getFirst().buffers().getFirst().count();
  }

  @Override
  public final FilterStatistics statistics() {
    double stopped = 1;
    for (int i = 0; i < families.length; i++) {
      stopped *= openers.get(i) > 0 ? 0 : 1;
    }
    for (ElementSet set : sets()) {
      stopped *= 1 - Equations.anyOf(set.predictedRate(), queriesPerSet());
    }
    return new FilterStatistics(
        sets().stream().mapToLong(ElementSet::bits).sum(),
        0,
        rules,
        widened,
        buffers().stream().mapToDouble(Segments::fill).average().orElse(0),
        sets().getFirst().updates(),
        1 - stopped,
        rules > capacity);
  }

  private List<Segments> buffers() {
    return sets().stream().flatMap(set -> set.buffers().stream()).toList();
  }

  @Override
  public List<long[]> memoryArrays() {
    return buffers().stream().flatMap(buffer -> buffer.memoryArrays().stream()).toList();
  }

  @Override
  public long digest() {
    long hash = seed;
    for (Segments buffer : buffers()) {
      hash = buffer.digest(hash);
    }
    for (int i = 0; i < openers.length(); i++) {
      hash = Hashing.combine(hash, Integer.signum(openers.get(i)));
    }
    return hash;
  }
}
