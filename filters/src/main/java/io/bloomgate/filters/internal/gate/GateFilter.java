package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterRow;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.internal.FaultTarget;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.image.BloomImage;
import io.bloomgate.filters.internal.gate.image.GateImage;
import io.bloomgate.filters.internal.gate.image.Program;
import io.bloomgate.filters.internal.gate.planner.ClassPlanner;
import io.bloomgate.filters.internal.gate.planner.MemoryKind;
import io.bloomgate.filters.internal.gate.planner.Plan;
import io.bloomgate.filters.internal.gate.planner.RuleTable;
import io.bloomgate.filters.internal.gate.planner.ShapeHistogram;
import io.bloomgate.filters.internal.gate.shape.Lanes;
import io.bloomgate.filters.internal.gate.shape.MaskClass;
import io.bloomgate.filters.internal.gate.shape.Shape;
import io.bloomgate.filters.internal.gate.shape.Traits;
import io.bloomgate.filters.internal.gate.store.BloomStore;
import io.bloomgate.filters.internal.gate.store.HashStore;
import io.bloomgate.filters.internal.gate.store.RibbonStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A filter for rules of any shape, which fits itself to the rules that it holds.
 *
 * <p>Each rule is held under a {@link MaskClass} whose mask is part of its own, as the hash of its
 * value under that mask. A probe hashes the key under every class's mask and looks for the result.
 * A key that matches a rule agrees with it under any part of its mask, so it is always found: that
 * is all that correctness rests on. Which classes there are is the {@link ClassPlanner}'s choice.
 *
 * <p>With thousands of /24s and /23s and one /27, the classes are /24 and /23, and the /27 is held
 * as the /24 around it. That passes the rest of that /24, but fewer keys than a third class would
 * by chance.
 *
 * <p>A probe reads one {@link GateImage}, and takes no lock. The writer changes an image only in
 * ways that keep every held rule in it, and otherwise builds another beside it and switches. An
 * image that has been replaced misses only the rules added since, which its probes began before.
 */
public final class GateFilter implements Filter, FaultTarget {
  public static final FilterType TYPE =
      new FilterType(
          "gate",
          "weighted Bloom words that fit themselves to the rules' masks, with exact deletes",
          "",
          GateFilter::new);

  /** The misses, per rule held, that one rule lets in when it is widened for lack of room. */
  private static final double EXCESS_OF_WIDENING = 0.25;

  private static final int PLAN_WORD_BITS = 32;

  /** A plan that passes so many misses beside its widened rules cannot hold their masks. */
  private static final double SATURATED_RATE = 0.5;

  private final FilterSettings settings;
  private final Operations updates = new Operations();
  private final Traits traits;
  private final Lanes lanes;
  private final RuleTable table;
  private final ReplanPolicy replanPolicy;
  private final long seed;
  private final long[] scratchKey;

  private Plan plan;
  private HashStore store;
  private long[] written = new long[0];
  private Program program;
  private int compiledVersion;
  private double leak;
  private int rules;
  private int widenedRules;
  private long rebuilds = -1;

  private volatile GateImage image;

  private GateFilter(FilterSettings settings, KeyLayout layout) {
    if (layout.words() < 1 || layout.words() > Program.MOST_KEY_WORDS) {
      throw new IllegalArgumentException(
          "gate takes keys of 1 to " + Program.MOST_KEY_WORDS + " words, not " + layout.words());
    }
    this.settings = settings;
    traits = new Traits(layout);
    lanes = Lanes.of(layout);
    table = new RuleTable(settings.capacity());
    replanPolicy = new ReplanPolicy(settings.capacity());
    seed = Hashing.combine(0, settings.seed());
    scratchKey = new long[layout.words()];
    rebuild();
  }

  @Override
  public int probe(long[] key) {
    return image.probe(key, null);
  }

  @Override
  public int probe(long[] key, Operations counted) {
    return image.probe(key, counted);
  }

  @Override
  public void probeAll(long[][] keys, int count, int[] probes) {
    image.probeAll(keys, count, probes);
  }

  @Override
  public void add(Pattern rule) {
    int place = table.add(rule);
    rules++;
    if (place != RuleTable.ABSENT) {
      hold(rule, place);
    }
    endChange();
  }

  @Override
  public void addAll(List<Pattern> added) {
    if (added.size() <= rules) {
      added.forEach(this::add);
      return;
    }
    added.forEach(table::add);
    rules += added.size();
    rebuild();
  }

  private void hold(Pattern rule, int place) {
    Shape shape = traits.shapeOf(rule, plan.folding);
    int slot = plan.choose(shape);
    table.setTag(place, slot);
    plan.hold(slot);
    compile();
    if (insert(rule, slot)) {
      replanPolicy.addExcess(1.0 / table.size());
    }
    MaskClass chosen = plan.at(slot);
    if (chosen == null) {
      replanPolicy.addExcess(shape.equals(Shape.ANY) ? 0 : 1);
    } else if (!chosen.span().contains(shape)) {
      // The fewer bits a rule keeps, the more it passes; headers have about two per byte.
      replanPolicy.addExcess(
          EXCESS_OF_WIDENING / table.size() + Math.scalb(1.0, -chosen.shape().bits() / 4));
    }
  }

  @Override
  public void remove(Pattern rule) {
    int slot = table.remove(rule);
    rules--;
    if (slot == RuleTable.ABSENT) {
      return;
    }
    widenedRules -= isWidened(rule, slot) ? 1 : 0;
    if (slot != Plan.OPEN_SLOT) {
      long[] key = keyOf(rule);
      long anchorHash = program.anchorHash(slot, key);
      store.remove(anchorHash, program.classHash(slot, key, anchorHash), program.hashes(slot));
    }
    plan.release(slot);
    compile();
    endChange();
  }

  /** Tells whether the rule landed in crowded memory. */
  private boolean insert(Pattern rule, int slot) {
    widenedRules += isWidened(rule, slot) ? 1 : 0;
    if (slot == Plan.OPEN_SLOT) {
      return false;
    }
    long[] key = keyOf(rule);
    long anchorHash = program.anchorHash(slot, key);
    return store.add(anchorHash, program.classHash(slot, key, anchorHash), program.hashes(slot));
  }

  private boolean isWidened(Pattern rule, int slot) {
    return !(slot == Plan.OPEN_SLOT ? Shape.ANY : plan.at(slot).shape()).mask().equals(rule.mask());
  }

  private long[] keyOf(Pattern rule) {
    for (int word = 0; word < scratchKey.length; word++) {
      scratchKey[word] = rule.value(word);
    }
    return scratchKey;
  }

  private void compile() {
    if (program == null || compiledVersion != plan.version()) {
      program = new Program(plan.bySlot(), plan.bits(), traits, seed);
      updates.write(plan.bits(), PLAN_WORD_BITS, Math.ceilDiv(plan.bits(), PLAN_WORD_BITS));
      compiledVersion = plan.version();
    }
  }

  private void endChange() {
    publish();
    if (replanPolicy.isDue(rules, plan, store)) {
      rebuild();
    }
  }

  private void rebuild() {
    ShapeHistogram histogram = new ShapeHistogram(table, traits, lanes);
    ClassPlanner.Result result = new ClassPlanner(settings, traits, lanes, histogram, rules).plan();
    plan = result.plan();
    leak = result.leak();
    store =
        plan.memoryKind == MemoryKind.BLOOM
            ? new BloomStore(plan.blocks, plan.twoWords)
            : new RibbonStore(settings.bits(), plan.blocks);
    program = null;
    compile();
    widenedRules = 0;
    for (int place = 0; place < table.slots(); place++) {
      if (table.rule(place) != null) {
        ShapeHistogram.Bin bin = histogram.binOf(place);
        int slot = bin == null ? Plan.OPEN_SLOT : bin.slot;
        table.setTag(place, slot);
        plan.hold(slot);
        insert(table.rule(place), slot);
      }
    }
    publish();
    replanPolicy.planned(rules, histogram, result);
    rebuilds++;
  }

  private void publish() {
    GateImage stored = store.image(plan, program);
    GateImage current = plan.isOpen() ? GateImage.OPEN : stored;
    if (current != image) {
      image = current;
    }
    countWrites(store.memory());
  }

  /**
   * A key's Bloom words change in place. Any other memory is new, and its changed words are
   * written.
   */
  private void countWrites(long[] memory) {
    int words =
        memory != written || plan.memoryKind != MemoryKind.BLOOM ? 0 : plan.twoWords ? 2 : 1;
    for (int at = 0; memory != written && at < memory.length; at += BloomImage.LONGS_PER_WORD) {
      int end = Math.min(memory.length, at + BloomImage.LONGS_PER_WORD);
      words += end <= written.length && Arrays.equals(memory, at, end, written, at, end) ? 0 : 1;
    }
    updates.write((long) memory.length * Long.SIZE, Probe.WORD_BITS, words);
    written = memory;
  }

  @Override
  public Operations updates() {
    return updates.copy();
  }

  @Override
  public FilterImage image() {
    List<FilterImage.Memory> memories = new ArrayList<>(List.of(plan.toMemory()));
    memories.addAll(store.image(plan, program).memories());
    return new FilterImage(memories);
  }

  @Override
  public int designVersion() {
    return 2;
  }

  @Override
  public FilterStatistics statistics() {
    double chance = image == GateImage.OPEN ? 1 : store.chance(plan);
    double rate = widenedRules == 0 ? chance : leak + (1 - leak) * chance;
    return new FilterStatistics(
        image().bits(),
        table.bytes() + store.shadowBytes() + plan.shadowBytes(),
        rules,
        widenedRules,
        store.fill(),
        rebuilds,
        rate,
        settings.isSaturatedBy(rules) || (widenedRules > 0 && rate > SATURATED_RATE));
  }

  @Override
  public List<FilterRow> picture() {
    String name = plan.memoryKind == MemoryKind.BLOOM ? "Bloom words" : "ribbon blocks";
    return List.of(FilterRow.ofBits(name, store.memory()));
  }

  @Override
  public List<long[]> memoryArrays() {
    return image.memoryArrays();
  }

  @Override
  public long digest() {
    return image.digest();
  }
}
