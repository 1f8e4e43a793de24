package io.bloomgate.filters.internal.pipelined;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Tuple space search over whole rules, with a pipelined filter in front of each tuple's hash table.
 * A tuple is a mask and the nesting levels of two port ranges. It is built once, and counts what
 * each stage does, so it serves one thread.
 */
public final class TupleSpace {
  /** The answer for a key that matches no rule. */
  public static final int NO_RULE = -1;

  /** Values from {@code first} to {@code last}, both included. */
  public record Range(int first, int last) {
    boolean contains(long value) {
      return first <= value && value <= last;
    }
  }

  /** A pattern that leaves the two ranged fields free, and a range for each. */
  public record Rule(Pattern pattern, Range source, Range destination) {}

  private record Shape(Mask mask, int sourceLevel, int destinationLevel) {}

  private record Digest(long high, long low) {}

  private record Tuple(
      Shape shape,
      Map<Digest, List<Integer>> rules,
      PipelinedBloomFilter filter,
      StageCounts counts) {}

  private final List<Rule> rules;
  private final BitField sourceField;
  private final BitField destinationField;
  private final RangeLevels sources;
  private final RangeLevels destinations;
  private final List<Tuple> tuples = new ArrayList<>();

  /** Indexes rules, of which the first that matches wins. */
  public TupleSpace(
      List<Rule> rules, BitField source, BitField destination, Stages stages, long seed) {
    this.rules = List.copyOf(rules);
    sourceField = source;
    destinationField = destination;
    sources = new RangeLevels(rules.stream().map(Rule::source).toList());
    destinations = new RangeLevels(rules.stream().map(Rule::destination).toList());
    Map<Shape, Map<Digest, List<Integer>>> tables = new LinkedHashMap<>();
    for (int index = 0; index < rules.size(); index++) {
      Rule rule = rules.get(index);
      Mask mask = rule.pattern.mask();
      Shape shape =
          new Shape(mask, sources.levelOf(rule.source), destinations.levelOf(rule.destination));
      Digest digest =
          digest(
              mask, rule.pattern.toKey(mask.length()), rule.source.first, rule.destination.first);
      tables
          .computeIfAbsent(shape, unused -> new HashMap<>())
          .computeIfAbsent(digest, unused -> new ArrayList<>())
          .add(index);
    }
    tables.forEach(
        (shape, table) -> {
          PipelinedBloomFilter filter = new PipelinedBloomFilter(table.size(), stages, seed);
          table.keySet().forEach(digest -> filter.add(digest.high, digest.low, 0));
          tuples.add(new Tuple(shape, table, filter, new StageCounts(stages)));
        });
  }

  /** A tuple's key in 128 bits. A longer one is folded, so a hit is checked against its rule. */
  private static Digest digest(Mask mask, long[] key, int sourceRange, int destinationRange) {
    long high = mask.length() > 0 ? key[0] & mask.word(0) : 0;
    long low = mask.length() > 1 ? key[1] & mask.word(1) : 0;
    for (int word = 2; word < mask.length(); word++) {
      low = Hashing.combine(low, key[word] & mask.word(word));
    }
    return new Digest(high ^ ((long) sourceRange << 16) ^ destinationRange, low);
  }

  /** The index of the first rule that matches, or {@link #NO_RULE}. It asks every filter. */
  public int search(long[] key) {
    int source = (int) sourceField.get(key);
    int destination = (int) destinationField.get(key);
    int[] sourceRanges = sources.rangesOf(source);
    int[] destinationRanges = destinations.rangesOf(destination);
    int best = NO_RULE;
    for (Tuple tuple : tuples) {
      Digest digest =
          digest(
              tuple.shape.mask,
              key,
              sourceRanges[tuple.shape.sourceLevel],
              destinationRanges[tuple.shape.destinationLevel]);
      if (tuple.counts.probe(tuple.filter, digest.high, digest.low)) {
        for (int index : tuple.rules.getOrDefault(digest, List.of())) {
          Rule rule = rules.get(index);
          if ((best == NO_RULE || index < best)
              && rule.pattern.matches(key)
              && rule.source.contains(source)
              && rule.destination.contains(destination)) {
            best = index;
          }
        }
      }
    }
    return best;
  }

  public int tuples() {
    return tuples.size();
  }

  /** The counts of each tuple's filter, from the tuple with most keys down. */
  public List<StageCounts> counts() {
    return tuples.stream()
        .sorted(Comparator.comparingInt(tuple -> -tuple.rules.size()))
        .map(Tuple::counts)
        .toList();
  }

  /** The bits of all filters. */
  public long onChipBits() {
    return tuples.stream().mapToLong(tuple -> tuple.filter.bits()).sum();
  }

  /** The hash tables read so far. */
  public long offChipAccesses() {
    return tuples.stream().mapToLong(tuple -> tuple.counts.passed()).sum();
  }
}
