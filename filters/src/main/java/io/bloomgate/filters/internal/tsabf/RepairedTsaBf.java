package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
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
 * replacement is filled from the live rules, so one scratch segment does for the whole warm-up
 * buffer. The predict buffer is refilled likewise. {@link RulePreprocessor} gives codewords to the
 * rules that the paper has none for.
 *
 * <p>A probe reads one {@link Chip}. The writer only sets bits in a chip that it has published, and
 * anything else makes a new one, so a probe needs no lock and no second try.
 */
public final class RepairedTsaBf implements Filter, FaultTarget, AccessCounts {
  /**
   * Turns of the cyclic pointer in as many changes as there are rules. A popular rule is asked for
   * soon after its eviction, and passes until the next rotation; a second turn halves that wait.
   */
  private static final int TURNS_PER_TABLE = 2;

  /** All that a probe reads. */
  private static final class Chip {
    final Segments segments;
    final PredictBuffer predict;
    final Mask[][] masks;

    Chip(Segments segments, PredictBuffer predict, MaskList[] lists) {
      this.segments = segments;
      this.predict = predict;
      masks = new Mask[lists.length][];
      Arrays.setAll(masks, group -> lists[group].toArray());
    }
  }

  private final FilterSettings settings;
  private final int capacity;
  private final long bits;
  private final RulePreprocessor preprocessor;
  private final Map<Pattern, HeldRule> byPattern = new HashMap<>();
  private final List<HeldRule> live = new ArrayList<>();
  private volatile Chip chip;

  private MaskList[] lists;
  private int rules;
  private int cyclicPointer;
  private int sinceRotation;
  private int staleSegments;
  private long rotations;
  private long writes;

  public RepairedTsaBf(FilterSettings settings, KeyLayout layout) {
    this.settings = settings;
    capacity = settings.capacity();
    long budget = Math.max(settings.bits(), Probe.WORD_BITS);
    preprocessor = new RulePreprocessor(layout, budget, settings.seed());
    lists = preprocessor.newMaskLists();
    PredictBuffer predict = PredictBuffer.within(budget, preprocessor.families);
    long fixed = predict.bits() + preprocessor.maskListBits();
    long left = budget - fixed;
    // Equation 10 wants the active bits, which depend on how much the scratch segment takes.
    int count = Equations.MAX_SEGMENTS;
    while (count > Equations.bestSegments((double) left * count / (count + 1), capacity)) {
      count--;
    }
    Segments segments = new Segments(left / (count + 1) * count, count);
    bits = fixed + segments.bits() + segments.segmentBits();
    chip = new Chip(segments, predict, lists);
  }

  @Override
  public int probe(long[] key) {
    Chip now = chip;
    int family = AddressFamily.ofKey(preprocessor.families, key);
    int probe = Probe.of(false, 0);
    if (family == AddressFamily.NONE) {
      probe = probeMasks(now, preprocessor.foreign, key, 0);
    } else if (now.masks[family].length > 0) {
      long salt = preprocessor.salt(family, now.masks[family][0], key);
      probe = now.predict.probe(family, salt, key, now.segments);
    }
    return Probe.passed(probe)
        ? probe
        : probeMasks(now, preprocessor.general, key, Probe.wordsRead(probe));
  }

  private int probeMasks(Chip now, int group, long[] key, int wordsRead) {
    for (Mask mask : now.masks[group]) {
      long codeword = preprocessor.salt(group, mask, key);
      wordsRead += now.segments.count();
      if (now.segments.contains(codeword, codeword)) {
        return Probe.of(true, wordsRead);
      }
    }
    return Probe.of(false, wordsRead);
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
    Chip now = chip;
    preprocessor.encode(rule, list.take(rule.wanted), now.predict);
    fill(rule, now.segments, 0, now.segments.count(), now.predict);
    // Storing even the same chip again makes the new bits visible to every later probe.
    chip = list.size() == masksBefore ? now : new Chip(now.segments, now.predict, lists);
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
    Chip now = chip;
    if (lists[rule.group].release(rule.taken)) {
      chip = new Chip(now.segments, now.predict, lists);
    }
    staleSegments = now.segments.count();
    age();
  }

  /** The unit follows the live rules, so that a table which drains is forgotten as it goes. */
  private void age() {
    int count = chip.segments.count();
    int table = (int) Math.max(live.size(), bits / Probe.WORD_BITS);
    if (++sinceRotation < Equations.updatingUnit(table, TURNS_PER_TABLE * count)
        || staleSegments == 0) {
      return;
    }
    if (cyclicPointer == 0 && chooseMasksAnew()) {
      rebuild();
    } else {
      rotate();
    }
    cyclicPointer = (cyclicPointer + 1) % count;
  }

  /** Algorithm 1, with the live rules in place of the warm-up buffer. */
  private void rotate() {
    Segments segments = chip.segments.withEmpty(cyclicPointer);
    PredictBuffer predict = chip.predict.emptied();
    for (HeldRule rule : live) {
      fill(rule, segments, cyclicPointer, cyclicPointer + 1, predict);
    }
    chip = new Chip(segments, predict, lists);
    sinceRotation = 0;
    staleSegments--;
    rotations++;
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
   * Follows a change of masks. A chip would insert the new codewords, switch masks, and rotate
   * every segment; this reaches the same state in one step.
   */
  private void rebuild() {
    Segments segments = chip.segments.emptied();
    PredictBuffer predict = chip.predict.emptied();
    Arrays.stream(lists).forEach(MaskList::releaseAll);
    for (HeldRule rule : live) {
      Mask taken = lists[rule.group].take(rule.wanted);
      if (!taken.equals(rule.taken)) {
        preprocessor.encode(rule, taken, predict);
      }
      fill(rule, segments, 0, segments.count(), predict);
    }
    Arrays.stream(lists).forEach(MaskList::dropUnused);
    chip = new Chip(segments, predict, lists);
    sinceRotation = 0;
    staleSegments = 0;
    rotations += segments.count();
  }

  private void fill(HeldRule rule, Segments segments, int from, int to, PredictBuffer predict) {
    long[] codewords = rule.codewords;
    for (int at = 0; at < codewords.length; at += HeldRule.STRIDE) {
      for (int segment = from; segment < to; segment++) {
        segments.set(segment, codewords[at], codewords[at + 1]);
      }
      writes += to - from;
      if (rule.group < preprocessor.general) {
        predict.set(rule.group, (int) codewords[at + 2], preprocessor.heldLength(rule));
        writes++;
      }
    }
  }

  @Override
  public int wordsPerAccess() {
    return chip.segments.count();
  }

  @Override
  public long writes() {
    return writes;
  }

  @Override
  public FilterStatistics statistics() {
    Chip now = chip;
    long shadowBytes = 0;
    int widened = 0;
    long candidates = 0;
    int prefixes = 0;
    boolean open = false;
    for (HeldRule rule : live) {
      shadowBytes += rule.shadowBytes();
      widened += preprocessor.isWidened(rule) ? rule.copies : 0;
      open |= rule.group == preprocessor.general && rule.taken.equals(Shapes.EMPTY);
      if (rule.group < preprocessor.general) {
        candidates += now.predict.candidates(rule.group, (int) rule.codewords[2]);
        prefixes++;
      }
    }
    // Wn is that of packets which fall where the rules do.
    double asked = (double) candidates / Math.max(1, prefixes) + lists[preprocessor.general].size();
    return new FilterStatistics(
        bits,
        shadowBytes,
        rules,
        widened,
        now.segments.fill(),
        rotations,
        open ? 1 : Equations.anyOf(now.segments.predictedRate(), asked),
        settings.isSaturatedBy(live.size()));
  }

  @Override
  public List<FilterRow> picture() {
    Chip now = chip;
    List<FilterRow> rows = new ArrayList<>(now.segments.picture());
    rows.add(now.predict.picture());
    return rows;
  }

  @Override
  public List<long[]> memoryArrays() {
    return chip.segments.memoryArrays();
  }

  @Override
  public long digest() {
    Chip now = chip;
    long hash = now.predict.digest(now.segments.digest(preprocessor.seed));
    for (Mask[] masks : now.masks) {
      hash = Hashing.combine(hash, masks.length);
      for (Mask mask : masks) {
        hash = Hashing.combine(hash, mask.fingerprint());
      }
    }
    return hash;
  }
}
