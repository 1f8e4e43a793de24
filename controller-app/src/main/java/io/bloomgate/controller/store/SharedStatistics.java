package io.bloomgate.controller.store;

import static io.bloomgate.controller.store.StatisticsWriter.PATH;
import static io.bloomgate.controller.store.StatisticsWriter.STORE;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.opendaylight.mdsal.dom.api.DOMDataBroker;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Statistics;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics.Switch;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics.SwitchKey;
import org.opendaylight.yangtools.binding.DataObjectIdentifier;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier;

/**
 * A node's part of a cluster's statistics: its own switches, and if it leads, the leaves above
 * them. While a switch changes nodes, both may write or delete it, so each second a node writes all
 * its own afresh.
 */
public final class SharedStatistics implements StatisticsWriter.Store {
  private static final long REFRESH_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final DataBroker broker;
  private final DOMDataBroker domBroker;
  private final BooleanSupplier leads;
  private final LongPredicate isServed;
  private Map<Long, Snapshot.Switch> written = Map.of();
  private Snapshot head;
  private long refreshedNanos = System.nanoTime();

  /** {@code isServed} tells whether some node has a switch. */
  public SharedStatistics(
      DataBroker broker, DOMDataBroker domBroker, BooleanSupplier leads, LongPredicate isServed) {
    this.broker = broker;
    this.domBroker = domBroker;
    this.leads = leads;
    this.isServed = isServed;
  }

  @Override
  public void write(Snapshot snapshot) throws ExecutionException, InterruptedException {
    boolean afresh = System.nanoTime() - refreshedNanos >= REFRESH_NANOS;
    Map<Long, Snapshot.Switch> own = new HashMap<>();
    snapshot.switches().forEach(served -> own.put(served.status().switchId(), served));
    List<Snapshot.Switch> changed =
        snapshot.switches().stream()
            .filter(served -> afresh || !served.equals(written.get(served.status().switchId())))
            .toList();
    Snapshot newHead = leads.getAsBoolean() ? snapshot.withoutSwitches() : null;
    Set<Long> gone = new HashSet<>(written.keySet());
    gone.addAll(afresh && newHead != null ? listed() : Set.of());
    gone.removeIf(id -> own.containsKey(id) || (isServed.test(id) && !written.containsKey(id)));
    boolean headChanged = newHead != null && !newHead.equals(head);
    if (headChanged
        && (head == null || !head.policyError().isEmpty() || !head.diskError().isEmpty())) {
      clearErrors(newHead);
    }
    boolean writesHead = headChanged || (afresh && newHead != null);
    if (writesHead || !changed.isEmpty() || !gone.isEmpty()) {
      StatisticsWriter.commit(
          broker,
          writes -> {
            if (writesHead) {
              writes.merge(STORE, PATH, StatisticsModel.of(newHead));
            }
            gone.forEach(id -> writes.delete(STORE, pathOf(id)));
            changed.forEach(
                served ->
                    writes.put(
                        STORE,
                        pathOf(served.status().switchId()),
                        StatisticsModel.switchOf(served, snapshot.node())));
          });
    }
    written = own;
    head = newHead;
    refreshedNanos = afresh ? System.nanoTime() : refreshedNanos;
  }

  @Override
  public void clear() throws ExecutionException, InterruptedException {
    StatisticsWriter.commit(
        broker, writes -> written.keySet().forEach(id -> writes.delete(STORE, pathOf(id))));
  }

  /** Those of a node that has died stay listed until the leader finds that nobody serves them. */
  private Set<Long> listed() throws ExecutionException, InterruptedException {
    try (var reads = broker.newReadOnlyTransaction()) {
      return reads.read(STORE, PATH).get().stream()
          .flatMap(statistics -> statistics.nonnullSwitch().keySet().stream())
          .map(key -> key.getId().getValue().longValue())
          .collect(Collectors.toSet());
    }
  }

  /** A merge cannot take a leaf away. */
  private void clearErrors(Snapshot now) throws ExecutionException, InterruptedException {
    var writes = domBroker.newWriteOnlyTransaction();
    Map.of("policy-error", now.policyError(), "disk-error", now.diskError())
        .forEach(
            (leaf, error) -> {
              if (error.isEmpty()) {
                writes.delete(
                    STORE,
                    YangInstanceIdentifier.of(
                        Statistics.QNAME, QName.create(Statistics.QNAME, leaf)));
              }
            });
    writes.commit().get();
  }

  private static DataObjectIdentifier<Switch> pathOf(long id) {
    return DataObjectIdentifier.builder(Statistics.class)
        .child(Switch.class, new SwitchKey(StatisticsModel.idOf(id)))
        .build();
  }
}
