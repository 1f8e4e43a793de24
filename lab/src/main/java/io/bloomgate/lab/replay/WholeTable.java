package io.bloomgate.lab.replay;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A TCAM that holds every rule, with port ranges expanded, and never changes. */
public final class WholeTable implements Tcam {
  private static final int MAX_ENTRIES = 5_000_000;

  private final RuleSet rules;
  private final List<Pattern> entries = new ArrayList<>();

  /**
   * Installs the rules.
   *
   * @throws InputException if they expand to too many entries
   */
  public WholeTable(RuleSet rules) {
    this.rules = rules;
    for (Rule rule : rules.rules()) {
      rule.expand().forEach(match -> entries.add(match.pattern()));
      if (entries.size() > MAX_ENTRIES) {
        throw new InputException(
            "the rules expand to over " + MAX_ENTRIES + " entries; cache them with --tcam");
      }
    }
  }

  @Override
  public int capacity() {
    return entries.size();
  }

  @Override
  public int countedRules() {
    return rules.fileRules();
  }

  @Override
  public List<Pattern> firstEntries() {
    return Collections.unmodifiableList(entries);
  }

  @Override
  public boolean hits(long[] key) {
    return rules.matches(key);
  }

  @Override
  public Change missed(long[] key) {
    return Change.NONE;
  }
}
