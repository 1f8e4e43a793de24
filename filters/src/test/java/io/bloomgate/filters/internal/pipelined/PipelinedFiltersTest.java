package io.bloomgate.filters.internal.pipelined;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.pipelined.TupleSpace.Range;
import io.bloomgate.filters.internal.pipelined.TupleSpace.Rule;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pipelined filter, its hashes, and tuple space search behind it. */
class PipelinedFiltersTest {
  private static final BitField SOURCE = new BitField(32, 16);
  private static final BitField DESTINATION = new BitField(48, 16);

  private final SplittableRandom random = new SplittableRandom(5);

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 8})
  void missesTakeTheFormulasPowerAndHitsTakeAll(int stageCount) {
    Stages stages = Stages.of(stageCount, 8);
    PipelinedBloomFilter filter = new PipelinedBloomFilter(5_000, stages, 1);
    long[] keys = random.longs(5_000).toArray();
    StageCounts hits = new StageCounts(stages);
    StageCounts misses = new StageCounts(stages);
    for (long key : keys) {
      filter.add(key, ~key, 128);
    }
    for (long key : keys) {
      hits.probe(filter, key, ~key);
    }
    random.longs(50_000).forEach(key -> misses.probe(filter, key, ~key));
    assertThat(hits.passed()).isEqualTo(keys.length);
    assertThat(hits.power()).isCloseTo(1, within(1e-9));
    assertThat(misses.power()).isCloseTo(stages.powerOnMisses(0.5), within(0.01));
    assertThat(misses.zerosPerKey()).isCloseTo(4, within(0.1));
  }

  @Test
  void hashesAreLinearButSpreadTheZeroKey() {
    H3 family = H3.of(8, 1);
    long one = random.nextLong();
    long other = random.nextLong();
    assertThat(family.hash(3, one, other) ^ family.hash(3, other, one) ^ family.hash(3, 0, 0))
        .isEqualTo(family.hash(3, one ^ other, one ^ other));
    assertThat(IntStream.range(0, 8).map(function -> family.hash(function, 0, 0)))
        .doesNotHaveDuplicates();
  }

  @Test
  void rangesThatOverlapWithoutNestingGetLevelsOfTheirOwn() {
    List<Range> ranges =
        List.of(new Range(0, 65_535), new Range(0, 1_023), new Range(1_024, 65_535));
    Range straddling = new Range(1_000, 1_100);
    RangeLevels levels =
        new RangeLevels(Stream.concat(ranges.stream(), Stream.of(straddling)).toList());
    assertThat(ranges.stream().map(levels::levelOf)).containsExactly(1, 2, 2);
    assertThat(levels.levelOf(straddling)).isEqualTo(3);
    assertThat(levels.rangesOf(1_101))
        .containsExactly(RangeLevels.OUTSIDE, 0, 1_024, RangeLevels.OUTSIDE);
  }

  @ParameterizedTest(name = "keys of {0} words")
  @ValueSource(ints = {2, 5})
  void tupleSpaceSearchAgreesWithALinearSearch(int words) {
    List<Rule> rules = Stream.generate(() -> rule(words)).limit(300).toList();
    TupleSpace space = new TupleSpace(rules, SOURCE, DESTINATION, Stages.of(4, 8), 1);
    int hits = 0;
    for (int i = 0; i < 3_000; i++) {
      long[] key = key(words);
      int expected =
          IntStream.range(0, rules.size())
              .filter(index -> matches(rules.get(index), key))
              .findFirst()
              .orElse(TupleSpace.NO_RULE);
      assertEquals(expected, space.search(key));
      hits += expected == TupleSpace.NO_RULE ? 0 : 1;
    }
    assertThat(hits).isBetween(100, 2_990);
    assertThat(space.offChipAccesses()).isLessThan(3_000L * space.tuples() / 10);
  }

  private static boolean matches(Rule rule, long[] key) {
    return rule.pattern().matches(key)
        && rule.source().contains(SOURCE.get(key))
        && rule.destination().contains(DESTINATION.get(key));
  }

  private Rule rule(int words) {
    long[] mask = new long[words];
    mask[words - 1] = -1L << random.nextInt(58, 61);
    return new Rule(Pattern.of(key(words), Mask.of(mask)), range(), range());
  }

  private Range range() {
    int first = random.nextInt(16);
    return new Range(first, random.nextInt(first, 16));
  }

  private long[] key(int words) {
    long[] key = random.longs(words).toArray();
    SOURCE.set(key, 0, random.nextInt(16));
    DESTINATION.set(key, 0, random.nextInt(16));
    return key;
  }
}
