package io.bloomgate.agent.table;

import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import java.util.concurrent.atomic.AtomicLong;

/** One table of the pipeline. */
public final class FlowTable {
  private final int id;
  private final FilteredTable<FlowEntry> flows;
  private final AtomicLong missEntryUses = new AtomicLong();

  FlowTable(int id, int capacity, TableSettings settings) {
    this.id = id;
    this.flows = new FilteredTable<>(capacity, settings);
  }

  public int id() {
    return id;
  }

  /** For looking up and reading. Only {@link Tables} changes it. */
  public FilteredTable<FlowEntry> flows() {
    return flows;
  }

  public void countMissEntryUse() {
    missEntryUses.getAndIncrement();
  }

  /** Lookups that matched as OpenFlow counts them, to which the table-miss entry is a flow too. */
  public long matches() {
    return flows.counts().hits() + missEntryUses.get();
  }

  public TableReport report() {
    return flows.report(id);
  }
}
