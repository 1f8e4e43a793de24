package io.bloomgate.cli.lab;

import io.bloomgate.cli.common.RuleFileOptions;
import java.nio.file.Path;
import picocli.CommandLine.Parameters;

/** A file of rules, and the traffic to run through them. */
final class RulesAndTraffic {
  @Parameters(index = "0", paramLabel = "RULES", description = RuleFileOptions.RULES_HELP)
  Path rules;

  /** Null if the traffic is to be generated. */
  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "TRAFFIC",
      description = RuleFileOptions.TRAFFIC_HELP + " Generated if none is given.")
  Path traffic;

  /** Refuses files that do not go together, or with these options. */
  void check(TraceOptions traceOptions) {
    traceOptions.checkUnusedWith(traffic);
    LabCommand.checkOneStandardInput(rules, traffic);
  }
}
