package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.CostsOption;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.replay.LeastEnergy;
import io.bloomgate.lab.replay.MissLog;
import io.bloomgate.lab.replay.Replay;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.replay.Sizing;
import io.bloomgate.lab.replay.Tcam;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.PriceList;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bloomgate size}. */
@AutoService(Subcommand.class)
@Command(
    name = "size",
    description = "Finds the least memory for a false-positive rate, or the size of least energy.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bloomgate size prefixes.txt --fpr 0.01",
      "  bloomgate size acl1_10k.gz trace.gz --tcam 2000 --fpr 0.05",
      "  bloomgate size acl1_10k.gz --tcam 2000 --energy"
    })
public final class SizeCommand extends TrafficCommand {
  /** With fewer false positives than this at the target, a size is mostly chance. */
  private static final int LEAST_EXPECTED = 20;

  private static final double USUAL_TARGET = 0.01;

  @Option(
      names = "--fpr",
      paramLabel = "SHARE",
      description = "The share of misses that may pass (default: 0.01).")
  private Double givenTarget;

  @Option(
      names = "--energy",
      description = "Find the size at which each spends least, and the design to choose.")
  private boolean leastEnergy;

  @Mixin private CostsOption costs;
  private double target;
  private PriceList prices;

  @Override
  void checkOptions() {
    if (leastEnergy && givenTarget != null) {
      throw new InputException("--fpr and --energy are two goals; choose one");
    }
    target = givenTarget == null ? USUAL_TARGET : givenTarget;
    prices = costs.prices(this::warn);
    if (!(target > 0 && target < 1)) {
      throw new InputException("--fpr is a share between 0 and 1, such as 0.01, not " + target);
    }
  }

  /** {@code steer} does not try to stop every miss, so it has no size for a rate. */
  @Override
  List<String> usualFilters() {
    return super.usualFilters().stream()
        .filter(name -> leastEnergy || !name.equals(TableSettings.DEFAULT_FILTER))
        .toList();
  }

  @Override
  int run(RuleSet rules, Tcam tcam, Traffic traffic) throws IOException {
    if (leastEnergy) {
      Replay replay = new Replay(tcam, trials(tcam, LeastEnergy.BITS_PER_RULE), Optional.empty());
      replay.run(traffic);
      output.write(new LeastEnergy(replay, prices), "Least energy for " + inputNames(), out());
      return OK;
    }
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
