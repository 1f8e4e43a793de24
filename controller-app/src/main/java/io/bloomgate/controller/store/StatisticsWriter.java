package io.bloomgate.controller.store;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.opendaylight.mdsal.binding.api.WriteTransaction;
import org.opendaylight.mdsal.common.api.LogicalDatastoreType;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Statistics;
import org.opendaylight.yangtools.binding.DataObjectIdentifier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the operational datastore's statistics current, on a thread of its own. If the datastore is
 * slow, the latest snapshot takes the place of the one that was waiting.
 */
public final class StatisticsWriter implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StatisticsWriter.class);
  private static final LogicalDatastoreType STORE = LogicalDatastoreType.OPERATIONAL;
  private static final DataObjectIdentifier<Statistics> PATH =
      DataObjectIdentifier.builder(Statistics.class).build();

  private final DataBroker broker;
  private final BooleanSupplier isActive;
  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(1),
          Thread.ofPlatform().name("bloomgate-statistics").daemon().factory(),
          new ThreadPoolExecutor.DiscardOldestPolicy());
  private Snapshot written;

  /** In a cluster, only the node that {@code isActive} writes. */
  public StatisticsWriter(DataBroker broker, BooleanSupplier isActive) {
    this.isActive = isActive;
    this.broker = broker;
  }

  /** Returns at once. */
  public void write(Snapshot snapshot) {
    thread.execute(
        () -> {
          if (!isActive.getAsBoolean()) {
            written = null;
          } else if (!snapshot.equals(written)
              && commit(writes -> writes.put(STORE, PATH, StatisticsModel.of(snapshot)))) {
            written = snapshot;
          }
        });
  }

  /** Takes the statistics away, since nothing will keep them true. */
  @Override
  public void close() {
    if (isActive.getAsBoolean()) {
      thread.execute(() -> commit(writes -> writes.delete(STORE, PATH)));
    }
    thread.shutdown();
    try {
      thread.awaitTermination(2, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean commit(Consumer<WriteTransaction> change) {
    WriteTransaction writes = broker.newWriteOnlyTransaction();
    change.accept(writes);
    try {
      writes.commit().get();
      return true;
    } catch (ExecutionException e) {
      LOG.warn("The statistics were not stored: {}", e.getCause().toString());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return false;
  }
}
