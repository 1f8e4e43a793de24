package io.bloomgate.rules.files.ruleset;

import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.format.FileFormat;

/** The rules of a file, as a policy with the file's order of precedence. */
public final class RuleFile {
  private final FileFormat format;
  private final Policy policy;
  private final int[] places;
  private final int skipped;

  RuleFile(FileFormat format, Policy policy, int[] places, int skipped) {
    this.format = format;
    this.policy = policy;
    this.places = places;
    this.skipped = skipped;
  }

  public FileFormat format() {
    return format;
  }

  public Policy policy() {
    return policy;
  }

  /**
   * The place among the file's rules, from 1, of the policy's rule at an index, or 0 for {@link
   * Policy#NO_RULE}. Rules that were skipped keep their places.
   */
  public int placeOf(int index) {
    return index == Policy.NO_RULE ? 0 : places[index];
  }

  /** How many rules were left out because they cannot be represented. */
  public int skipped() {
    return skipped;
  }
}
