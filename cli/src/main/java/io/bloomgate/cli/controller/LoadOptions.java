package io.bloomgate.cli.controller;

import io.bloomgate.cli.common.RuleFileOptions;
import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.rules.files.Loading;
import io.bloomgate.rules.lists.PolicyDocument;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a file of rules is to become in a controller. */
final class LoadOptions {
  @Option(
      names = "--list",
      paramLabel = "NAME",
      description = "Replace this list alone, not the whole policy.")
  private String list;

  @Option(
      names = "--priority",
      paramLabel = "N",
      description =
          "The list's place among lists and single rules (default: where it is, or above all).")
  private String priority;

  @Option(
      names = "--switch",
      paramLabel = "ID",
      description = "The one switch at which the list holds, or any (default: as before).")
  private String switchId;

  @Option(
      names = "--in-port",
      paramLabel = "N",
      description = "The one port at which the list holds, or any (default: as before).")
  private String inPort;

  @Option(
      names = "--action",
      paramLabel = "ACTIONS",
      description = "What a list of prefixes does, such as drop.")
  private String action;

  @Option(
      names = "--on",
      paramLabel = "source|destination",
      description = "Which address its prefixes are of (default: destination).")
  private String on;

  @Option(
      names = "--default-actions",
      paramLabel = "ACTIONS",
      description = "For packets that match no rule, in place of the file's own. Not for a list.")
  private String defaultActions;

  @Mixin private RuleFileOptions reading = new RuleFileOptions();

  boolean isList() {
    return list != null;
  }

  /** Reads and checks a file. For a list, its rules are single ones. */
  PolicyDocument read(Path file, Consumer<String> warnings) {
    Loading loading = new Loading(list, defaultActions, action, on);
    PolicyDocument read = loading.documentOf(reading.readPolicy(file, warnings), warnings);
    // A list may keep a switch that only the controller knows of.
    if (!isList()) {
      PolicyCheck.check(read);
    }
    return read;
  }

  /** What the controller must be told beside the rules. A value is null if it was not given. */
  Map<String, String> placement() {
    Map<String, String> query = new HashMap<>();
    query.put("list", list);
    query.put("priority", priority);
    query.put("switch", switchId);
    query.put("in-port", inPort);
    return query;
  }
}
