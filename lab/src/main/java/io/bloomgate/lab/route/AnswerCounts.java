package io.bloomgate.lab.route;

import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.PrefixTable;

/** Sums what searches cost. The means of no searches are 0. */
public final class AnswerCounts {
  private long searches;
  private long hits;
  private long onChip;
  private long offChip;
  private long queries;
  private int mostOffChip;
  private int mostQueries;

  public static AnswerCounts of(long[] answers) {
    AnswerCounts tally = new AnswerCounts();
    for (long answer : answers) {
      tally.add(answer);
    }
    return tally;
  }

  public void add(long answer) {
    searches++;
    hits += Answer.value(answer) == PrefixTable.NONE ? 0 : 1;
    onChip += Answer.onChipAccesses(answer);
    offChip += Answer.offChipAccesses(answer);
    queries += Answer.filterQueries(answer);
    mostOffChip = Math.max(mostOffChip, Answer.offChipAccesses(answer));
    mostQueries = Math.max(mostQueries, Answer.filterQueries(answer));
  }

  public long searches() {
    return searches;
  }

  public long hits() {
    return hits;
  }

  public double meanOnChip() {
    return perSearch(onChip);
  }

  public double meanOffChip() {
    return perSearch(offChip);
  }

  public double meanQueries() {
    return perSearch(queries);
  }

  public int mostOffChip() {
    return mostOffChip;
  }

  public int mostQueries() {
    return mostQueries;
  }

  private double perSearch(long total) {
    return EngineFigures.per(total, searches);
  }
}
