package io.bloomgate.filters.internal.tsabf;

import static io.bloomgate.filters.SampleRules.IPV4;
import static io.bloomgate.filters.SampleRules.IPV4_TYPE;
import static io.bloomgate.filters.SampleRules.rule;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.SampleRules;
import io.bloomgate.filters.SampleRules.Shape;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TsaBfTest {
  private static final int TCAM = 2_000;

  private final SampleRules rules = new SampleRules(7);
  private final Filter repaired = SampleRules.filter("tsa-bf", TCAM);
  private final Filter published = SampleRules.filter("tsa-bf-paper", TCAM);
  private final Deque<Pattern> live = new ArrayDeque<>();

  private void add(Pattern rule) {
    repaired.add(rule);
    published.add(rule);
  }

  private void cache(Shape shape, int count) {
    for (Pattern rule : rules.next(shape, count)) {
      if (live.size() == TCAM) {
        repaired.remove(live.getFirst());
        published.remove(live.removeFirst());
      }
      add(rule);
      live.add(rule);
    }
  }

  private long lost(Filter filter, Iterable<Pattern> installed) {
    long lost = 0;
    for (Pattern rule : installed) {
      lost += filter.mightMatch(rules.keyIn(rule)) ? 0 : 1;
    }
    return lost;
  }

  private double rate(Shape shape) {
    return rules.falsePositiveRate(repaired, live, shape, 10_000);
  }

  @Test
  void publishedFilterForgetsPermanentRules() {
    List<Pattern> permanent = rules.next(Shape.IPV4_PREFIX, 100);
    permanent.forEach(this::add);
    cache(Shape.IPV4_PREFIX, 10 * TCAM);

    assertThat(lost(published, permanent)).isGreaterThan(30);
    assertThat(lost(repaired, permanent)).isZero();
  }

  @Test
  void publishedFilterLosesRulesThatItTookForPresent() {
    cache(Shape.IPV4_PREFIX, 10 * TCAM);

    assertThat(lost(published, live)).isPositive();
    assertThat(lost(repaired, live)).isZero();
  }

  @Test
  void publishedFilterLosesMostOfShortPrefix() {
    add(rule(IPV4_TYPE).prefix(IPV4, 0, 0xe0000000L, 4).build());
    long[] inLaterByte = rules.keyIn(rule(IPV4_TYPE).exact(IPV4, 0xef000001L).build());

    assertThat(published.mightMatch(inLaterByte)).isFalse();
    assertThat(repaired.mightMatch(inLaterByte)).isTrue();
  }

  @Test
  void switchesRefuseThePublishedFilter() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Filters.safeType("tsa-bf-paper"))
        .withMessageContaining("measuring only");
  }

  @Test
  void stopsMostMissesOfChurningCacheAsEquationSeventeenPredicts() {
    cache(Shape.CACHE_ENTRY, 10 * TCAM);

    double measured = rate(Shape.CACHE_ENTRY);
    assertThat(measured).isLessThan(0.15);
    assertThat(repaired.statistics().predictedFalsePositiveRate())
        .isCloseTo(measured, withinPercentage(25));
  }

  @Test
  void tellsEntriesApartByTheFieldsThatAllOfThemFix() {
    repaired.add(rule(IPV4_TYPE).exact(IPV4, 9).exact(SampleRules.IN_PORT, 1).build());
    Pattern otherPort = rule(IPV4_TYPE).exact(IPV4, 9).exact(SampleRules.IN_PORT, 2).build();

    assertThat(repaired.mightMatch(rules.keyIn(otherPort))).isFalse();
    assertThat(repaired.statistics().widenedRules()).isZero();

    repaired.add(rule(IPV4_TYPE).exact(IPV4, 10).build());

    assertThat(repaired.mightMatch(rules.keyIn(otherPort))).isTrue();
    assertThat(repaired.statistics().widenedRules()).isEqualTo(1);
  }

  @Test
  void anEntryForOnePortNeverPassesTheMissesOfAnother() {
    List<Pattern> prefixes = rules.next(Shape.IPV4_PREFIX, 200);
    for (int seed = 0; seed < 20; seed++) {
      // So few bits that the segments alone would pass several ports with each seed.
      Filter filter =
          Filters.create(new FilterSettings("tsa-bf", 1_500, 200, seed), SampleRules.LAYOUT);
      filter.addAll(prefixes);
      filter.add(new SampleRules.Builder().exact(SampleRules.IN_PORT, 2).build());
      for (int port = 0; port < 32; port++) {
        Pattern arp = rule(0x0806).exact(SampleRules.IN_PORT, port).build();
        assertThat(filter.mightMatch(rules.keyIn(arp))).as("port %d", port).isEqualTo(port == 2);
      }
    }
  }

  @Test
  void filtersEntriesWithNoDestination() {
    cache(Shape.TRANSIT_ENTRY, 3 * TCAM);

    assertThat(rate(Shape.TRANSIT_ENTRY)).isLessThan(0.05);
  }

  @Test
  void onlyWideWordsCrowdTheHostsOfOneSubnet() {
    Filter wide = SampleRules.filter("tsa-bf:512", TCAM);
    List<Pattern> hosts =
        IntStream.range(0, 2 * TCAM)
            .mapToObj(i -> rule(IPV4_TYPE).exact(IPV4, 10 << 24 | i * 13).build())
            .toList();
    wide.addAll(hosts.subList(0, TCAM));
    repaired.addAll(hosts.subList(0, TCAM));

    assertThat(lost(wide, hosts.subList(TCAM, 2 * TCAM))).isLessThan(TCAM / 4);
    assertThat(lost(repaired, hosts.subList(TCAM, 2 * TCAM))).isGreaterThan(TCAM * 95 / 100);
  }

  @Test
  void aMissStopsAtItsFirstZeroAndAHitPassesEveryStage() {
    Pattern held = rule(IPV4_TYPE).exact(IPV4, 9).build();
    repaired.add(held);
    Operations hit = new Operations();
    Operations miss = new Operations();

    repaired.probe(rules.keyIn(held), hit);
    repaired.probe(rules.keyIn(rule(IPV4_TYPE).exact(IPV4, 10).build()), miss);

    assertThat(hit.get(Operation.HASH)).isEqualTo(5);
    assertThat(miss.get(Operation.HASH)).isOne();
  }

  @Test
  void filtersIpv6() {
    for (Pattern rule : rules.next(Shape.IPV6_PREFIX, 200)) {
      repaired.add(rule);
      live.add(rule);
    }

    assertThat(rate(Shape.IPV6_PREFIX)).isLessThan(0.01);
  }

  @Test
  void oddRulesDoNotOpenIt() {
    cache(Shape.IPV4_PREFIX, 1_000);
    cache(Shape.NOT_IP, 200);
    cache(Shape.TRANSIT_ENTRY, 10);
    add(rule(IPV4_TYPE).exact(SampleRules.PORT, 22).build());
    add(rule(IPV4_TYPE).prefix(IPV4, 0, 0, 1).exact(SampleRules.PORT, 23).build());
    add(rule(SampleRules.IPV6_TYPE).build());
    add(new SampleRules.Builder().exact(SampleRules.IN_PORT, 3).build());

    assertThat(rate(Shape.IPV4_PREFIX)).isLessThan(0.05);
  }

  @Test
  void closesAgainWhenTheRulesThatOpenedItLeave() {
    cache(Shape.TRANSIT_ENTRY, 100);
    List<Pattern> odd = rules.next(Shape.ANY_FIELDS, 1_000);
    odd.forEach(repaired::add);
    assertThat(rate(Shape.TRANSIT_ENTRY)).isGreaterThan(0.5);

    odd.forEach(repaired::remove);
    cache(Shape.TRANSIT_ENTRY, 2 * TCAM);

    assertThat(rate(Shape.TRANSIT_ENTRY)).isLessThan(0.05);
  }

  @Test
  void emptiedTablePassesNothing() {
    cache(Shape.IPV4_PREFIX, TCAM);
    live.forEach(repaired::remove);

    assertThat(lost(repaired, live)).isEqualTo(TCAM);
  }

  @Test
  void pictureHasEachSegmentAndThePredictBuffer() {
    cache(Shape.IPV4_PREFIX, TCAM);

    assertThat(repaired.picture())
        .hasSize(6)
        .allMatch(row -> row.fill().stream().anyMatch(share -> share > 0));
  }

  @Test
  void digestTellsTablesApart() {
    Filter other = SampleRules.filter("tsa-bf", TCAM);
    repaired.add(rules.next(Shape.IPV4_PREFIX));
    other.add(rules.next(Shape.IPV4_PREFIX));

    assertThat(repaired.digest()).isNotEqualTo(other.digest());
  }

  @Test
  void refusesToRemoveWhatItDoesNotHold() {
    assertThatIllegalArgumentException().isThrownBy(() -> repaired.remove(Pattern.ANY));
  }
}
