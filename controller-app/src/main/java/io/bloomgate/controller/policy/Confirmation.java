package io.bloomgate.controller.policy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.opendaylight.mdsal.common.api.LogicalDatastoreType;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Statistics;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.StatisticsBuilder;
import org.opendaylight.yangtools.binding.DataObjectIdentifier;

/**
 * Waits until the switches have confirmed a change. It reads the stored statistics, so it works at
 * any node of a cluster, and whoever reads them next sees the change in force.
 */
public final class Confirmation {
  static final long PATIENCE_SECONDS = 30;

  private static final long POLL_MILLIS = 15;

  /**
   * How far a change has come.
   *
   * @param waiting the connected switches that have not confirmed it
   * @param left those that were connected before it, and no longer are
   */
  record State(long version, int switches, List<String> waiting, List<String> left) {}

  private final DataBroker broker;
  private final Supplier<LongUnaryOperator> numbering;

  /**
   * Before each edit, {@code numbering} gives the way from this node's version of it to the number
   * in the statistics, which is 0 until it has one.
   */
  public Confirmation(DataBroker broker, Supplier<LongUnaryOperator> numbering) {
    this.broker = broker;
    this.numbering = numbering;
  }

  /** To be called before the write. */
  Wait begin() throws IOException, InterruptedException {
    return new Wait(read());
  }

  /** The wait for one change. */
  final class Wait {
    private final Statistics before;
    private final LongUnaryOperator numberOf = numbering.get();

    private Wait(Statistics before) {
      this.before = before;
    }

    State unchanged() {
      return new State(versionOf(before), before.nonnullSwitch().size(), List.of(), List.of());
    }

    State untilInForce(long ownVersion) throws IOException, InterruptedException {
      long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
      while (true) {
        Statistics now = read();
        long wanted = numberOf.applyAsLong(ownVersion);
        List<String> waiting = switchesBelow(wanted, now);
        boolean late = System.nanoTime() - deadline > 0;
        if (wanted > 0 && versionOf(now) >= wanted && (waiting.isEmpty() || late)) {
          List<String> left = new ArrayList<>(switchesBelow(Long.MAX_VALUE, before));
          left.removeAll(switchesBelow(Long.MAX_VALUE, now));
          return new State(wanted, now.nonnullSwitch().size(), waiting, left);
        }
        if (late) {
          throw new IOException(
              "the policy is stored, but the controller has not confirmed it; see stats");
        }
        Thread.sleep(POLL_MILLIS);
      }
    }
  }

  private static long versionOf(Statistics statistics) {
    return statistics.getPolicyVersion() == null ? 0 : statistics.getPolicyVersion().longValue();
  }

  private static List<String> switchesBelow(long version, Statistics statistics) {
    return statistics.nonnullSwitch().values().stream()
        .filter(device -> device.getPolicyVersion().longValue() < version)
        .map(device -> device.getId().getValue())
        .sorted()
        .map(Object::toString)
        .toList();
  }

  private Statistics read() throws IOException, InterruptedException {
    try (var reads = broker.newReadOnlyTransaction()) {
      return reads
          .read(
              LogicalDatastoreType.OPERATIONAL,
              DataObjectIdentifier.builder(Statistics.class).build())
          .get()
          .orElseGet(() -> new StatisticsBuilder().build());
    } catch (ExecutionException e) {
      throw new IOException("the datastore does not answer: " + e.getCause().getMessage(), e);
    }
  }
}
