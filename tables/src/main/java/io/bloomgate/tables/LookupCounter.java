package io.bloomgate.tables;

import java.util.List;

/**
 * What a table counts of its lookups. A new one goes last, and needs only its leaf in the YANG
 * model to show in the switch's report, REST, both pages of metrics and the console.
 */
public enum LookupCounter {
  HITS("hit"),
  NEGATIVES("negative"),
  FALSE_POSITIVES("false_positive"),
  FALSE_NEGATIVES("false_negatives", "Checked lookups that left out their winner."),
  AUDITED_NEGATIVES("audited_negatives", "Negatives checked against the TCAM."),
  WORDS_READ("filter_words_read", "Filter words read by lookups."),
  WORDS_READ_BY_MISSES("filter_words_read_by_misses", "Filter words read by misses."),
  ROWS_SEARCHED("tcam_rows_searched", "TCAM rows that lookups woke."),
  HASHES("hashes", "Hashes that lookups computed."),
  UPDATES("updates", "Entries added and removed."),
  MOVES("tcam_moves", "TCAM rows moved to make room."),
  AUDITED_HITS("audited_hits", "Hits whose winner was sought in the named banks.");

  public static final List<LookupCounter> ALL = List.of(values());

  final String metric;
  final String result;
  final String help;

  /** A result of lookups. They share one metric, with the result as a label. */
  LookupCounter(String result) {
    this.metric = "lookups";
    this.result = result;
    this.help = "Lookups since the table's settings last changed, by result.";
  }

  LookupCounter(String metric, String help) {
    this.metric = metric;
    this.result = "";
    this.help = help;
  }

  /** Its place in {@link #ALL}. */
  @SuppressWarnings("EnumOrdinal") // An index into arrays, as on the packet path there is no map.
  public int index() {
    return ordinal();
  }

  /** Its name in REST, such as {@code false-positives}. */
  public String leaf() {
    return Statistic.leafOf(this);
  }
}
