package io.bloomgate.filters.internal.gate;

import static io.bloomgate.filters.SampleRules.IPV4;
import static io.bloomgate.filters.SampleRules.IPV4_TYPE;
import static io.bloomgate.filters.SampleRules.PORT;
import static io.bloomgate.filters.SampleRules.rule;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.SampleRules;
import io.bloomgate.filters.SampleRules.Shape;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class GateFilterTest {
  private final SampleRules rules = new SampleRules(7);

  private static Filter holding(List<Pattern> held, long bits) {
    Filter filter =
        Filters.create(new FilterSettings("gate", bits, held.size(), 1), SampleRules.LAYOUT);
    held.forEach(filter::add);
    return filter;
  }

  private static Pattern host(int number) {
    return rule(IPV4_TYPE).exact(IPV4, 10 << 24 | number).build();
  }

  private long passed(Filter filter, Stream<Pattern> sources) {
    return sources.filter(source -> filter.mightMatch(rules.keyIn(source))).count();
  }

  @Test
  void hostsOfOneSubnetSpreadOverAllWordsAndAreReadInOne() {
    Filter filter = holding(IntStream.range(0, 2_000).mapToObj(i -> host(i)).toList(), 16_000);

    assertThat(passed(filter, IntStream.range(2_000, 22_000).mapToObj(i -> host(i))))
        .isLessThan(20_000 * 4 / 100);
    assertThat(Probe.wordsRead(filter.probe(rules.keyIn(host(3_000))))).isOne();
  }

  @Test
  void predictsWhatPassesByChance() {
    Filter filter = holding(IntStream.range(0, 2_000).mapToObj(i -> host(i)).toList(), 16_000);

    assertThat(filter.statistics().widenedRules()).isZero();
    assertThat(passed(filter, IntStream.range(2_000, 42_000).mapToObj(i -> host(i))) / 40_000.0)
        .isCloseTo(filter.statistics().predictedFalsePositiveRate(), withinPercentage(10));
  }

  /**
   * It allows for misses beside the widened rules, and random prefixes have fewer than real ones.
   */
  @Test
  void itsGuessForWidenedRandomPrefixesErrsOnTheHighSide() {
    List<Pattern> held = rules.next(Shape.IPV4_PREFIX, 2_000);
    Filter filter = holding(held, 20_000);
    double predicted = filter.statistics().predictedFalsePositiveRate();

    assertThat(predicted).isLessThan(0.05);
    assertThat(rules.falsePositiveRate(filter, held, Shape.IPV4_PREFIX, 40_000))
        .isBetween(predicted / 2, predicted);
  }

  @Test
  void aControllersEntriesNeedNoWidening() {
    List<Pattern> held = rules.next(Shape.CACHE_ENTRY, 1_500);
    held.addAll(rules.next(Shape.TRANSIT_ENTRY, 500));
    Filter filter = holding(held, 32_000);

    assertThat(rules.falsePositiveRate(filter, held, Shape.CACHE_ENTRY, 20_000)).isLessThan(0.01);
    assertThat(rules.falsePositiveRate(filter, held, Shape.TRANSIT_ENTRY, 20_000)).isLessThan(0.01);
    assertThat(filter.statistics().shadowBytes()).isLessThan(16 * 2_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 32_000})
  void aDeleteLeavesNoTrace(int bits) {
    Filter filter = holding(IntStream.range(0, bits / 16).mapToObj(i -> host(i)).toList(), bits);
    long before = filter.digest();
    long rebuilds = filter.statistics().rotations();

    filter.add(host(60_000));
    assertThat(filter.digest()).isNotEqualTo(before);
    filter.remove(host(60_000));

    assertThat(filter.statistics().rotations()).isEqualTo(rebuilds);
    assertThat(filter.digest()).isEqualTo(before);
  }

  @Test
  void overfilledItSaysSoAndEmptiedItStopsEverything() {
    Filter filter = SampleRules.filter("gate", 100);
    List<Pattern> held = rules.next(Shape.IPV4_PREFIX, 20_000);
    held.addAll(Collections.nCopies(1_000, host(1)));
    held.forEach(filter::add);
    assertThat(filter.statistics().saturated()).isTrue();
    assertThat(filter.statistics().predictedFalsePositiveRate()).isGreaterThan(0.9);

    held.forEach(filter::remove);

    assertThat(passed(filter, held.stream())).isZero();
    assertThatIllegalArgumentException().isThrownBy(() -> filter.remove(host(1)));
  }

  @Test
  void followsATableThatTurnsIntoAnother() {
    List<Pattern> old = rules.next(Shape.IPV6_PREFIX, 2_000);
    List<Pattern> hosts = IntStream.range(0, 2_000).mapToObj(i -> host(i)).toList();
    Filter filter = holding(old, 32_000);
    for (int i = 0; i < 2_000; i++) {
      filter.remove(old.get(i));
      filter.add(hosts.get(i));
    }

    assertThat(passed(filter, IntStream.range(2_000, 22_000).mapToObj(i -> host(i))))
        .isLessThan(20_000 / 100);
  }

  @Test
  void wideRangesFoldIntoOneKeyThatStillStopsLowPorts() {
    List<Pattern> pieces = new ArrayList<>();
    for (int i = 0; i < 1_000; i++) {
      for (int length = 1; length <= 6; length++) {
        pieces.add(
            rule(IPV4_TYPE).exact(IPV4, i).prefix(PORT, 0, 0x10000 >> length, length).build());
      }
    }
    Filter filter = holding(pieces, 16_000);

    assertThat(passed(filter, pieces.stream())).isEqualTo(pieces.size());
    Stream<Pattern> lowPorts =
        IntStream.range(0, 1_000)
            .mapToObj(i -> rule(IPV4_TYPE).exact(IPV4, i).exact(PORT, i).build());
    assertThat(passed(filter, lowPorts)).isZero();
    assertThat(filter.statistics().predictedFalsePositiveRate()).isLessThan(0.01);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void rulesWithRandomHolesInTheirMasksAreFiltered(int addresses) {
    List<Pattern> all = withTwoHoles(3_000, addresses * Integer.SIZE);
    Filter filter = holding(all.subList(0, 1_000), 16_000);

    double measured = passed(filter, all.stream().skip(1_000)) / 2_000.0;

    assertThat(measured).isLessThan(0.05);
    assertThat(filter.statistics().predictedFalsePositiveRate()).isBetween(measured / 2, 0.1);
  }

  @Test
  void masksThatItCannotHoldSaturateIt() {
    List<Pattern> held = rules.next(Shape.ANY_BITS, 1_000);
    Filter filter = holding(held, 16_000);

    assertThat(passed(filter, rules.next(Shape.ANY_BITS, 1_000).stream())).isGreaterThan(500);
    assertThat(filter.statistics().predictedFalsePositiveRate()).isGreaterThan(0.5);
    assertThat(filter.statistics().saturated()).isTrue();
  }

  /** Rules on the last bits of the word that holds both IPv4 addresses. */
  private List<Pattern> withTwoHoles(int count, int bits) {
    SplittableRandom random = new SplittableRandom(1);
    List<Pattern> made = new ArrayList<>();
    while (made.size() < count) {
      long mask = -1L >>> -bits & ~(1L << random.nextInt(bits)) & ~(1L << random.nextInt(bits));
      made.add(Pattern.of(rules.keyIn(rule(IPV4_TYPE).build()), Mask.of(0xffffL << 48, mask)));
    }
    return made;
  }

  @Test
  void rulesOfOtherFamiliesCostIpPacketsNoRead() {
    Filter filter = holding(rules.next(Shape.NOT_IP, 500), 8_000);

    for (Pattern ip : rules.next(Shape.IPV4_PREFIX, 1_000)) {
      assertThat(filter.probe(rules.keyIn(ip))).isEqualTo(Probe.of(false, 0));
    }
  }

  @Test
  void aMatchAllOpensItOnlyWhileHeld() {
    Filter filter = holding(List.of(host(1), Pattern.ANY), 8_000);
    assertThat(filter.mightMatch(rules.keyIn(host(2)))).isTrue();
    assertThat(filter.statistics().predictedFalsePositiveRate()).isOne();

    filter.remove(Pattern.ANY);

    assertThat(filter.mightMatch(rules.keyIn(host(2)))).isFalse();
  }

  @ParameterizedTest
  @EnumSource(Shape.class)
  void aBatchGivesWhatSingleProbesDoAndReadsFewWords(Shape shape) {
    List<Pattern> held = rules.next(shape, 1_000);
    assertBatchAgrees(holding(held, 12_000), held, shape);
  }

  @Test
  void aBatchAgreesOnATableOfOneMask() {
    List<Pattern> held = IntStream.range(0, 1_000).mapToObj(i -> host(i)).toList();
    assertBatchAgrees(holding(held, 10_000), held, Shape.ANY_FIELDS);
  }

  private void assertBatchAgrees(Filter filter, List<Pattern> held, Shape others) {
    long[][] keys =
        Stream.concat(held.stream(), rules.next(others, 3_000).stream())
            .map(rules::keyIn)
            .toArray(long[][]::new);
    int[] probes = new int[keys.length];

    filter.probeAll(keys, keys.length, probes);

    assertThat(probes).isEqualTo(Stream.of(keys).mapToInt(filter::probe).toArray());
    int most = IntStream.of(probes).map(Probe::wordsRead).max().orElseThrow();
    assertThat(most).isLessThanOrEqualTo(24);
  }
}
