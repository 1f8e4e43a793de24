package io.bloomgate.filters.lookup;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.bloomgate.testing.Form;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What every safe route table must do, checked against a map that is tried at every length. */
@ParameterizedClass(name = "{0}, {1} bits")
@MethodSource("safeTables")
class RouteTableContractTest {
  private static final Prefix ALL = new Prefix(0, 0, 0);

  @Parameter(0)
  String name;

  @Parameter(1)
  int bits;

  private final SplittableRandom random = new SplittableRandom(6);
  private final Map<Prefix, Integer> reference = new HashMap<>();
  private final List<Prefix> seen = new ArrayList<>(List.of(ALL));
  private RouteTable table;

  static Stream<Arguments> safeTables() {
    return RouteTables.types().stream()
        .filter(RouteTableType::isSafe)
        .flatMap(type -> Stream.of(32, 128).map(bits -> Arguments.of(type.name(), bits)));
  }

  @BeforeEach
  void createTable() {
    table = RouteTables.type(name).create(new LookupSettings(bits, 0, 1));
  }

  @Test
  void agreesWithTheReferenceAsItGrowsAndEmpties() {
    for (int step = 0; step < Form.shortOrLong(1_700, 4_000); step++) {
      Prefix prefix = nextPrefix();
      if (random.nextInt(4) == 0) {
        remove(prefix);
      } else {
        // Few values make neighbours merge, and large ones must survive packing.
        put(prefix, random.nextBoolean() ? random.nextInt(3) : PrefixTable.MAX_VALUE - step);
      }
      checkAround(prefix);
      if (step % 1_500 == 1_499) {
        table.compact();
      }
    }
    seen.forEach(prefix -> check(prefix.relative(bits, random)));
    for (Prefix prefix : new ArrayList<>(reference.keySet())) {
      remove(prefix);
      check(prefix.relative(bits, random));
    }
    assertThat(table.size()).isZero();
  }

  @Test
  void holdsEveryLengthAtBothEndsOfTheAddressSpace() {
    for (int length = 0; length <= bits; length++) {
      put(new Prefix(0, 0, length), length);
      put(new Prefix(-1L, -1L, length), 1_000 + length);
    }
    for (int length = bits; length >= 0; length--) {
      for (long end : new long[] {0, -1L}) {
        checkAround(new Prefix(end, end, length));
        remove(new Prefix(end, end, length));
        checkAround(new Prefix(end, end, length));
      }
    }
  }

  @Test
  void aWithdrawnPrefixFollowsItsAncestors() {
    Prefix inner = ALL.relative(24, random);
    Prefix middle = inner.relative(16, random);
    Prefix outer = inner.relative(8, random);
    put(inner, 1);
    remove(inner);
    assertThat(table.lookup(inner.high(), inner.low())).isEqualTo(NONE);
    put(outer, 2);
    assertThat(table.lookup(inner.high(), inner.low())).isEqualTo(2);
    put(middle, 3);
    put(outer, 4);
    assertThat(table.lookup(inner.high(), inner.low())).isEqualTo(3);
    remove(middle);
    assertThat(table.lookup(inner.high(), inner.low())).isEqualTo(4);
    remove(outer);
    assertThat(table.lookup(inner.high(), inner.low())).isEqualTo(NONE);
  }

  @Test
  void churnDoesNotPileUp() {
    List<Prefix> live = new ArrayList<>();
    long settled = 0;
    for (int step = 0; step < 6_000; step++) {
      live.add(ALL.relative(24, random));
      put(live.getLast(), step % 64);
      if (live.size() > 200) {
        remove(live.removeFirst());
      }
      settled = step == 400 ? totalBits() : settled;
    }
    live.forEach(this::checkAround);
    assertThat(totalBits()).isLessThan(4 * settled);
  }

  @Test
  void reportsItsMemoryAndAccesses() {
    for (int i = 0; i < 1_000; i++) {
      put(ALL.relative(20 + i % 5, random), i % 64);
    }
    table.compact();
    long offChip = 0;
    for (Prefix prefix : reference.keySet()) {
      long answer = table.search(prefix.high(), prefix.low());
      assertThat(Answer.onChipAccesses(answer)).isPositive();
      assertThat(Answer.offChipAccesses(answer)).isPositive();
      offChip += Answer.offChipAccesses(answer);
    }
    assertThat(offChip).isLessThan(name.equals("trie") ? 3_000 : 1_400);
    assertThat(table.footprint().onChipBits()).isGreaterThan(8_000);
    assertThat(table.footprint().offChipBits()).isGreaterThan(32_000);
  }

  @Test
  void ignoresHostBitsAndRefusesWhatItCannotHold() {
    table.put(-1L, -1L, 8, 7);
    assertThatIllegalArgumentException().isThrownBy(() -> table.put(0, 0, bits + 1, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> table.remove(0, 0, -1));
    assertThatIllegalArgumentException().isThrownBy(() -> table.put(0, 0, 8, -1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> table.put(0, 0, 8, PrefixTable.MAX_VALUE + 1));
    assertThat(table.size()).isOne();
    assertThat(table.remove(0xffL << 56, 0, 8)).isEqualTo(7);
  }

  @Test
  void aSearchDuringAChangeGivesTheAnswerFromBeforeOrAfterIt() throws Exception {
    int changes = 3_000;
    Prefix address = ALL.relative(bits, random);
    Prefix[] changed = new Prefix[changes];
    int[] answers = new int[changes + 1];
    answers[0] = NONE;
    for (int i = 0; i < changes; i++) {
      // Half are on the address's path. The rest make the table grow and rebuild.
      changed[i] =
          i % 2 == 0 ? address.relative(random.nextInt(9) * bits / 8, random) : nextPrefix();
      if (reference.remove(changed[i]) == null) {
        reference.put(changed[i], i);
      }
      answers[i + 1] = expected(address);
    }
    AtomicInteger done = new AtomicInteger();
    CompletableFuture<Void> started = new CompletableFuture<>();
    CompletableFuture<Void> reader =
        CompletableFuture.runAsync(
            () -> {
              started.complete(null);
              for (int before = 0; before < changes; before = done.get()) {
                int answer = table.lookup(address.high(), address.low());
                if (done.get() == before) {
                  assertThat(answer == answers[before] || answer == answers[before + 1]).isTrue();
                }
              }
            },
            task -> new Thread(task).start());
    started.get(60, TimeUnit.SECONDS);
    try {
      for (int i = 0; i < changes; i++) {
        Prefix prefix = changed[i];
        if (table.remove(prefix.high(), prefix.low(), prefix.length()) == NONE) {
          table.put(prefix.high(), prefix.low(), prefix.length(), i);
        }
        done.set(i + 1);
      }
    } finally {
      done.set(changes);
    }
    reader.get(60, TimeUnit.SECONDS);
  }

  /** An earlier prefix again, or one above or below it, so that prefixes nest deeply. */
  private Prefix nextPrefix() {
    Prefix earlier = seen.get(random.nextInt(seen.size()));
    if (random.nextInt(3) == 0) {
      return earlier;
    }
    Prefix fork = earlier.relative(random.nextInt(bits + 1), random);
    seen.add(fork.relative(Math.min(bits, fork.length() + random.nextInt(12)), random));
    return seen.getLast();
  }

  private void put(Prefix prefix, int value) {
    Integer old = reference.put(prefix, value);
    assertEquals(
        old == null ? NONE : old, table.put(prefix.high(), prefix.low(), prefix.length(), value));
    assertEquals(reference.size(), table.size());
  }

  private void remove(Prefix prefix) {
    Integer old = reference.remove(prefix);
    assertEquals(
        old == null ? NONE : old, table.remove(prefix.high(), prefix.low(), prefix.length()));
    assertEquals(reference.size(), table.size());
  }

  /** Checks a prefix's first and last address, and one inside it or beside it. */
  private void checkAround(Prefix prefix) {
    check(prefix.withTail(0, 0, bits));
    check(prefix.withTail(-1L, -1L, bits));
    check(prefix.relative(Math.max(0, prefix.length() - 1), random).relative(bits, random));
  }

  private void check(Prefix address) {
    int expected = expected(address);
    assertEquals(expected, table.lookup(address.high(), address.low()), address::toString);
    assertEquals(expected, Answer.value(table.search(address.high(), address.low())));
  }

  private int expected(Prefix address) {
    for (int length = bits; length >= 0; length--) {
      Integer value = reference.get(new Prefix(address.high(), address.low(), length));
      if (value != null) {
        return value;
      }
    }
    return NONE;
  }

  private long totalBits() {
    Footprint footprint = table.footprint();
    return footprint.onChipBits() + footprint.offChipBits() + 8 * footprint.shadowBytes();
  }
}
