package io.bloomgate.rules.files;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.acl.AccessLists;
import io.bloomgate.rules.files.classbench.ClassBenchRules;
import io.bloomgate.rules.files.flows.FlowRules;
import io.bloomgate.rules.files.flows.PolicyText;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.json.PolicyJsonReader;
import io.bloomgate.rules.files.netfilter.IpSets;
import io.bloomgate.rules.files.netfilter.Iptables;
import io.bloomgate.rules.files.routes.RouteReader;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/** Reads rules in any of the formats that people keep them in. */
public final class RuleFiles {
  private RuleFiles() {}

  /** Reads a file, or standard input for the path {@code -}. */
  public static RuleFile read(Path path, RuleOptions options) {
    return read(Source.open(path, options.warnings()), options);
  }

  /** Reads and closes a stream, which messages call {@code name}. */
  public static RuleFile read(String name, InputStream in, RuleOptions options) {
    return read(Source.of(name, -1, in, options.warnings()), options);
  }

  private static RuleFile read(Source source, RuleOptions options) {
    try (source) {
      Content content = Content.of(source, options.format());
      RuleList rules = new RuleList(content, options);
      return switch (content.format()) {
        case FLOWS -> new FlowRules(content, rules, options).read();
        case ACCESS_LIST -> new AccessLists(content, rules, options).read();
        case IPTABLES -> new Iptables(content, rules, options).read();
        case IPSET -> IpSets.read(content, rules, options);
        case CLASSBENCH -> new ClassBenchRules(whole(content, options), rules).read();
        case POLICY_JSON -> PolicyJsonReader.read(whole(content, options).source(), rules);
        case POLICY_TEXT -> PolicyText.read(whole(content, options).lines(), rules);
        case EMPTY -> throw source.error("holds no rules");
        default -> readRoutes(RouteReader.of(content, options.table(), "rules"), rules);
      };
    }
  }

  private static Content whole(Content content, RuleOptions options) {
    if (options.table().isPresent()) {
      throw content.hasNoTables();
    }
    return content;
  }

  /** A prefix is a rule on the destination address, and its length is its priority. */
  private static RuleFile readRoutes(RouteReader routes, RuleList rules) {
    boolean bare = true;
    while (routes.next()) {
      if (routes.isWithdrawal()) {
        throw routes.error("a withdrawal belongs in a stream of updates, not among rules");
      }
      bare &= routes.nextHop() == null;
      boolean drops = "drop".equalsIgnoreCase(routes.nextHop());
      Origin origin = rules.nextEntry("", routes.line());
      List<Action> actions = drops ? List.of() : Policy.FORWARD;
      try {
        rules.add(Rule.of(origin.ruleName(), routes.length(), routes.match(), actions), origin);
      } catch (InputException tooMany) {
        throw routes.error(tooMany.getMessage());
      }
    }
    rules.countSkipped((int) routes.skipped());
    return rules.finishPrefixes(bare);
  }
}
