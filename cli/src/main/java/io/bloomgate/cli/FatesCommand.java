package io.bloomgate.cli;

import com.google.auto.service.AutoService;
import io.bloomgate.lab.fates.FateSheet;
import io.bloomgate.lab.generate.PolicyGenerator;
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
  private static final int SAMPLE_RULES = 10_000;

  @Spec private CommandSpec spec;

  @Option(names = "--rules")
  private Path rules;

  @Mixin private RuleFileOptions reading;

  @Option(names = "--packets", required = true)
  private int packets;

  @Option(names = "--seed", required = true)
  private long seed;

  @Option(names = "--out", required = true)
  private Path folder;

  @Override
  public Integer call() throws IOException {
    Consumer<String> warn =
        text -> spec.commandLine().getErr().println("bloomgate: warning: " + text);
    Policy policy =
        rules == null
            ? PolicyGenerator.markedPrefixes(seed, SAMPLE_RULES)
            : reading.read(rules, warn).policy();
    new FateSheet(policy, seed).write(folder, packets, warn);
    return OK;
  }
}
