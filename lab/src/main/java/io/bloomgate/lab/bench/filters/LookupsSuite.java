package io.bloomgate.lab.bench.filters;

import com.google.auto.service.AutoService;
import io.bloomgate.lab.bench.Rounds;
import io.bloomgate.lab.bench.Suite;
import io.bloomgate.lab.bench.Workbench;
import io.bloomgate.lab.report.Spread;
import io.bloomgate.lab.report.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link ExactKeyBenchmark} under JMH: each rival in a JVM of its own, in turn. */
@AutoService(Suite.class)
public final class LookupsSuite implements Suite {
  private record Rival(String label, String method, ToIntFunction<ExactKeyBenchmark> pass) {}

  private static final List<Rival> RIVALS =
      List.of(
          new Rival("gate, batches of 64", "gateBatch", ExactKeyBenchmark::gateBatch),
          new Rival("gate, one by one", "gate", ExactKeyBenchmark::gate),
          new Rival("Guava BloomFilter", "guava", ExactKeyBenchmark::guava),
          new Rival("FastFilter BlockedBloom", "fastFilter", ExactKeyBenchmark::fastFilter));

  private static final TimeValue ITERATION = TimeValue.milliseconds(150);

  @Override
  public String name() {
    return "lookups";
  }

  @Override
  public List<Table> run(Workbench bench) throws IOException {
    Table table =
        new Table(
            "Lookups of 64-bit keys at about 1% false positives (JMH)",
            "keys",
            "lookups held %",
            "filter",
            "false positives %",
            "ns per lookup",
            "batched gate is times as fast",
            "gate one by one is times as fast");
    for (int keys : List.of(10_000, 1_000_000)) {
      ExactKeyBenchmark absent = filled(keys, 0);
      ExactKeyBenchmark held = filled(keys, 100);
      if (RIVALS.stream().anyMatch(one -> one.pass.applyAsInt(held) != ExactKeyBenchmark.LOOKUPS)) {
        throw Score.falseNegative();
      }
      for (int percentHeld : List.of(0, 50)) {
        bench.progress("lookups: " + keys + " keys, " + percentHeld + "% of lookups held");
        List<Spread> nanos = new ArrayList<>();
        for (Rival rival : RIVALS) {
          nanos.add(measure(rival, keys, percentHeld));
        }
        for (int i = 0; i < RIVALS.size(); i++) {
          Rival rival = RIVALS.get(i);
          table.row(
              keys,
              percentHeld,
              rival.label,
              100.0 * rival.pass.applyAsInt(absent) / ExactKeyBenchmark.LOOKUPS,
              nanos.get(i),
              nanos.get(i).median() / nanos.get(0).median(),
              nanos.get(i).median() / nanos.get(1).median());
        }
      }
    }
    return List.of(table);
  }

  private static ExactKeyBenchmark filled(int keys, int percentHeld) {
    ExactKeyBenchmark benchmark = new ExactKeyBenchmark();
    benchmark.keys = keys;
    benchmark.percentHeld = percentHeld;
    benchmark.fill();
    return benchmark;
  }

  private static Spread measure(Rival rival, int keys, int percentHeld) throws IOException {
    Options options =
        new OptionsBuilder()
            .include(ExactKeyBenchmark.class.getName() + "." + rival.method + "$")
            .param("keys", Integer.toString(keys))
            .param("percentHeld", Integer.toString(percentHeld))
            .forks(1)
            .jvmArgs("-XX:+UseSerialGC")
            .warmupIterations(Rounds.COUNT)
            .warmupTime(ITERATION)
            .measurementIterations(Rounds.COUNT)
            .measurementTime(ITERATION)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    try {
      var scores = new Runner(options).runSingle().getPrimaryResult().getStatistics();
      return new Spread(scores.getPercentile(50), scores.getMin(), scores.getMax());
    } catch (RunnerException failure) {
      throw new IOException(
          "JMH could not run " + rival.label + ": " + failure.getMessage(), failure);
    }
  }
}
