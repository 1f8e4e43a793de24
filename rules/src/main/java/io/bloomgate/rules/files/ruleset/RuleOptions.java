package io.bloomgate.rules.files.ruleset;

import java.util.Optional;
import java.util.function.Consumer;

/**
 * How to read a file of rules.
 *
 * @param warnings told of whatever is passed over
 * @param needsActions whether the rules will be carried out; if not, an action that a rule cannot
 *     hold is no obstacle, and the flows of all tables are read
 * @param skipUnsupported whether to count the rules that cannot be represented, rather than stop
 * @param table the one flow table, access list, chain, set or routing table to read, by number or
 *     name
 * @param format what the file is, by one of {@code FileFormat}'s names, if it is not to be told
 * @param maxRules a file with more rules is refused
 */
public record RuleOptions(
    Consumer<String> warnings,
    boolean needsActions,
    boolean skipUnsupported,
    Optional<String> table,
    Optional<String> format,
    int maxRules) {
  private static final int MAX_RULES = 5_000_000;

  /** For rules that a controller will enforce. */
  public static RuleOptions forPolicy(Consumer<String> warnings) {
    return new RuleOptions(warnings, true, false, Optional.empty(), Optional.empty(), MAX_RULES);
  }

  /** For rules of which only the matches and their order matter. */
  public static RuleOptions forMatching(Consumer<String> warnings) {
    return new RuleOptions(warnings, false, false, Optional.empty(), Optional.empty(), MAX_RULES);
  }

  public RuleOptions skippingUnsupported(boolean skip) {
    return new RuleOptions(warnings, needsActions, skip, table, format, maxRules);
  }

  /** Reads only this table or list; null reads all. */
  public RuleOptions onlyTable(String name) {
    return new RuleOptions(
        warnings, needsActions, skipUnsupported, Optional.ofNullable(name), format, maxRules);
  }

  /** Takes the file to be of this format; null tells it from the content. */
  public RuleOptions inFormat(String name) {
    return new RuleOptions(
        warnings, needsActions, skipUnsupported, table, Optional.ofNullable(name), maxRules);
  }

  /** Lowers the limit on the number of rules. */
  public RuleOptions atMost(int rules) {
    return new RuleOptions(
        warnings, needsActions, skipUnsupported, table, format, Math.min(rules, maxRules));
  }
}
