package io.bloomgate.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;

import io.bloomgate.filters.SampleRules.Shape;
import io.bloomgate.filters.internal.steer.PlainChip;
import io.bloomgate.filters.internal.tsabf.TsaBfInterpreter;
import io.bloomgate.testing.Form;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link Filter} promises, for every filter that calls itself safe. */
class FilterContractTest {
  private static final int OPERATIONS = Form.shortOrLong(400_000, 10_000_000);
  private static final int OPERATIONS_PER_TABLE = Form.shortOrLong(20_000, 50_000);
  private static final int[] CAPACITIES = {1, 20, 200, 2_000};
  private static final int[] BITS_PER_RULE = {0, 4, 16, 16, 64, 256};

  static Stream<String> safeFilters() {
    return Filters.types().stream().filter(FilterType::isSafe).map(FilterType::name);
  }

  static Stream<String> allFilters() {
    return Filters.types().stream().map(FilterType::name);
  }

  /** A table whose size, mix of shapes and order of eviction all change as it runs. */
  private static final class Churn {
    final List<Pattern> live = new ArrayList<>();
    final SampleRules rules;
    final SplittableRandom random;
    final Filter filter;
    final long bits;
    private final int capacity;
    private final Shape[] shapes = new Shape[3];
    private int target;
    private int evictionOrder;

    Churn(String name, long seed) {
      random = new SplittableRandom(seed);
      rules = new SampleRules(~seed);
      capacity = CAPACITIES[random.nextInt(CAPACITIES.length)];
      bits = (long) capacity * BITS_PER_RULE[random.nextInt(BITS_PER_RULE.length)];
      filter = Filters.create(new FilterSettings(name, bits, capacity, seed), SampleRules.LAYOUT);
      changeCourse();
    }

    private void changeCourse() {
      target = random.nextInt(8) == 0 ? 0 : random.nextInt(capacity * 3 / 2 + 2);
      evictionOrder = random.nextInt(3);
      for (int i = 0; i < shapes.length; i++) {
        // A filter that is open proves nothing, so the shape that opens it is rare.
        int choices = Shape.values().length - (random.nextInt(8) == 0 ? 0 : 1);
        shapes[i] = Shape.values()[random.nextInt(choices)];
      }
    }

    void change() {
      if (random.nextInt(2 * capacity + 50) == 0) {
        changeCourse();
      }
      if (live.size() < target / 2 && random.nextInt(capacity + 50) == 0) {
        List<Pattern> load = new ArrayList<>(rules.next(shapes[0], target / 2));
        load.add(load.getFirst());
        filter.addAll(load);
        live.addAll(load);
      } else if (live.size() <= target) {
        int draw = random.nextInt(100);
        Pattern rule =
            draw == 0 && !live.isEmpty()
                ? anyLive()
                : rules.next(shapes[draw < 85 ? 0 : draw < 98 ? 1 : 2]);
        filter.add(rule);
        live.add(rule);
      } else {
        int oldestUnpinned = live.size() / 10;
        int[] victims = {oldestUnpinned, live.size() - 1, random.nextInt(live.size())};
        filter.remove(live.remove(victims[evictionOrder]));
      }
    }

    Pattern anyLive() {
      return live.get(random.nextInt(live.size()));
    }
  }

  @ParameterizedTest
  @MethodSource("safeFilters")
  void mixedOperationsGiveNoFalseNegative(String name) {
    for (int seed = 0; seed < OPERATIONS / OPERATIONS_PER_TABLE; seed++) {
      Churn table = new Churn(name, seed);
      for (int step = 0; step < OPERATIONS_PER_TABLE; step++) {
        if (table.live.isEmpty() || table.random.nextInt(4) == 0) {
          table.change();
          continue;
        }
        Pattern rule = table.random.nextInt(4) == 0 ? table.live.getLast() : table.anyLive();
        if (!table.filter.mightMatch(table.rules.keyIn(rule))) {
          fail("seed " + seed + ", step " + step + ": stopped a key of " + rule);
        }
      }
      assertThat(table.filter.statistics().rules()).isEqualTo(table.live.size());
    }
  }

  @ParameterizedTest
  @MethodSource("allFilters")
  void oneHistoryGivesOneDigestWhateverIsProbed(String name) {
    for (int seed = 0; seed < Form.shortOrLong(4, 8); seed++) {
      Churn probed = new Churn(name, seed);
      Churn quiet = new Churn(name, seed);
      SampleRules keys = new SampleRules(seed);
      for (int step = 0; step < 2_000; step++) {
        probed.change();
        quiet.change();
        probed.filter.probe(keys.keyIn(Pattern.ANY));
      }
      assertThat(probed.filter.statistics().predictedFalsePositiveRate()).isBetween(0.0, 1.0);
      assertThat(probed.filter.digest()).isEqualTo(quiet.filter.digest());
      assertThat(probed.filter.statistics()).isEqualTo(quiet.filter.statistics());
    }
  }

  /** A slow reader of a filter's image, which counts its work. */
  private interface Interpreter {
    boolean passes(long[] key, Operations work);
  }

  private static Interpreter interpreter(String name, FilterImage image, long seed) {
    return switch (name) {
      case "gate" -> new GateInterpreter(image, SampleRules.LAYOUT, seed)::passes;
      case "steer" -> new PlainChip(image, SampleRules.LAYOUT.words())::passes;
      default -> new TsaBfInterpreter(image, SampleRules.LAYOUT, seed)::passes;
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"gate", "tsa-bf", "tsa-bf:64", "tsa-bf:512", "steer"})
  void itsBitsAreAnImageThatGivesTheSameAnswersForTheSameWork(String name) {
    int[] verdicts = new int[2];
    // Steer stops few keys of such tables, so it needs more of them to show both verdicts.
    for (int seed = 0; seed < (name.equals("steer") ? 100 : 40); seed++) {
      Churn table = new Churn(name, seed);
      for (int round = 0; round < 4; round++) {
        IntStream.range(0, 400).forEach(step -> table.change());
        FilterImage image = table.filter.image();
        assertThat(image.bits()).isEqualTo(table.filter.statistics().bits());
        assertThat(image.bits()).isLessThanOrEqualTo(Math.max(table.bits, Probe.WORD_BITS));
        Interpreter plain = interpreter(name, image, seed);
        for (int i = 0; i < 20; i++) {
          boolean hit = i % 2 == 0 && !table.live.isEmpty();
          long[] key = table.rules.keyIn(hit ? table.anyLive() : table.rules.next(table.shapes[0]));
          Operations counted = new Operations();
          Operations work = new Operations();
          boolean passes = plain.passes(key, work);
          assertThat(table.filter.probe(key, counted)).isEqualTo(table.filter.probe(key));
          assertThat(table.filter.mightMatch(key)).as("seed %d", seed).isEqualTo(passes);
          assertThat(passes || !hit).isTrue();
          assertThat(dearest(name, counted)).as("seed %d", seed).isEqualTo(dearest(name, work));
          verdicts[passes ? 1 : 0]++;
        }
      }
    }
    assertThat(Math.min(verdicts[0], verdicts[1])).isGreaterThan(300);
  }

  /** What a filter spends most on, and its interpreter counts too. */
  private static Object dearest(String name, Operations done) {
    return name.equals("gate")
        ? done.get(Operation.MULTIPLY)
        : IntStream.range(0, Operations.SIZES).mapToObj(done::reads).toList();
  }

  @ParameterizedTest
  @MethodSource("allFilters")
  void countsTheWorkOfLookupsAndUpdates(String name) {
    SampleRules rules = new SampleRules(5);
    Filter filter = SampleRules.filter(name, 200);
    List<Pattern> held = rules.next(Shape.IPV4_PREFIX, 200);
    held.forEach(filter::add);
    Operations counted = new Operations();
    held.forEach(rule -> filter.probe(rules.keyIn(rule), counted));

    assertThat(counted.equals(new Operations())).isEqualTo(name.equals("none"));
    assertThat(filter.updates().equals(new Operations())).isEqualTo(name.equals("none"));
  }

  @ParameterizedTest
  @MethodSource("allFilters")
  void staysWithinItsBudget(String name) {
    Filter filter = SampleRules.filter(name, 2_000);
    new SampleRules(1).next(Shape.IPV4_PREFIX, 2_000).forEach(filter::add);

    assertThat(filter.statistics().bits()).isLessThanOrEqualTo(32_000);
    assertThat(filter.statistics().fill()).isBetween(0.0, 1.0);
  }

  @ParameterizedTest
  @MethodSource("safeFilters")
  void ruleAddedTwiceOutlivesOneRemoval(String name) {
    SampleRules rules = new SampleRules(2);
    Filter filter = SampleRules.filter(name, 100);
    Pattern twice = rules.next(Shape.IPV4_PREFIX);
    Collections.nCopies(2, twice).forEach(filter::add);
    filter.remove(twice);
    for (Pattern passing : rules.next(Shape.IPV4_PREFIX, 1_000)) {
      filter.add(passing);
      filter.remove(passing);
    }

    assertThat(filter.mightMatch(rules.keyIn(twice))).isTrue();
  }

  @ParameterizedTest
  @MethodSource("safeFilters")
  void probesAllocateNothing(String name) {
    SampleRules rules = new SampleRules(3);
    Filter filter = SampleRules.filter(name, 2_000);
    List<Shape> shapes = List.of(Shape.IPV4_PREFIX, Shape.IPV6_PREFIX, Shape.NOT_IP);
    shapes.forEach(shape -> rules.next(shape, 500).forEach(filter::add));
    long[][] keys =
        Stream.generate(() -> rules.keyIn(Pattern.ANY)).limit(20_000).toArray(long[][]::new);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    Operations counted = new Operations();
    Stream.of(keys).forEach(key -> filter.probe(key, counted));
    Stream.of(keys).forEach(filter::probe);

    long before = threads.getCurrentThreadAllocatedBytes();
    for (long[] key : keys) {
      filter.probe(key);
      filter.probe(key, counted);
    }

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(keys.length);
  }

  @ParameterizedTest
  @MethodSource("safeFilters")
  void readerThatRacesTheWriterFindsEveryHeldRule(String name) {
    SampleRules rules = new SampleRules(4);
    Filter filter = SampleRules.filter(name, 200);
    List<Pattern> held = new ArrayList<>();
    Stream.of(Shape.CACHE_ENTRY, Shape.TRANSIT_ENTRY, Shape.IPV6_PREFIX, Shape.NOT_IP)
        .forEach(shape -> held.addAll(rules.next(shape, 10)));
    held.forEach(filter::add);
    List<long[]> keys = held.stream().map(rules::keyIn).toList();
    AtomicBoolean done = new AtomicBoolean();
    AtomicLong passes = new AtomicLong();
    CompletableFuture<Long> stopped =
        CompletableFuture.supplyAsync(
            () -> {
              long count = 0;
              while (!done.get()) {
                count += keys.stream().filter(key -> !filter.mightMatch(key)).count();
                passes.incrementAndGet();
              }
              return count;
            });

    try {
      for (int round = 0; (round < 300 || passes.get() < 2_000) && !stopped.isDone(); round++) {
        List<Pattern> passing = rules.next(Shape.values()[round % Shape.values().length], 100);
        passing.forEach(filter::add);
        passing.forEach(filter::remove);
      }
    } finally {
      done.set(true);
    }

    assertThat(stopped.join()).isZero();
  }
}
