package io.bloomgate.cli.common;

import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How to read a file of rules. */
public final class RuleFileOptions {
  public static final String RULES_HELP =
      "ClassBench, ovs-ofctl flows, an access list, iptables rules, a policy, prefixes or a routing"
          + " table; plain or compressed; - for standard input.";
  public static final String TRAFFIC_HELP =
      "A pcap or pcapng capture, a ClassBench trace, a flow export or a list of addresses; - for standard input.";

  @Option(
      names = "--skip-unsupported",
      description = "Count and leave out rules that cannot be represented, rather than stop.")
  private boolean skipUnsupported;

  @Option(
      names = "--table",
      paramLabel = "NAME",
      description = "Read only this flow table, access list, chain or set of the file.")
  private String table;

  @Mixin private FormatOption format = new FormatOption();

  public RuleFile read(Path path, Consumer<String> warnings) {
    return read(path, RuleOptions.forMatching(warnings));
  }

  /** Reads rules whose actions will be carried out. */
  public RuleFile readPolicy(Path path, Consumer<String> warnings) {
    return read(path, RuleOptions.forPolicy(warnings));
  }

  private RuleFile read(Path path, RuleOptions options) {
    return RuleFiles.read(
        path,
        options
            .skippingUnsupported(skipUnsupported)
            .onlyTable(table)
            .inFormat(format.name().orElse(null)));
  }
}
