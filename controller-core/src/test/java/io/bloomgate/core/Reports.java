package io.bloomgate.core;

import io.bloomgate.tables.TableReport;

/** Reports as a switch of another release would send them. */
final class Reports {
  private Reports() {}

  /** A filter of another design has another version, and another digest for the same rules. */
  static TableReport ofLaterDesign(TableReport report, int later) {
    return new TableReport(
        report.tableId(),
        report.capacity(),
        report.occupancy(),
        report.settings(),
        report.filter(),
        report.counts(),
        report.engineCounters(),
        report.filterDigest() + later,
        report.entryDigest(),
        report.filterVersion() + later,
        report.tcamRows(),
        report.energy(),
        report.banking());
  }
}
