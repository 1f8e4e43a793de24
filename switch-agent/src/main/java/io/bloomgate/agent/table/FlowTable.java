package io.bloomgate.agent.table;

import io.bloomgate.tables.Banking;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.PriceList;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** One table of the pipeline. */
public final class FlowTable {
  /** The name, among a report's counters, of the times that the audit rebuilt the filter. */
  public static final String REPAIRS = "filter-repairs";

  private final int id;
  private final FilteredTable<FlowEntry> flows;
  private final AtomicLong missEntryUses = new AtomicLong();
  private long repairs;

  // What the last audit saw.
  private boolean changedSinceAudit = true;
  private long auditedDigest;
  private long auditedFalseNegatives;

  FlowTable(int id, int capacity, Banking banking, TableSettings settings, PriceList prices) {
    this.id = id;
    this.flows = new FilteredTable<>(capacity, banking, settings, prices);
  }

  public int id() {
    return id;
  }

  /** For looking up and reading. */
  public FilteredTable<FlowEntry> flows() {
    return flows;
  }

  /** For changing. */
  FilteredTable<FlowEntry> edit() {
    changedSinceAudit = true;
    return flows;
  }

  public void countMissEntryUse() {
    missEntryUses.getAndIncrement();
  }

  /** Lookups that matched as OpenFlow counts them, to which the table-miss entry is a flow too. */
  public long matches() {
    return flows.counts().hits() + missEntryUses.get();
  }

  public long repairs() {
    return repairs;
  }

  /** What has gone wrong with the filter since this was last asked, or null. */
  String checkSinceLastAudit() {
    long digest = flows.report(id).filterDigest();
    long falseNegatives = flows.counts().falseNegatives();
    boolean drifted = !changedSinceAudit && digest != auditedDigest;
    boolean failed = falseNegatives != auditedFalseNegatives;
    changedSinceAudit = false;
    auditedDigest = digest;
    auditedFalseNegatives = falseNegatives;
    if (drifted) {
      return "its memory changed while the table did not";
    }
    return failed ? "a checked negative was false" : null;
  }

  void repair() {
    edit().configure(flows.settings());
    auditedFalseNegatives = flows.counts().falseNegatives();
    repairs++;
  }

  public TableReport report() {
    TableReport report = flows.report(id);
    Map<String, Long> counters = new LinkedHashMap<>(report.engineCounters());
    counters.put(REPAIRS, repairs);
    return report.withEngineCounters(counters);
  }
}
