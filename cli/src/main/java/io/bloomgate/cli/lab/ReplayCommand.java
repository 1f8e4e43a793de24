package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.lab.replay.MissLog;
import io.bloomgate.lab.replay.Replay;
import io.bloomgate.lab.replay.ReplaySummary;
import io.bloomgate.lab.replay.RuleSet;
import io.bloomgate.lab.replay.Tcam;
import io.bloomgate.lab.replay.Traffic;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.energy.PriceList;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bloomgate replay}. */
@AutoService(Subcommand.class)
@Command(
    name = "replay",
    description = "Runs traffic through filters and a TCAM model, and tells what each would save.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bloomgate replay prefixes.txt capture.pcap",
      "  bloomgate replay acl1_10k.gz --tcam 2000 --report acl1.html",
      "  bloomgate replay prefixes.txt --filter tsa-bf,pbf --bits-per-rule 8,16 --csv"
    })
public final class ReplayCommand extends TrafficCommand {

  @Option(
      names = "--bits-per-rule",
      split = ",",
      paramLabel = "S",
      description =
          "Each filter's memory per rule of the file, or per entry of --tcam (default: 16).")
  private List<Double> sizes = List.of((double) FilterSettings.DEFAULT_BITS_PER_RULE);

  @Mixin private EnergyOptions energy;

  private PriceList prices;

  @Override
  void checkOptions() {
    if (sizes.isEmpty()) {
      throw new InputException("--bits-per-rule needs at least one size");
    }
    sizes.forEach(size -> checkRange("--bits-per-rule", size, 1, FilterSettings.MAX_BITS));
    prices = energy.prices(this::warn);
  }

  @Override
  int run(RuleSet rules, Tcam tcam, Traffic traffic) throws IOException {
    Replay replay =
        new Replay(
            tcam,
            trials(tcam, sizes),
            output.wantsPage() ? Optional.of(new MissLog(tcam)) : Optional.empty());
    replay.run(traffic);
    ReplaySummary summary = new ReplaySummary(rules, replay, prices, seed);
    output.write(summary, "Replay of " + inputNames(), out());
    List<String> broken = summary.brokenFilters();
    broken.forEach(
        name -> err().println("bloomgate: " + name + " stopped packets that have a rule"));
    return broken.isEmpty() ? OK : FAILED;
  }
}
