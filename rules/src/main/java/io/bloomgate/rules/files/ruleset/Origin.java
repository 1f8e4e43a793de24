package io.bloomgate.rules.files.ruleset;

/**
 * Where a rule was written. The rules that one entry became share an origin.
 *
 * @param file as the user named it
 * @param list the access list, chain, set or switch that holds the entry, or empty
 * @param line from 1, or 0 if there is none
 * @param place among the file's entries, from 1, or 0 for an implicit rule
 */
public record Origin(String file, String list, long line, int place) {
  private static final int NAME_DIGITS = 7;

  /** Whether the rule is no entry, but a list's implicit deny or a chain's policy. */
  public boolean isImplicit() {
    return place == 0;
  }

  /** Names sort as the file does, since ties go by name. */
  public String ruleName() {
    String digits = Integer.toString(place);
    return "r" + "0".repeat(Math.max(0, NAME_DIGITS - digits.length())) + digits;
  }
}
