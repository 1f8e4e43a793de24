package io.bloomgate.tables;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.classify.Entry;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FlowCacheTest {
  private static final long VERSION = 7;

  private final SplittableRandom random = new SplittableRandom(1);
  private final FlowCache<Entry> cache = new FlowCache<>();
  private final Entry winner = new Entry(new Flow(Match.ANY, 1, 0, Instructions.DROP));

  @Test
  void aThousandFlowsInTurnAreNearlyAllKeptThroughAScan() {
    List<long[]> flows = Stream.generate(this::newKey).limit(1_000).toList();
    for (int round = 0; round < 300; round++) {
      flows.forEach(this::see);
      Stream.generate(this::newKey).limit(500).forEach(this::see);
    }
    List<long[]> kept = flows.stream().filter(this::isKept).toList();
    assertThat(kept).hasSizeGreaterThan(750);
    for (long[] key : kept) {
      assertThat(cache.route(cache.find(key, VERSION))).isEqualTo(key[1]);
      assertThat(cache.winner(cache.find(key, VERSION))).isSameAs(winner);
    }
  }

  @Test
  void anotherVersionOrAnyOtherBitIsAnotherLookup() {
    long[] key = newKey();
    for (int i = 0; i < 1_000; i++) {
      see(key);
    }
    assertThat(isKept(key)).isTrue();
    assertThat(cache.find(key, VERSION + 1)).isEqualTo(FlowCache.ABSENT);
    for (int bit = 0; bit < Keys.WORDS * Long.SIZE; bit++) {
      long[] other = key.clone();
      other[bit / Long.SIZE] ^= 1L << bit;
      assertThat(isKept(other)).isFalse();
    }
  }

  private long[] newKey() {
    return random.longs(Keys.WORDS).toArray();
  }

  private void see(long[] key) {
    if (!isKept(key)) {
      cache.offer(key, VERSION, winner, key[1]);
    }
  }

  private boolean isKept(long[] key) {
    return cache.find(key, VERSION) != FlowCache.ABSENT;
  }
}
