package io.bloomgate.tables.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.classify.Classifier;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.classify.LinearClassifier;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each engine as a flow table's classifier, against a linear search. */
class EngineClassifierTest {
  private final SplittableRandom random = new SplittableRandom(8);
  private final Classifier<Entry> reference = new LinearClassifier<>();
  private final List<Entry> live = new ArrayList<>();

  static Stream<String> engines() {
    return Engines.names().stream().filter(name -> !name.equals(Engines.TCAM));
  }

  @ParameterizedTest
  @MethodSource("engines")
  void agreesWithALinearSearchOnFlowsOfEveryKind(String name) {
    Classifier<Entry> engine = Engines.create(name, 1);
    for (int step = 0; step < 2_000; step++) {
      if (live.size() > 150 && random.nextInt(3) > 0) {
        remove(engine, random.nextInt(live.size()));
      } else {
        add(engine, entry(anyMatch(), random.nextInt(1, 12)));
      }
      for (int i = 0; i < 4; i++) {
        check(engine, key());
      }
    }
    assertThat(engine.counters().get("engine-hits")).isGreaterThan(500);
    assertThat(engine.counters().get("side-hits")).isGreaterThan(500);
    while (!live.isEmpty()) {
      remove(engine, 0);
    }
    assertThat(engine.counters())
        .containsEntry("engine-flows", 0L)
        .containsEntry("side-flows", 0L)
        .containsEntry("scopes", 0L);
  }

  @ParameterizedTest
  @MethodSource("engines")
  void holdsAllOfAControllersCacheAndOfARoutingTable(String name) {
    for (boolean cached : new boolean[] {true, false}) {
      Classifier<Entry> engine = Engines.create(name, 1);
      for (Match match : Stream.generate(() -> route(cached)).distinct().limit(300).toList()) {
        int length = Route.of(match).orElseThrow().length();
        add(engine, entry(match, cached ? 100 : 1 + length));
      }
      for (int i = 0; i < 1_000; i++) {
        check(engine, key());
      }
      assertThat(engine.counters()).containsEntry("side-flows", 0L).containsEntry("side-hits", 0L);
      assertThat(engine.counters().get("engine-hits")).isGreaterThan(500);
      assertThat(engine.counters().get("on-chip-accesses")).isPositive();
      while (!live.isEmpty()) {
        remove(engine, 0);
      }
    }
  }

  @Test
  void aFlowLeavesTheSideTableOnceNothingIsInItsWay() {
    Classifier<Entry> engine = Engines.create("wto", 1);
    Entry wide = entry(match("ip,ipv4_dst=10.0.0.0/8"), 50);
    Entry narrow = entry(match("ip,ipv4_dst=10.1.0.0/16"), 20);
    long[] key = narrow.pattern().toKey(Keys.WORDS);
    engine.add(wide);
    engine.add(narrow);
    assertThat(engine.lookup(key)).isSameAs(wide);
    assertThat(engine.counters()).containsEntry("side-flows", 1L);

    engine.remove(wide);
    Entry replacement = entry(narrow.flow().match(), 20);
    engine.add(replacement);
    engine.remove(narrow);
    assertThat(engine.lookup(key)).isSameAs(replacement);
    assertThat(engine.counters()).containsEntry("side-flows", 0L).containsEntry("engine-hits", 2L);
  }

  @ParameterizedTest
  @MethodSource("engines")
  void aLookupDuringAChangeGivesTheAnswerFromBeforeOrAfterIt(String name) throws Exception {
    int changes = 6_000;
    long[] key = key();
    Entry[] changed = new Entry[changes];
    boolean[] added = new boolean[changes];
    int[] priorities = new int[changes + 1];
    for (int i = 0; i < changes; i++) {
      added[i] = live.size() < 2 || (live.size() < 8 && random.nextBoolean());
      if (added[i]) {
        changed[i] = entry(prefixOf(key, random.nextInt(5)).build(), random.nextInt(1, 1_000));
        live.add(changed[i]);
      } else {
        changed[i] = live.remove(random.nextInt(live.size()));
      }
      priorities[i + 1] = live.stream().mapToInt(Entry::priority).max().orElse(0);
    }
    Classifier<Entry> engine = Engines.create(name, 1);
    AtomicInteger done = new AtomicInteger();
    CompletableFuture<Void> reader =
        CompletableFuture.runAsync(
            () -> {
              for (int before = 0; before < changes; before = done.get()) {
                int found = priorityOf(engine.lookup(key));
                if (done.get() == before) {
                  assertTrue(found == priorities[before] || found == priorities[before + 1]);
                }
              }
            },
            task -> new Thread(task).start());
    try {
      for (int i = 0; i < changes; done.set(++i)) {
        if (added[i]) {
          engine.add(changed[i]);
        } else {
          engine.remove(changed[i]);
        }
      }
    } finally {
      done.set(changes);
    }
    reader.get(60, TimeUnit.SECONDS);
  }

  @Test
  void refusesAnEngineThatCanMisrouteAndSaysWhy() {
    assertThat(Engines.names()).contains("tcam", "trie", "vbf").doesNotContain("vbf-paper");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Engines.create("vbf-paper", 1))
        .withMessageContaining("wrong next hop");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Engines.create("tree", 1))
        .withMessageContaining("choose from tcam, trie");
  }

  private void add(Classifier<Entry> engine, Entry entry) {
    live.add(entry);
    engine.add(entry);
    reference.add(entry);
  }

  private void remove(Classifier<Entry> engine, int index) {
    Entry entry = live.remove(index);
    engine.remove(entry);
    reference.remove(entry);
  }

  private void check(Classifier<Entry> engine, long[] key) {
    Entry found = engine.lookup(key);
    assertEquals(priorityOf(reference.lookup(key)), priorityOf(found));
    assertTrue(found == null || (found.pattern().matches(key) && live.contains(found)));
  }

  private static int priorityOf(Entry entry) {
    return entry == null ? 0 : entry.priority();
  }

  private static Entry entry(Match match, int priority) {
    return new Entry(new Flow(match, priority, 0, Instructions.DROP));
  }

  private static Match match(String text) {
    return RuleText.parseRule("test", 1, text, "drop", OptionalLong.empty()).match();
  }

  /** A packet from a small space, whose addresses differ in their first and last few bits. */
  private long[] key() {
    long[] key = Keys.empty();
    boolean ipv4 = random.nextBoolean();
    Field.ETH_TYPE.set(key, ipv4 ? EtherType.IPV4 : EtherType.IPV6);
    Field.IN_PORT.set(key, random.nextInt(1, 3));
    Field.ETH_DST.set(key, random.nextInt(2));
    Field.IP_PROTO.set(key, random.nextBoolean() ? 6 : 17);
    Field.L4_DST.set(key, random.nextInt(4));
    if (ipv4) {
      Field.IPV4_DST.set(key, random.nextLong() & 0xf0000003L);
    } else {
      Field.IPV6_DST.set(key, random.nextLong() & 0xfL << 60, random.nextInt(4));
    }
    return key;
  }

  private static Field destinationOf(long[] key) {
    return Field.ETH_TYPE.get(key) == EtherType.IPV4 ? Field.IPV4_DST : Field.IPV6_DST;
  }

  private static Match.Builder prefixOf(long[] key, int length) {
    Field destination = destinationOf(key);
    return Match.builder()
        .exactAsIn(Field.ETH_TYPE, key)
        .prefix(destination, destination.getHigh(key), destination.get(key), length);
  }

  private Match route(boolean cached) {
    long[] key = key();
    int width = destinationOf(key).width();
    int length = random.nextInt(20) == 0 ? random.nextInt(4) : random.nextInt(4, width + 1);
    Match.Builder match = prefixOf(key, length);
    if (cached) {
      match.exactAsIn(Field.IN_PORT, key);
      if (random.nextBoolean()) {
        match.exactAsIn(Field.ETH_DST, key);
      }
      if (width == 128) {
        match.exactAsIn(Field.IP_PROTO, key);
      }
    }
    return match.build();
  }

  private Match anyMatch() {
    long[] key = key();
    Match.Builder route = route(random.nextBoolean()).toBuilder();
    return switch (random.nextInt(12)) {
      case 0 -> route.exactAsIn(Field.L4_DST, key).build();
      case 1 -> route.masked(Field.ETH_DST, Field.ETH_DST.get(key), 1).build();
      case 2 -> prefixOf(key, 0).masked(destinationOf(key), random.nextInt(4), 3).build();
      case 3 -> Match.builder().exactAsIn(Field.IN_PORT, key).exactAsIn(Field.L4_DST, key).build();
      default -> route.build();
    };
  }
}
