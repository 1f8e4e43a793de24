package io.bloomgate.lab.bench.filters;

import com.google.common.hash.BloomFilter;
import com.google.common.hash.Funnels;
import io.bloomgate.filters.BitField;
import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.fastfilter.bloom.BlockedBloom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Looks up 64-bit keys in three filters that are sized to pass about 1% of absent keys. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(ExactKeyBenchmark.LOOKUPS)
public class ExactKeyBenchmark {
  static final int LOOKUPS = 1 << 16;
  static final int BATCH = 64;

  private static final double RATE = 0.01;
  private static final double GATE_BITS_PER_KEY = 10.1;
  private static final int BLOCKED_BLOOM_BITS_PER_KEY = 11;

  /** How many keys the filters hold. */
  @Param({"10000", "1000000"})
  public int keys;

  /** How many of a hundred lookups are for a key that is held. */
  @Param({"0", "50"})
  public int percentHeld;

  private final int[] probes = new int[BATCH];
  private final long[] asked = new long[LOOKUPS];
  private final long[][][] batches = new long[LOOKUPS / BATCH][BATCH][1];
  private Filter gate;
  private BloomFilter<Long> guava;
  private BlockedBloom blockedBloom;

  @Setup
  public void fill() {
    SplittableRandom random = new SplittableRandom(1);
    long[] held = random.longs(keys).toArray();
    KeyLayout layout = new KeyLayout(1, List.of(new BitField(0, Long.SIZE)), List.of());
    long bits = (long) (GATE_BITS_PER_KEY * keys);
    gate = Filters.create(new FilterSettings("gate", bits, keys, 1), layout);
    guava = BloomFilter.create(Funnels.longFunnel(), keys, RATE);
    blockedBloom = BlockedBloom.construct(held, BLOCKED_BLOOM_BITS_PER_KEY);
    Mask whole = Mask.of(-1L);
    for (long key : held) {
      gate.add(Pattern.of(new long[] {key}, whole));
      guava.put(key);
    }
    Arrays.setAll(
        asked,
        i -> random.nextInt(100) < percentHeld ? held[random.nextInt(keys)] : random.nextLong());
    for (int i = 0; i < LOOKUPS; i++) {
      batches[i / BATCH][i % BATCH][0] = asked[i];
    }
  }

  @Benchmark
  public int gateBatch() {
    int passed = 0;
    for (long[][] batch : batches) {
      gate.probeAll(batch, BATCH, probes);
      for (int probe : probes) {
        passed += Probe.passed(probe) ? 1 : 0;
      }
    }
    return passed;
  }

  @Benchmark
  public int gate() {
    int passed = 0;
    long[] key = new long[1];
    for (long value : asked) {
      key[0] = value;
      passed += gate.mightMatch(key) ? 1 : 0;
    }
    return passed;
  }

  @Benchmark
  public int guava() {
    int passed = 0;
    for (long key : asked) {
      passed += guava.mightContain(key) ? 1 : 0;
    }
    return passed;
  }

  @Benchmark
  public int fastFilter() {
    int passed = 0;
    for (long key : asked) {
      passed += blockedBloom.mayContain(key) ? 1 : 0;
    }
    return passed;
  }
}
