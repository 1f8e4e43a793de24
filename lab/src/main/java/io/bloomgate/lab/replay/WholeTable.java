package io.bloomgate.lab.replay;

import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** A TCAM that holds every rule, with port ranges expanded, and never changes. */
public final class WholeTable implements Tcam {
  private static final int MAX_ENTRIES = 5_000_000;

  private final RuleSet rules;
  private final int bankRows;
  private final int[] priorities;
  private final List<Pattern> entries = new ArrayList<>();

  /** With the switch's usual banks. */
  public WholeTable(RuleSet rules) {
    this(rules, SteerFilter.DEFAULT_BANK_ROWS);
  }

  /**
   * Installs the rules.
   *
   * @throws InputException if they expand to too many entries
   */
  public WholeTable(RuleSet rules, int bankRows) {
    this.rules = rules;
    this.bankRows = bankRows;
    IntStream.Builder byEntry = IntStream.builder();
    for (int rank = 0; rank < rules.rules().size(); rank++) {
      for (Match match : rules.rules().get(rank).expand()) {
        entries.add(match.pattern());
        byEntry.add(-rank);
      }
      if (entries.size() > MAX_ENTRIES) {
        throw new InputException(
            "the rules expand to over " + MAX_ENTRIES + " entries; cache them with --tcam");
      }
    }
    priorities = byEntry.build().toArray();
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
  public int[] firstPriorities() {
    return priorities.clone();
  }

  @Override
  public int bankRows() {
    return bankRows;
  }

  @Override
  public int winningPriority(long[] key) {
    return -rules.index().winner(key);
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
