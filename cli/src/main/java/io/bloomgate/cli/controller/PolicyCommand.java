package io.bloomgate.cli.controller;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.RuleFileOptions;
import io.bloomgate.cli.common.StandardStreams;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.flows.PolicyText;
import io.bloomgate.rules.files.json.PolicyJson;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.text.RuleText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bloomgate policy}. */
@AutoService(Subcommand.class)
@Command(
    name = "policy",
    description = "Loads, shows or deletes the policy of a running controller.",
    footer = {
      "%nExamples:",
      "  bloomgate policy load acl.txt --default-actions drop",
      "  bloomgate policy show --json > policy.json"
    })
public final class PolicyCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    throw new ParameterException(spec.commandLine(), "policy takes load, show or delete");
  }

  @Command(description = "Replaces the policy with a file's rules, and waits until it is in force.")
  int load(
      @Parameters(paramLabel = "FILE", description = RuleFileOptions.RULES_HELP) Path file,
      @Option(
              names = "--default-actions",
              paramLabel = "ACTIONS",
              description = "For packets that match no rule, in place of the file's own.")
          String defaultActions,
      @Mixin RuleFileOptions reading,
      @Mixin ControllerOptions controller)
      throws IOException, InterruptedException {
    RuleFile rules = reading.readPolicy(file, this::warn);
    Policy policy =
        defaultActions == null
            ? rules.policy()
            : rules.policyWithDefault(RuleText.parseActions(defaultActions));
    PolicyCheck.check(policy);
    report(controller.client().replacePolicy(PolicyJson.toBytes(policy)));
    return OK;
  }

  @Command(description = "Prints the policy, from the rule that beats all others down.")
  int show(
      @Option(names = "--json", description = "Print it as load and REST take it.") boolean json,
      @Mixin ControllerOptions controller)
      throws IOException {
    byte[] stored = controller.client().policy();
    Policy policy =
        stored == null
            ? Policy.OPEN
            : RuleFiles.read(
                    "the policy",
                    new ByteArrayInputStream(stored),
                    RuleOptions.forPolicy(this::warn))
                .policy();
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.print(new String(PolicyJson.toBytes(policy), StandardCharsets.UTF_8));
    } else {
      PolicyText.linesOf(policy).forEach(out::println);
    }
    out.flush();
    return OK;
  }

  @Command(description = "Deletes the policy, after which hosts simply reach each other.")
  int delete(@Mixin ControllerOptions controller) throws IOException, InterruptedException {
    ControllerClient client = controller.client();
    report(client.policy() == null ? client.statistics() : client.replacePolicy(null));
    return OK;
  }

  private void report(JsonNode statistics) {
    spec.commandLine()
        .getOut()
        .printf(
            "Policy version %d is in force. Rules: %d. Switches: %d.%n",
            statistics.path("policy-version").asLong(),
            statistics.path("policy-rules").asLong(),
            statistics.path("switch").size());
  }

  private void warn(String warning) {
    StandardStreams.warnings(spec).accept(warning);
  }
}
