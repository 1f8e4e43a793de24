package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.RuleFileOptions;
import io.bloomgate.cli.common.StandardStreams;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.fates.FateSheet;
import io.bloomgate.lab.generate.PolicyGenerator;
import io.bloomgate.lab.generate.TraceGenerator;
import io.bloomgate.rules.Policy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Internal: prepares the policy and the packets of the demo and of the Mininet scenarios. */
@AutoService(Subcommand.class)
@Command(name = "fates", hidden = true)
public final class FatesCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Option(names = "--rules")
  private Path rules;

  @Option(names = "--sample")
  private int sampleRules = 10_000;

  @Option(names = "--pinned")
  private boolean pinned;

  @Option(names = "--variant", description = "Changes the actions alone.")
  private int variant;

  @Option(names = "--locality")
  private double locality = 1;

  @Option(names = "--unmatched")
  private double unmatchedShare = 0.05;

  @Option(names = "--disguised", description = "The share with fragments, tags or extensions.")
  private double disguisedShare;

  @Mixin private RuleFileOptions reading;

  @Option(names = "--packets", required = true)
  private int packets;

  @Option(names = "--seed", required = true)
  private long seed;

  @Option(names = "--out", required = true)
  private Path folder;

  @Override
  public Integer call() throws IOException {
    Consumer<String> warn = StandardStreams.warnings(spec);
    Policy policy =
        rules == null
            ? PolicyGenerator.markedPrefixes(seed, sampleRules)
            : reading.read(rules, warn).policy();
    if (pinned) {
      policy =
          new Policy(
              policy.rules().stream().map(rule -> rule.withPinned(true)).toList(),
              policy.defaultActions());
    }
    new FateSheet(policy, seed + variant)
        .write(
            folder,
            new TraceGenerator.Settings(packets, unmatchedShare, locality, seed),
            disguisedShare,
            warn);
    return OK;
  }
}
