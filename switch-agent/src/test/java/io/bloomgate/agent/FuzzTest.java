package io.bloomgate.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.control.ChannelFuzzer;
import io.bloomgate.testing.Form;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs Jazzer on both targets at once, each in a process of its own. The work is a number of
 * inputs, so that a busy machine tests as much as an idle one: about a minute's worth in all in the
 * long form, an eighth of that where CI is set, and a fortieth elsewhere. {@code scripts/fuzz.sh}
 * gives a time instead. Logs and findings go to target/fuzz.
 */
class FuzzTest {
  private static final int SECONDS = Integer.getInteger("fuzz.seconds", 0);
  private static final int SCALE = Form.shortOrLong(System.getenv("CI") == null ? 1 : 5, 40);
  private static final int SEED = Integer.getInteger("fuzz.seed", 1);
  private static final Path FINDINGS = Path.of("target", "fuzz").toAbsolutePath();

  @TempDir private Path corpora;

  @Test
  void neitherMessagesNorFramesBreakTheSwitch() throws IOException, InterruptedException {
    Files.createDirectories(FINDINGS);
    Process channel = start(ChannelFuzzer.class, ChannelFuzzer.seeds(), 2_000 * SCALE);
    Process frames = start(FrameFuzzer.class, FrameFuzzer.seeds(), 30_000 * SCALE);
    try {
      finish(channel, ChannelFuzzer.class);
      finish(frames, FrameFuzzer.class);
    } finally {
      channel.destroyForcibly();
      frames.destroyForcibly();
    }
  }

  private Process start(Class<?> target, List<byte[]> seeds, int runs) throws IOException {
    Path corpus = Files.createDirectory(corpora.resolve(target.getSimpleName()));
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(corpus.resolve("seed" + i), seeds.get(i));
    }
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseSerialGC",
            "-Xmx512m",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            "com.code_intelligence.jazzer.Jazzer",
            "--target_class=" + target.getName(),
            "--instrumentation_includes=io.bloomgate.agent.**:io.bloomgate.rules.**",
            "--custom_hook_includes=io.bloomgate.agent.**:io.bloomgate.rules.**",
            "-seed=" + SEED,
            SECONDS > 0 ? "-max_total_time=" + SECONDS : "-runs=" + runs,
            "-max_len=1024",
            "-len_control=0",
            corpus.toString())
        .directory(FINDINGS.toFile())
        .redirectErrorStream(true)
        .redirectOutput(logOf(target).toFile())
        .start();
  }

  private static void finish(Process process, Class<?> target)
      throws IOException, InterruptedException {
    assertThat(process.waitFor(SECONDS + 900L, TimeUnit.SECONDS)).as("Jazzer ends").isTrue();
    List<String> log = Files.readAllLines(logOf(target));
    String end = String.join("\n", log.subList(Math.max(0, log.size() - 40), log.size()));
    assertThat(process.exitValue()).as(end).isZero();
    assertThat(log.getLast()).startsWith("Done ");
    System.out.println(target.getSimpleName() + ": " + log.getLast());
  }

  private static Path logOf(Class<?> target) {
    return FINDINGS.resolve(target.getSimpleName() + ".log");
  }
}
