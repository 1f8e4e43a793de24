package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.FaultTarget;
import io.bloomgate.filters.internal.Hashing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * TSA-BF, repaired so that it has no false negative: every segment holds every live rule, always.
 *
 * <p>Each add inserts. Adds and removes both advance the aging, and when a segment's turn comes its
 * words are worked out anew from the live rules. The old word and the new one both hold those, so a
 * chip overwrites them in place and needs no warm-up buffer. The predict buffer is refilled
 * likewise. {@link RulePreprocessor} gives codewords to the rules that the paper has none for.
 *
 * <p>A probe reads one {@link StagedLookup}. The writer only sets bits in one that it has
 * published, and anything else makes a new one, so a probe needs no lock and no second try.
 */
public final class RepairedTsaBf implements Filter, FaultTarget, AccessCounts {
  /**
   * Turns of the cyclic pointer in as many changes as there are rules. A popular rule is asked for
   * soon after its eviction, and passes until the next rotation; a second turn halves that wait.
   */
  private static final int TURNS_PER_TABLE = 2;

  private final FilterSettings settings;
  private final long bits;
  private final RulePreprocessor preprocessor;
  private final SegmentShape shape;
  private final PrefixHashes hashes;
  private final long[] key;
  private final Map<Pattern, HeldRule> byPattern = new HashMap<>();
  private final List<HeldRule> live = new ArrayList<>();
  private volatile StagedLookup lookup;
  private MaskList[] lists;
  private int rules;
  private int cyclicPointer;
  private int sinceRotation;
  private int staleSegments;
  private long rotations;
  private long bitsSet;
  private long segmentWrites;
  private long predictWrites;

  /** A filter whose segments have words of this many bits, a power of two. */
  public RepairedTsaBf(FilterSettings settings, KeyLayout layout, int wordBits) {
    this.settings = settings;
    long budget = Math.max(settings.bits(), Probe.WORD_BITS);
    preprocessor = new RulePreprocessor(layout, budget);
    lists = preprocessor.newMaskLists();
    LengthRows predict = LengthRows.within(budget, preprocessor.families);
    long fixed = new FilterImage(registers(predict, masks(), sieves())).bits();
    shape = SegmentShape.within(budget - fixed, settings.capacity(), wordBits);
    hashes = new PrefixHashes(shape, settings.seed(), layout.words());
    key = new long[layout.words()];
    long spare = Math.max(0, budget - fixed - shape.count() * shape.segmentBits());
    lookup = lookupOf(emptySegments(), predict.grownBy(spare));
    bits = image().bits();
  }

  @Override
  public int probe(long[] probed) {
    return lookup.probe(probed, null);
  }

  @Override
  public int probe(long[] probed, Operations counted) {
    return lookup.probe(probed, counted);
  }

  @Override
  public void add(Pattern pattern) {
    rules++;
    HeldRule rule = byPattern.get(pattern);
    if (rule != null) {
      rule.copies++;
      return;
    }
    rule = preprocessor.sort(pattern);
    byPattern.put(pattern, rule);
    rule.place = live.size();
    live.add(rule);
    MaskList list = lists[rule.group];
    int masksBefore = list.size();
    if (list.admit(rule.wanted)) {
      rebuild();
      return;
    }
    StagedLookup now = lookup;
    rule.taken = list.take(rule.wanted);
    segmentWrites += fillSegments(rule, now, 0, shape.count());
    predictWrites += fillPredict(rule, now.predict);
    boolean registersChanged = fillSieve(rule) || list.size() != masksBefore;
    // Storing even the same object again makes the new bits visible to every later probe.
    lookup = registersChanged ? lookupOf(now.segments, now.predict) : now;
    age();
  }

  @Override
  public void remove(Pattern pattern) {
    HeldRule rule = byPattern.get(pattern);
    if (rule == null) {
      throw new IllegalArgumentException("the filter does not hold " + pattern);
    }
    rules--;
    if (--rule.copies > 0) {
      return;
    }
    byPattern.remove(pattern);
    HeldRule last = live.removeLast();
    if (last != rule) {
      last.place = rule.place;
      live.set(last.place, last);
    }
    if (lists[rule.group].release(rule.taken)) {
      lookup = lookupOf(lookup.segments, lookup.predict);
    }
    staleSegments = shape.count();
    age();
  }

  /** The unit follows the live rules, so that a table which drains is forgotten as it goes. */
  private void age() {
    int table = (int) Math.max(live.size(), bits / Probe.WORD_BITS);
    if (++sinceRotation < Equations.updatingUnit(table, TURNS_PER_TABLE * shape.count())
        || staleSegments == 0) {
      return;
    }
    if (cyclicPointer == 0 && chooseMasksAnew()) {
      rebuild();
    } else {
      refill(cyclicPointer, cyclicPointer + 1);
      staleSegments--;
    }
    cyclicPointer = (cyclicPointer + 1) % shape.count();
  }

  /** Undoes merges whose cause has left the table, and tells whether any mask changed. */
  private boolean chooseMasksAnew() {
    MaskList[] chosen = preprocessor.newMaskLists();
    for (HeldRule rule : live) {
      chosen[rule.group].admit(rule.wanted);
    }
    for (int group = 0; group < lists.length; group++) {
      if (!chosen[group].hasSameMasks(lists[group])) {
        lists = chosen;
        return true;
      }
    }
    return false;
  }

  /**
   * Follows a change of masks. A chip would set the new bits, switch masks, and clear the old ones;
   * this reaches the same state in one step, and is charged for both passes.
   */
  private void rebuild() {
    Arrays.stream(lists).forEach(MaskList::releaseAll);
    live.forEach(rule -> rule.taken = lists[rule.group].take(rule.wanted));
    Arrays.stream(lists).forEach(MaskList::dropUnused);
    long before = segmentWrites;
    refill(0, shape.count());
    segmentWrites += segmentWrites - before;
    staleSegments = 0;
  }

  /** Algorithm 1, with the live rules in place of the warm-up buffer. */
  private void refill(int from, int to) {
    StagedLookup old = lookup;
    Arrays.stream(lists).forEach(MaskList::emptySieves);
    live.forEach(this::fillSieve);
    StagedLookup next = lookupOf(old.segments.clone(), old.predict.emptied());
    Arrays.setAll(next.segments, i -> i >= from && i < to ? emptySegment() : old.segments[i]);
    for (HeldRule rule : live) {
      fillSegments(rule, next, from, to);
      fillPredict(rule, next.predict);
    }
    lookup = next;
    for (int segment = from; segment < to; segment++) {
      segmentWrites += wordsThatDiffer(old.segments[segment], next.segments[segment]);
    }
    predictWrites += next.predict.wordsThatDifferFrom(old.predict);
    sinceRotation = 0;
    rotations += to - from;
  }

  private long wordsThatDiffer(long[] one, long[] other) {
    long words = 0;
    int last = -1;
    for (int i = 0; i < one.length; i++) {
      for (long changed = one[i] ^ other[i]; changed != 0; changed &= changed - 1) {
        int word = (i * Long.SIZE + Long.numberOfTrailingZeros(changed)) / shape.wordBits();
        words += word == last ? 0 : 1;
        last = word;
      }
    }
    return words;
  }

  /** Sets a rule's bits in some segments, and tells how many were clear. */
  private int fillSegments(HeldRule rule, StagedLookup target, int from, int to) {
    int changed = 0;
    for (int codeword = 0; codeword < preprocessor.codewords(rule); codeword++) {
      preprocessor.keyOf(rule, codeword, key);
      for (int segment = from; segment < to; segment++) {
        int at =
            rule.group < preprocessor.general
                ? target.positionOfPrefix(
                    segment, rule.group, rule.taken, key, preprocessor.heldLength(rule))
                : target.positionUnder(segment, rule.taken, key);
        changed += (int) (~target.segments[segment][at >>> 6] >>> at) & 1;
        target.segments[segment][at >>> 6] |= 1L << at;
      }
      bitsSet += to - from;
    }
    return changed;
  }

  /** Tells whether the rule's bit was clear. */
  private boolean fillSieve(HeldRule rule) {
    if (rule.group < preprocessor.general) {
      return false;
    }
    preprocessor.keyOf(rule, 0, key);
    return lists[rule.group].sift(rule.taken, key);
  }

  private int fillPredict(HeldRule rule, LengthRows predict) {
    int changed = 0;
    for (int i = 0; rule.group < preprocessor.general && i < preprocessor.codewords(rule); i++) {
      int row = predict.row(rule.group, preprocessor.firstLead(rule) + i);
      changed += predict.set(rule.group, row, preprocessor.heldLength(rule)) ? 1 : 0;
      bitsSet++;
    }
    return changed;
  }

  private long[] emptySegment() {
    return new long[(int) Math.ceilDiv(shape.segmentBits(), Long.SIZE)];
  }

  private long[][] emptySegments() {
    long[][] segments = new long[shape.count()][];
    Arrays.setAll(segments, i -> emptySegment());
    return segments;
  }

  private Mask[][] masks() {
    return Arrays.stream(lists).map(MaskList::toArray).toArray(Mask[][]::new);
  }

  private int[][] sieves() {
    return Arrays.stream(lists).map(MaskList::sieves).toArray(int[][]::new);
  }

  private StagedLookup lookupOf(long[][] segments, LengthRows predict) {
    return new StagedLookup(
        shape, hashes, preprocessor.families, segments, predict, masks(), sieves());
  }

  @Override
  public int wordsPerAccess() {
    return shape.count();
  }

  @Override
  public long writes() {
    return bitsSet;
  }

  /** The processor has a copy of the memories, so it reads none, and writes what changes. */
  @Override
  public Operations updates() {
    Operations done = new Operations();
    done.write(shape.segmentBits(), shape.wordBits(), segmentWrites);
    done.write(lookup.predict.memoryBits(), LengthRows.WORD_BITS, predictWrites);
    return done;
  }

  @Override
  public FilterImage image() {
    StagedLookup now = lookup;
    List<FilterImage.Memory> memories = registers(now.predict, now.masks, now.sieves);
    for (int i = 0; i < shape.count(); i++) {
      memories.add(
          new FilterImage.Memory("segment" + i, shape.wordBits(), shape.depth(), now.segments[i]));
    }
    return new FilterImage(memories);
  }

  /** All but the segments. */
  private List<FilterImage.Memory> registers(LengthRows predict, Mask[][] masks, int[][] sieves) {
    List<FilterImage.Memory> memories = new ArrayList<>(preprocessor.memories(masks, sieves));
    memories.addAll(predict.memories());
    return memories;
  }

  @Override
  public FilterStatistics statistics() {
    StagedLookup now = lookup;
    int widened = 0;
    long candidates = 0;
    int prefixes = 0;
    boolean open = false;
    for (HeldRule rule : live) {
      widened += preprocessor.isWidened(rule) ? rule.copies : 0;
      open |= rule.group == preprocessor.general && rule.taken.equals(Shapes.EMPTY);
      if (rule.group < preprocessor.general) {
        int row = now.predict.row(rule.group, preprocessor.firstLead(rule));
        candidates += now.predict.candidates(rule.group, row);
        prefixes++;
      }
    }
    double[] fills = Arrays.stream(now.segments).mapToDouble(this::fillOf).toArray();
    double ofOneCodeword = Arrays.stream(fills).reduce(1, (a, b) -> a * b);
    // Wn is that of packets which fall where the rules do.
    double asked = (double) candidates / Math.max(1, prefixes);
    for (int sieve : now.sieves[preprocessor.general]) {
      asked += (double) Integer.bitCount(sieve) / Sieves.BITS;
    }
    return new FilterStatistics(
        bits,
        (long) live.size() * HeldRule.SHADOW_BYTES + bits / Byte.SIZE,
        rules,
        widened,
        Arrays.stream(fills).average().orElseThrow(),
        rotations,
        open ? 1 : Equations.anyOf(ofOneCodeword, asked),
        settings.isSaturatedBy(live.size()));
  }

  private double fillOf(long[] segment) {
    return (double) Arrays.stream(segment).map(Long::bitCount).sum() / shape.segmentBits();
  }

  @Override
  public List<FilterRow> picture() {
    StagedLookup now = lookup;
    List<FilterRow> rows = new ArrayList<>();
    for (long[] segment : now.segments) {
      rows.add(FilterRow.ofBits("segment " + (rows.size() + 1), segment));
    }
    rows.add(now.predict.picture());
    return rows;
  }

  @Override
  public List<long[]> memoryArrays() {
    return List.of(lookup.segments);
  }

  @Override
  public long digest() {
    StagedLookup now = lookup;
    long hash = now.predict.digest(Hashing.combine(settings.seed(), shape.wordBits()));
    for (long[] segment : now.segments) {
      hash = Hashing.hash(hash, segment);
    }
    for (Mask[] masks : now.masks) {
      hash = Hashing.combine(hash, masks.length);
      for (Mask mask : masks) {
        hash = Hashing.combine(hash, mask.fingerprint());
      }
    }
    return Hashing.combine(hash, Arrays.deepHashCode(now.sieves));
  }

  @Override
  public int designVersion() {
    return 3;
  }
}
