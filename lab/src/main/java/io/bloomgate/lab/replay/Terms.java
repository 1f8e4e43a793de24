package io.bloomgate.lab.replay;

import io.bloomgate.lab.report.Report;

/** The words of the reports on filters, for a reader who is new to them. */
final class Terms {
  private Terms() {}

  static Report explainedIn(Report report) {
    return report
        .term("TCAM", "The memory that holds a switch's rules, and searches many rows at once")
        .term("misses", "Packets that match no entry of the TCAM")
        .term("false positives", "Misses that the filter passes, so the TCAM is searched in vain")
        .term("rate", "False positives as a share of the misses")
        .term("predicted", "The rate that the filter's own model expects")
        .term("false negatives", "Packets that have an entry and are stopped. There must be none")
        .term("bits", "All of the filter's memory on the chip")
        .term("bits per rule", "The filter's budget, over the entries that the TCAM can hold")
        .term("shadow bytes", "Memory off the chip, which only updates use")
        .term("words read", "Filter memory that a lookup reads, in units of 512 bits")
        .term("pJ", "Picojoules, from a model of a chip and not from a measurement")
        .term("rows searched", "The TCAM rows that a lookup wakes. The column TCAM is their cost")
        .term("logic", "The filter's hashes and other gates. The column memory is its reads")
        .term("updates", "A packet's share of the writes to filter and TCAM")
        .term(
            "with no filter",
            "An unbanked TCAM with the same entries. Leakage and the controller are left out of both")
        .term("breaks even", "The share of packets that must miss for the filter to save anything");
  }
}
