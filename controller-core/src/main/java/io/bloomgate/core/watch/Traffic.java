package io.bloomgate.core.watch;

import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.energy.Energy;
import java.util.List;

/**
 * What became of a switch's packets, link probes apart. All its counts start together: when the
 * switch connects, and again when the settings of its policy table change.
 *
 * <p>The switch counts probes like any packet, so those that reach the controller are taken off. A
 * probe that crosses a report may or may not be in it, so such a report is passed over.
 */
public final class Traffic {
  /** A host that keeps sending LLDP must not stop the counts. */
  private static final int MOST_REPORTS_PASSED_OVER = 4;

  /** Packets by what the policy table did with them, and those that the controller handled. */
  public record Packets(long hits, long negatives, long falsePositives, long punts) {
    static final Packets NONE = new Packets(0, 0, 0, 0);

    public long lookups() {
      return hits + negatives + falsePositives;
    }

    Packets minus(Packets other) {
      return new Packets(
          hits - other.hits,
          negatives - other.negatives,
          falsePositives - other.falsePositives,
          punts - other.punts);
    }

    Packets atLeastNone() {
      return new Packets(
          Math.max(0, hits), Math.max(0, negatives), Math.max(0, falsePositives), punts);
    }
  }

  /** {@code tables} begins with the policy's. */
  private record Reading(List<TableReport> tables, long punts) {
    TableReport policy() {
      return tables.getFirst();
    }

    Energy behindThePolicy() {
      return tables.stream().skip(1).map(TableReport::energy).reduce(Energy.NONE, Energy::plus);
    }
  }

  private long probesThatHit;
  private long probesStopped;
  private long probesPassed;
  private Packets probesWhenAsked = Packets.NONE;
  private Reading pending;
  private int passedOver;
  private Reading last;
  private Packets start = Packets.NONE;
  private Packets nextStart = Packets.NONE;
  private Packets packets = Packets.NONE;
  private double picojoules;
  private double picojoulesWithoutFilter;

  public Packets packets() {
    return packets;
  }

  /** The modelled energy of all tables. Where probes mix with traffic, each lookup weighs alike. */
  public double picojoules() {
    return picojoules;
  }

  public double picojoulesWithoutFilter() {
    return picojoulesWithoutFilter;
  }

  /** A probe has come, which the filter passed or not, and which hit an entry or not. */
  public void probe(boolean passed, boolean hit) {
    probesThatHit += hit ? 1 : 0;
    probesPassed += !hit && passed ? 1 : 0;
    probesStopped += !hit && !passed ? 1 : 0;
  }

  /** The switch is being sent other settings, with which its own counts start again. */
  public void settingsSent(long punts) {
    nextStart = new Packets(0, 0, 0, punts).minus(probes());
  }

  /** The switch is being asked for its reports, so any probe that crossed the last has come. */
  public void asking() {
    boolean crossed = !probes().equals(probesWhenAsked);
    if (pending != null && (!crossed || ++passedOver > MOST_REPORTS_PASSED_OVER)) {
      passedOver = 0;
      take(pending);
    }
    pending = null;
    probesWhenAsked = probes();
  }

  public void answered(List<TableReport> reports, long punts) {
    pending = reports.isEmpty() ? null : new Reading(reports, punts);
  }

  private Packets probes() {
    return new Packets(probesThatHit, probesStopped, probesPassed, 0);
  }

  private void take(Reading now) {
    LookupCounts counts = now.policy().counts();
    Packets all =
        new Packets(counts.hits(), counts.negatives(), counts.falsePositives(), now.punts())
            .minus(probes());
    if (last == null) {
      start = all;
      last = now;
      return;
    }
    boolean restarted =
        !now.policy().settings().equals(last.policy().settings())
            || counts.lookups() < last.policy().counts().lookups();
    if (restarted) {
      start = nextStart;
      packets = Packets.NONE;
      picojoules = 0;
      picojoulesWithoutFilter = 0;
    }
    long lookups = counts.lookups() - (restarted ? 0 : last.policy().counts().lookups());
    long before = packets.lookups();
    packets = all.minus(start).atLeastNone();
    double share = lookups == 0 ? 1 : (double) (packets.lookups() - before) / lookups;
    Energy spentBefore = restarted ? Energy.NONE : last.policy().energy();
    spend(spentBefore, now.policy().energy(), Math.clamp(share, 0, 1));
    spend(last.behindThePolicy(), now.behindThePolicy(), 1);
    last = now;
  }

  /** Updates are the traffic's, whatever its share of the lookups. */
  private void spend(Energy from, Energy to, double share) {
    double updates = to.updates() - from.updates();
    picojoules += Math.max(0, updates + share * (to.total() - from.total() - updates));
    picojoulesWithoutFilter += Math.max(0, share * (to.baseline() - from.baseline()));
  }
}
