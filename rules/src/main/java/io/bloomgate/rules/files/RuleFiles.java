package io.bloomgate.rules.files;

import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.acl.AccessLists;
import io.bloomgate.rules.files.classbench.ClassBenchRules;
import io.bloomgate.rules.files.flows.FlowRules;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.json.PolicyJsonReader;
import io.bloomgate.rules.files.routes.RouteReader;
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
      Content content = Content.of(source, false);
      FileFormat format = content.format();
      if (options.table().isPresent()
          && format != FileFormat.FLOWS
          && format != FileFormat.ACCESS_LIST) {
        throw source.error("is " + format.description() + ", which has no tables to choose from");
      }
      RuleList rules = new RuleList(content, options);
      return switch (format) {
        case CLASSBENCH -> new ClassBenchRules(content, rules).read();
        case FLOWS -> new FlowRules(content, rules, options).read();
        case ACCESS_LIST -> new AccessLists(content, rules, options).read();
        case POLICY_JSON -> PolicyJsonReader.read(source, rules);
        case EMPTY -> throw source.error("holds no rules");
        default -> readRoutes(RouteReader.of(content, "rules"), rules);
      };
    }
  }

  /** A prefix is a rule on the destination address, and its length is its priority. */
  private static RuleFile readRoutes(RouteReader routes, RuleList rules) {
    while (routes.next()) {
      if (routes.isWithdrawal()) {
        throw routes.error("a withdrawal belongs in a stream of updates, not among rules");
      }
      boolean drops = "drop".equalsIgnoreCase(routes.nextHop());
      Rule rule =
          Rule.of(
              rules.nextName(),
              routes.length(),
              routes.match(),
              drops ? List.of() : Policy.FORWARD);
      rules.read(() -> rules.add(rule), cause -> routes.error(cause).getMessage());
    }
    rules.countSkipped((int) routes.skipped());
    return rules.finish(Policy.FORWARD);
  }
}
