package io.bloomgate.rules.files;

import java.util.Optional;
import java.util.function.Consumer;

/**
 * How to read a file of rules.
 *
 * @param warnings told of whatever is passed over
 * @param needsActions whether the rules will be carried out; if not, an action that a rule cannot
 *     hold is no obstacle, and the flows of all tables are read
 * @param skipUnsupported whether to count the rules that cannot be represented, rather than stop
 * @param table the one flow table or access list to read, by number or name
 */
public record RuleOptions(
    Consumer<String> warnings,
    boolean needsActions,
    boolean skipUnsupported,
    Optional<String> table) {

  /** For rules that a controller will enforce. */
  public static RuleOptions forPolicy(Consumer<String> warnings) {
    return new RuleOptions(warnings, true, false, Optional.empty());
  }

  /** For rules of which only the matches and their order matter. */
  public static RuleOptions forMatching(Consumer<String> warnings) {
    return new RuleOptions(warnings, false, false, Optional.empty());
  }

  public RuleOptions skippingUnsupported(boolean skip) {
    return new RuleOptions(warnings, needsActions, skip, table);
  }

  /** Reads only this table or list; null reads all. */
  public RuleOptions onlyTable(String name) {
    return new RuleOptions(warnings, needsActions, skipUnsupported, Optional.ofNullable(name));
  }
}
