package io.bloomgate.filters.internal.rivals;

import static io.bloomgate.filters.SampleRules.IPV4;
import static io.bloomgate.filters.SampleRules.IPV4_TYPE;
import static io.bloomgate.filters.SampleRules.rule;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.filters.SampleRules;
import io.bloomgate.filters.SampleRules.Shape;
import java.math.BigInteger;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RivalsTest {
  private static final int RULES = 500;

  private final SampleRules rules = new SampleRules(5);

  private static Filter roomy(String name) {
    return Filters.create(new FilterSettings(name, 2_000L * RULES, RULES, 1), SampleRules.LAYOUT);
  }

  static Stream<ElementSet> sets() {
    long bits = 16 * RULES;
    return Stream.of(
        new StandardBloom(bits, 3 * RULES),
        new CountingBloom(4 * bits, 3 * RULES),
        new SegmentedAging(bits, RULES),
        new DoubleBuffering(bits, RULES),
        new TwoActive(bits, RULES),
        new ForgetfulBloom(bits, RULES));
  }

  @ParameterizedTest
  @MethodSource("sets")
  void setPassesWhatItsModelPredicts(ElementSet set) {
    SplittableRandom random = new SplittableRandom(1);
    random.longs(3 * RULES + RULES / 3).forEach(set::insert);

    long passed = random.longs(100_000).filter(key -> Probe.passed(set.query(key))).count();

    assertThat(passed / 100_000.0).isCloseTo(set.predictedRate(), withinPercentage(15));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "counting",
        "sa-bf",
        "double-buffering",
        "two-active",
        "forgetful",
        "pbf",
        "dbf",
        "crc"
      })
  void keepsTheNewestRulesAndForgetsTheOld(String name) {
    for (Shape shape : List.of(Shape.IPV4_PREFIX, Shape.IPV6_PREFIX)) {
      Filter filter = roomy(name);
      List<Pattern> history = rules.next(shape, 5 * RULES);
      for (int i = 0; i < history.size(); i++) {
        if (i >= RULES) {
          filter.remove(history.get(i - RULES));
        }
        filter.add(history.get(i));
        Pattern oldest = history.get(Math.max(0, i - RULES + 1));
        assertThat(filter.mightMatch(rules.keyIn(oldest))).as("rule %d", i).isTrue();
      }

      assertThat(history.subList(0, RULES).stream().map(rules::keyIn).filter(filter::mightMatch))
          .hasSizeLessThan(RULES / 20);
    }
  }

  @Test
  void expansionWorksForHostsAndDrownsInOneShortPrefix() {
    Filter filter = roomy("expansion");
    Pattern small = rule(IPV4_TYPE).prefix(IPV4, 0, 0x0a000000L, 28).build();
    filter.add(small);
    assertThat(rules.falsePositiveRate(filter, List.of(small), Shape.IPV4_PREFIX, 500)).isZero();

    filter.add(rule(IPV4_TYPE).prefix(IPV4, 0, 0x0b000000L, 8).build());

    assertThat(filter.statistics().fill()).isEqualTo(1);
  }

  @Test
  void paddedPrefixesCollideWhereTaggedOnesDoNot() {
    Pattern narrow = rule(IPV4_TYPE).prefix(IPV4, 0, 0x0a000000L, 24).build();
    long[] sameFirstByte = rules.keyIn(rule(IPV4_TYPE).exact(IPV4, 0x0affffffL).build());
    Filter padded = roomy("dbf");
    Filter tagged = roomy("sa-bf");
    padded.add(narrow);
    tagged.add(narrow);

    assertThat(padded.mightMatch(sameFirstByte)).isTrue();
    assertThat(tagged.mightMatch(sameFirstByte)).isFalse();
  }

  @Test
  void crcIsTheRemainderOfLongDivision() {
    SplittableRandom random = new SplittableRandom(2);
    for (int length = 1; length <= 128; length++) {
      long first = random.nextLong();
      long second = random.nextLong();
      BigInteger rest = new BigInteger("%016x%016x".formatted(first, second), 16);
      rest = rest.shiftRight(128 - length).shiftLeft(32);
      while (rest.bitLength() > 32) {
        rest = rest.xor(BigInteger.valueOf(0x104c11db7L).shiftLeft(rest.bitLength() - 33));
      }
      assertThat(PrefixScheme.crc(first, second, length)).isEqualTo(rest.intValue());
    }
  }
}
