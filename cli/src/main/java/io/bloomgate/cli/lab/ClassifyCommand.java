package io.bloomgate.cli.lab;

import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.LineWriter;
import io.bloomgate.cli.common.RuleFileOptions;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.core.policy.PolicyIndex;
import io.bloomgate.lab.replay.HiddenHeaders;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.traffic.TrafficReader;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code bloomgate classify}. */
@AutoService(Subcommand.class)
@Command(
    name = "classify",
    description =
        "Prints a line per packet: the winning rule's place among the file's rules, from 1, or 0.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bloomgate classify acl1_1k trace.gz",
      "  bloomgate classify flows.txt capture.pcap | sort -n | uniq -c"
    })
public final class ClassifyCommand extends LabCommand {
  @Parameters(index = "0", paramLabel = "RULES", description = RuleFileOptions.RULES_HELP)
  private Path rulesPath;

  @Parameters(index = "1", paramLabel = "TRAFFIC", description = RuleFileOptions.TRAFFIC_HELP)
  private Path trafficPath;

  @Mixin private RuleFileOptions ruleOptions;

  @Override
  public Integer call() throws IOException {
    checkOneStandardInput(rulesPath, trafficPath);
    RuleFile rules = ruleOptions.read(rulesPath, this::warn);
    PolicyIndex index = new PolicyIndex(rules.policy());
    long[] key = Keys.empty();
    try (TrafficReader reader = TrafficReader.open(trafficPath, this::warn);
        HiddenHeaders hidden = new HiddenHeaders(this::warn);
        Progress traffic = new Progress(reader::next, n -> reader.progress(), err());
        LineWriter lines = new LineWriter(out())) {
      while (lines.isOpen() && traffic.next(key)) {
        lines.next().append(rules.placeOf(hidden.drops(key) ? Policy.NO_RULE : index.winner(key)));
      }
    }
    return OK;
  }
}
