package io.bloomgate.filters.internal.steer;

import static io.bloomgate.filters.internal.steer.BankTree.LEAF;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.SampleRules;
import io.bloomgate.filters.SampleRules.Shape;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SteerFilterTest {
  private static final int TOP_BIT = SampleRules.IPV4.offset();

  private final SampleRules rules = new SampleRules(1);
  private final BankSet named = new BankSet();

  private static SteerFilter filter(int capacity) {
    return new SteerFilter(FilterSettings.sizedFor("steer", capacity, 1), SampleRules.LAYOUT, 32);
  }

  private double banksWoken(SteerFilter filter, List<Pattern> held) {
    long woken = 0;
    for (Pattern rule : held) {
      filter.name(rules.keyIn(rule), named, null);
      woken += named.size();
    }
    return (double) woken / held.size();
  }

  @Test
  void prefixesWakeAboutOneBankAfterChurnWithFewMovesAndSpareRows() {
    SteerFilter filter = filter(2_000);
    List<Pattern> held = rules.next(Shape.IPV4_PREFIX, 2_000);
    filter.addAll(held);
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 20_000; i++) {
      Pattern coming = rules.next(Shape.IPV4_PREFIX);
      filter.remove(held.set(random.nextInt(held.size()), coming));
      filter.add(coming);
    }

    assertThat(banksWoken(filter, held)).isBetween(1.0, 1.2);
    assertThat(filter.moves()).isBetween(1L, 20_000L);
    assertThat(filter.banks() * filter.bankRows()).isBetween(2_000, 2_200);
    assertThat(rules.falsePositiveRate(filter, held, Shape.IPV4_PREFIX, 2_000)).isLessThan(0.5);
  }

  @Test
  void rulesThatComeInSortedOrderEndAsWellAsThoseLoadedAtOnce() {
    List<Pattern> held = rules.next(Shape.FIVE_FIELDS, 1_000);
    held.addAll(rules.next(Shape.IPV6_PREFIX, 1_000));
    Collections.sort(held);
    SteerFilter atOnce = filter(2_000);
    atOnce.addAll(held);
    SteerFilter oneByOne = filter(2_000);
    held.forEach(oneByOne::add);

    assertThat(banksWoken(oneByOne, held)).isLessThan(1.3 * banksWoken(atOnce, held));
  }

  @Test
  void entriesThatFitTheGivenTreeLieInItsBanksAndNeverMove() {
    SteerFilter filter = filter(2_000);
    BankTree tree = new BankTree(List.of(TOP_BIT, LEAF, TOP_BIT + 1, LEAF, LEAF));
    filter.useTree(tree);
    List<Pattern> held = rules.next(Shape.IPV4_PREFIX, 48);
    held.forEach(filter::add);

    for (Pattern rule : held) {
      filter.name(rules.keyIn(rule), named, null);
      assertThat(named.size()).isOne();
      assertThat(named.next(0)).isEqualTo(tree.bankOf(rule));
    }
    assertThat(filter.moves()).isZero();
  }

  @Test
  void digestCoversTheTree() {
    SteerFilter one = filter(2_000);
    SteerFilter other = filter(2_000);
    one.useTree(new BankTree(List.of(TOP_BIT, LEAF, LEAF)));
    other.useTree(new BankTree(List.of(TOP_BIT + 1, LEAF, LEAF)));

    assertThat(one.digest()).isNotEqualTo(other.digest());
  }

  @Test
  void treeThatIsBrokenOrTooLargeIsRefused() {
    List<Integer> chain = new ArrayList<>(Collections.nCopies(20, TOP_BIT));
    chain.addAll(Collections.nCopies(21, LEAF));
    SteerFilter filter = filter(2_000);
    final long digest = filter.digest();

    for (List<Integer> preorder :
        List.of(
            List.of(TOP_BIT, LEAF),
            List.of(LEAF, LEAF),
            List.of(-2, LEAF, LEAF),
            List.of(64 * 7, LEAF, LEAF),
            Collections.nCopies(30_000, TOP_BIT),
            chain)) {
      assertThatIllegalArgumentException().isThrownBy(() -> filter.useTree(new BankTree(preorder)));
    }
    assertThat(filter.digest()).isEqualTo(digest);
  }

  @Test
  void rulesPastTheLastRowWakeEveryBankUntilTheyFit() {
    SteerFilter filter = filter(320);
    List<Pattern> held = rules.next(Shape.IPV4_PREFIX, 400);
    held.forEach(filter::add);
    assertThat(banksWoken(filter, held)).isEqualTo(filter.banks());
    assertThat(filter.statistics().saturated()).isTrue();

    List<Pattern> kept = held.subList(100, 400);
    held.subList(0, 100).forEach(filter::remove);
    assertThat(banksWoken(filter, kept)).isLessThan(filter.banks() / 2.0);
    assertThat(kept).noneMatch(rule -> filter.leavesOut(rules.keyIn(rule), 0, named));
  }

  @Test
  void auditSeesBankThatIsLeftOut() {
    SteerFilter filter = filter(2_000);
    filter.useTree(new BankTree(List.of(TOP_BIT, LEAF, LEAF)));
    List<Pattern> held = rules.next(Shape.IPV4_PREFIX, 20);
    held.forEach(filter::add);

    // The root then tests the next bit, and still names a bank for every key.
    filter.memoryArrays().get(1)[0] ^= 1;

    assertThat(held).allMatch(rule -> filter.mightMatch(rules.keyIn(rule)));
    assertThat(held).anyMatch(rule -> filter.leavesOut(rules.keyIn(rule), 0, named));
  }
}
