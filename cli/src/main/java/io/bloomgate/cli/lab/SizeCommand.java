package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.replay.MissLog;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.replay.Sizing;
import io.bloomgate.lab.replay.Tcam;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.rules.InputException;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bloomgate size}. */
@AutoService(Subcommand.class)
@Command(
    name = "size",
    description = "Finds the least memory at which each filter reaches a false-positive rate.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bloomgate size prefixes.txt --fpr 0.01",
      "  bloomgate size acl1_10k.gz trace.gz --tcam 2000 --fpr 0.05"
    })
public final class SizeCommand extends TrafficCommand {
  /** With fewer false positives than this at the target, a size is mostly chance. */
  private static final int LEAST_EXPECTED = 20;

  @Option(
      names = "--fpr",
      paramLabel = "SHARE",
      description = "The share of misses that may pass (default: ${DEFAULT-VALUE}).")
  private double target = 0.01;

  @Override
  void checkOptions() {
    if (!(target > 0 && target < 1)) {
      throw new InputException("--fpr is a share between 0 and 1, such as 0.01, not " + target);
    }
  }

  @Override
  int run(RuleSet rules, Tcam tcam, Traffic traffic) throws IOException {
    MissLog log = MissLog.of(tcam, traffic, target);
    if (log.size() == 0) {
      throw new InputException("no packet misses, so there is no rate to measure");
    }
    if (log.size() * target < LEAST_EXPECTED) {
      warn(log.size() + " misses are too few to measure that rate well; the sizes are rough");
    }
    output.write(new Sizing(log, filters(), target, seed), "Sizes for " + inputNames(), out());
    return OK;
  }
}
