package io.bloomgate.controller.shell;

import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.RuleText;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.table.ShellTable;

/** {@code bloomgate:policy}. */
@Service
@Command(
    scope = ConsoleCommand.SCOPE,
    name = "policy",
    description = "Shows the policy, from the rule that beats all others down.")
public final class PolicyCommand extends ConsoleCommand {
  @Option(name = "--limit", description = "The most rules to show.")
  int limit = 50;

  @Argument(name = "prefix", description = "Shows only the rules whose names start so.")
  String prefix = "";

  @Override
  void print() {
    if (limit < 0) {
      throw new InputException("--limit is 0 or more, not " + limit);
    }
    PolicyInForce policy = application.policy();
    ShellTable rows =
        table("No rules.", "name", "priority", "switch", "pinned", "match", "actions");
    policy.rules().stream()
        .map(Ranked::rule)
        .filter(rule -> rule.name().startsWith(prefix))
        .limit(limit)
        .forEach(rule -> addRow(rows, rule));
    rows.print(System.out);
    System.out.printf(
        "Rules in all: %d. Default actions: %s%n",
        policy.rules().size(), RuleText.formatActions(policy.defaultActions()));
  }

  private static void addRow(ShellTable rows, Rule rule) {
    rows.addRow()
        .addContent(
            printable(rule.name()),
            rule.priority(),
            rule.switchId().isEmpty() ? "all" : Long.toUnsignedString(rule.switchId().getAsLong()),
            rule.pinned() ? "yes" : "no",
            RuleText.formatMatch(rule),
            RuleText.formatActions(rule.actions()));
  }
}
