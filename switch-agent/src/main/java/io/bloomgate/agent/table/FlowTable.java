package io.bloomgate.agent.table;

import io.bloomgate.agent.openflow.request.FlowSelector;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.PriceList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** One table of the pipeline. */
public final class FlowTable {
  /** The name, among a report's counters, of the times that the audit rebuilt the filter. */
  public static final String REPAIRS = "filter-repairs";

  private final int id;
  private final FilteredTable<FlowEntry> flows;
  private final AtomicLong missEntryUses = new AtomicLong();
  private long repairs;
  private long serials;

  /** Made at the first request that names a cookie, since most tables never get one. */
  private NavigableMap<ByCookie, FlowEntry> byCookie;

  private record ByCookie(long cookie, long serial) {
    static final Comparator<ByCookie> ORDER =
        Comparator.comparingLong(ByCookie::cookie).thenComparingLong(ByCookie::serial);

    static ByCookie of(FlowEntry entry) {
      return new ByCookie(entry.cookie(), entry.serial);
    }
  }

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

  /** Returns the flow that it replaces, or null. */
  FlowEntry add(FlowEntry entry, boolean inBurst) {
    FlowEntry replaced = inBurst ? edit().addInBurst(entry) : edit().add(entry);
    entry.serial = replaced == null ? serials++ : replaced.serial;
    if (byCookie != null) {
      byCookie.remove(ByCookie.of(replaced == null ? entry : replaced));
      byCookie.put(ByCookie.of(entry), entry);
    }
    return replaced;
  }

  void remove(FlowEntry entry) {
    edit().remove(entry);
    if (byCookie != null) {
      byCookie.remove(ByCookie.of(entry));
    }
  }

  /** The flows that a loose request is about, oldest first. */
  Stream<FlowEntry> select(FlowSelector selector) {
    return candidates(selector)
        .filter(
            entry -> entry.hasTraitsOf(selector) && selector.match().covers(entry.flow().match()));
  }

  private Stream<FlowEntry> candidates(FlowSelector selector) {
    Comparator<FlowEntry> oldestFirst = Comparator.comparingLong(entry -> entry.serial);
    // Cookies that agree in their first bits lie together.
    long firstFree = Long.highestOneBit(~selector.cookieMask());
    long fixed = firstFree == 0 ? -1 : -(firstFree << 1);
    if (fixed == -1 || (fixed != 0 && selector.match().equals(Match.ANY))) {
      ByCookie first = new ByCookie(selector.cookie() & fixed, 0);
      ByCookie last = new ByCookie(selector.cookie() | ~fixed, Long.MAX_VALUE);
      return cookies().subMap(first, last).values().stream().sorted(oldestFirst);
    }
    return selector.match().equals(Match.ANY)
        ? flows.entries().stream()
        : flows.overlapping(selector.match(), 0).sorted(oldestFirst);
  }

  private NavigableMap<ByCookie, FlowEntry> cookies() {
    if (byCookie == null) {
      byCookie = new TreeMap<>(ByCookie.ORDER);
      flows.entries().forEach(entry -> byCookie.put(ByCookie.of(entry), entry));
    }
    return byCookie;
  }

  public void countMissEntryUses(int packets) {
    missEntryUses.getAndAdd(packets);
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
    long digest = flows.digests().filterDigest();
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
