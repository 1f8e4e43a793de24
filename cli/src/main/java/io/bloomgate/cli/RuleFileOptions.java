package io.bloomgate.cli;

import io.bloomgate.rules.files.RuleFile;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.RuleOptions;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** How to read a file of rules of which only the matches matter. */
final class RuleFileOptions {
  static final String RULES_HELP =
      "ClassBench, ovs-ofctl flows, a Cisco access list, a policy's JSON, prefixes or a routing"
          + " table; plain or compressed; - for standard input.";
  static final String TRAFFIC_HELP =
      "A pcap or pcapng capture, a ClassBench trace or a list of addresses; - for standard input.";

  @Option(
      names = "--skip-unsupported",
      description = "Count and leave out rules that cannot be represented, rather than stop.")
  private boolean skipUnsupported;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "Read only this flow table or access list of the file.")
  private String table;

  RuleFile read(Path path, Consumer<String> warnings) {
    return RuleFiles.read(
        path,
        RuleOptions.forMatching(warnings).skippingUnsupported(skipUnsupported).onlyTable(table));
  }
}
