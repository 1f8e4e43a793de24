package io.bloomgate.cli.controller;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.auto.service.AutoService;
import io.bloomgate.cli.common.RuleFileOptions;
import io.bloomgate.cli.common.StandardStreams;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.core.policy.PolicyBook;
import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.core.review.Findings;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.files.Loading;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.lists.PolicyDocument;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
    description = "Loads, edits and inspects the policy of a running controller.",
    footer = {
      "%nExamples:",
      "  bloomgate policy load acl.txt --default-actions drop",
      "  bloomgate policy load drop.txt --list blocked --action drop --on source",
      "  bloomgate policy add ip,ipv4_src=10.0.0.7 drop --name noisy",
      "  bloomgate policy hits --unused",
      "  bloomgate policy show --json > policy.json"
    })
public final class PolicyCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    throw new ParameterException(
        spec.commandLine(),
        "policy takes load, diff, add, remove, undo, delete, show, hits, check or history");
  }

  @Command(
      description =
          "Replaces the policy, or one list, with a file's rules, and waits until it is in force.")
  int load(
      @Parameters(paramLabel = "FILE", description = RuleFileOptions.RULES_HELP) Path file,
      @Mixin LoadOptions options,
      @Mixin ControllerOptions controller)
      throws IOException {
    PolicyDocument rules = options.read(file, this::warn);
    return report(routesOf(controller).post("load", options.placement(), rules), options.isList());
  }

  @Command(description = "Prints what load would change, and changes nothing.")
  int diff(
      @Parameters(paramLabel = "FILE", description = RuleFileOptions.RULES_HELP) Path file,
      @Mixin LoadOptions options,
      @Mixin ControllerOptions controller)
      throws IOException {
    PolicyDocument rules = options.read(file, this::warn);
    JsonNode diff = routesOf(controller).post("diff", options.placement(), rules);
    diff.path("warnings").forEach(warning -> warn(textOf(warning)));
    diff.path("lines").forEach(line -> out().println(textOf(line)));
    printMore(diff, "lines");
    out()
        .printf(
            "Rules added: %s. Removed: %s. Changed: %s. Unchanged: %s.%n",
            diff.path("added"), diff.path("removed"), diff.path("changed"), diff.path("unchanged"));
    return OK;
  }

  /** One rule, as {@code add} takes it. */
  static final class NewRule {
    @Parameters(
        index = "0",
        paramLabel = "MATCH",
        description = "Such as tcp,ipv4_dst=10.0.0.0/8,tcp_dst=80-90.")
    String match;

    @Parameters(
        index = "1",
        paramLabel = "ACTIONS",
        description = "Such as drop, or rate_limit:10mbps,forward.")
    String actions;

    @Option(
        names = "--name",
        paramLabel = "NAME",
        description = "Its name (default: rule-1, or the next that is free).")
    String name;

    @Option(names = "--list", paramLabel = "NAME", description = "The list that is to hold it.")
    String list;

    @Option(
        names = "--priority",
        paramLabel = "N",
        description = "The highest wins (default: above all the others).")
    String priority;

    @Option(
        names = "--switch",
        paramLabel = "ID",
        description = "The one switch at which it holds, or any.")
    String switchId;

    @Option(
        names = "--pinned",
        negatable = true,
        description = "Keep it installed, rather than cache it on demand.")
    Boolean pinned;

    @Option(
        names = "--replace",
        description =
            "Edit the rule that has this name. It keeps its counts, and what is not given.")
    boolean replace;

    Map<String, Object> members() {
      Map<String, Object> members =
          new HashMap<>(Map.of("match", match, "actions", actions, "replace", replace));
      members.put("name", name);
      members.put("pinned", pinned);
      members.put("list", list);
      members.put("priority", priority);
      members.put("switch", switchId);
      return members;
    }
  }

  @Command(description = "Adds or edits one rule, and waits until it is in force.")
  int add(@Mixin NewRule rule, @Mixin ControllerOptions controller) throws IOException {
    return report(routesOf(controller).post("add", rule.members()), true);
  }

  @Command(description = "Removes one rule or one list, and waits until that is in force.")
  int remove(
      @Parameters(
              arity = "0..1",
              paramLabel = "NAME",
              description = "A rule; one of a list is LIST/NAME.")
          String name,
      @Option(
              names = "--list",
              paramLabel = "NAME",
              description = "Alone, the list with all its rules; else the rule's list.")
          String list,
      @Mixin ControllerOptions controller)
      throws IOException {
    if (name == null && list == null) {
      throw new ParameterException(
          spec.commandLine(), "remove takes a rule's name, or --list and a list's");
    }
    Map<String, String> what =
        name == null
            ? Map.of("list", list)
            : Map.of("name", list == null ? name : list + "/" + name);
    return report(routesOf(controller).post("remove", what), true);
  }

  @Command(description = "Takes back the last change. Another undo goes back further.")
  int undo(@Mixin ControllerOptions controller) throws IOException {
    return report(routesOf(controller).post("undo", Map.of()), true);
  }

  @Command(description = "Deletes the policy, after which hosts simply reach each other.")
  int delete(@Mixin ControllerOptions controller) throws IOException {
    return report(routesOf(controller).post("remove", Map.of("all", true)), false);
  }

  @Command(
      description =
          "Prints the policy, from the rule that beats all others down, as load reads it.")
  int show(
      @Option(
              names = "--json",
              description = "Print it as REST takes it, with where each rule came from.")
          boolean json,
      @Mixin ControllerOptions controller)
      throws IOException {
    out()
        .print(
            new String(
                routesOf(controller).bytes("policy", Map.of("format", json ? "json" : "text")),
                UTF_8));
    out().flush();
    return OK;
  }

  @Command(description = "Prints each rule's packets and bytes, and when it was last hit.")
  int hits(
      @Option(names = "--unused", description = "Only the rules that no packet has hit.")
          boolean unused,
      @Option(names = "--list", paramLabel = "NAME", description = "Only the rules of this list.")
          String list,
      @Option(
              names = "--search",
              paramLabel = "TEXT",
              description = "Only those with this in their names, or that cover this address.")
          String search,
      @Option(names = "--json", description = "Print them as one object.") boolean json,
      @Mixin ControllerOptions controller)
      throws IOException {
    Map<String, String> query = new HashMap<>(Map.of("unused", Boolean.toString(unused)));
    query.put("list", list);
    query.put("search", search);
    JsonNode hits = routesOf(controller).get("hits", query);
    hits.path("waiting")
        .forEach(
            id ->
                warn(
                    "switch " + textOf(id) + " did not answer, so its latest packets are missing"));
    Table rows = new Table("Hits", "rule", "packets", "bytes", "last hit", "origin");
    hits.path("rules").forEach(rule -> addRow(rows, textOf(rule.path("name")), rule));
    if (!unused && list == null && search == null) {
      addRow(rows, "(no rule)", hits.path("default"));
    }
    out().println(json ? hits.toString() : rows.toText().stripTrailing());
    return OK;
  }

  @Command(description = "Names the rules that can never match, or do less than they seem to.")
  int check(
      @Parameters(
              arity = "0..1",
              paramLabel = "FILE",
              description = "Check this file, which needs no controller.")
          Path file,
      @Mixin RuleFileOptions reading,
      @Mixin ControllerOptions controller)
      throws IOException {
    JsonNode check =
        file == null
            ? routesOf(controller).get("check", Map.of())
            : checkFile(reading.readPolicy(file, this::warn));
    check
        .path("findings")
        .forEach(
            found ->
                out().println(textOf(found.path("rule")) + ": " + textOf(found.path("message"))));
    printMore(check, "findings");
    if (check.path("findings").isEmpty()) {
      out().println("No rule is shadowed, or does less than it seems to.");
    }
    return OK;
  }

  @Command(description = "Lists the changes that undo can take back, the latest first.")
  int history(
      @Option(names = "--json", description = "Print them as one object.") boolean json,
      @Mixin ControllerOptions controller)
      throws IOException {
    JsonNode history = routesOf(controller).get("history", Map.of());
    Table rows = new Table("Changes", "number", "time", "rules after", "change");
    for (JsonNode step : history.path("history")) {
      rows.row(
          Stream.of("number", "time", "rules", "summary")
              .map(key -> textOf(step.path(key)))
              .toArray());
    }
    String text =
        history.path("history").isEmpty()
            ? "There is no change to undo."
            : rows.toText().stripTrailing();
    out().println(json ? history.toString() : text);
    return OK;
  }

  private JsonNode checkFile(RuleFile file) {
    PolicyDocument policy = new Loading(null, null, null, null).documentOf(file, this::warn);
    PolicyCheck.check(policy);
    return new ObjectMapper()
        .valueToTree(Map.of("findings", Findings.of(PolicyBook.inForce(policy, 0)).toList()));
  }

  private int report(JsonNode done, boolean summarised) throws IOException {
    done.path("warnings").forEach(warning -> warn(textOf(warning)));
    if (summarised) {
      String summary = textOf(done.path("summary"));
      out().println(Character.toUpperCase(summary.charAt(0)) + summary.substring(1) + ".");
    }
    if (!done.path("waiting").isEmpty()) {
      throw new IOException(
          "the policy is stored, but is not yet in force at switch "
              + done.path("waiting")
                  .valueStream()
                  .map(PolicyCommand::textOf)
                  .collect(Collectors.joining(", ")));
    }
    out()
        .printf(
            "Policy version %s is in force. Rules: %s. Switches: %s.%n",
            done.path("version"), done.path("rules"), done.path("switches"));
    return OK;
  }

  private static void addRow(Table rows, String name, JsonNode counts) {
    rows.row(
        name,
        counts.path("packets").asLong(),
        counts.path("bytes").asLong(),
        textOf(counts.path("last-hit")),
        textOf(counts.path("origin")));
  }

  private void printMore(JsonNode answer, String what) {
    if (answer.path("more").asLong() > 0) {
      out().printf("... and %s more %s%n", answer.path("more"), what);
    }
  }

  private static String textOf(JsonNode value) {
    return ControllerClient.printable(value.asText("-"));
  }

  private static PolicyRoutes routesOf(ControllerOptions controller) {
    return new PolicyRoutes(controller.client());
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }

  private void warn(String warning) {
    StandardStreams.warnings(spec).accept(warning);
  }
}
