package io.bloomgate.controller.store;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.opendaylight.mdsal.binding.api.DataBroker;
import org.opendaylight.mdsal.binding.api.WriteTransaction;
import org.opendaylight.mdsal.common.api.LogicalDatastoreType;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Statistics;
import org.opendaylight.yangtools.binding.DataObjectIdentifier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the operational datastore's statistics current, on a thread of its own. If the datastore is
 * slow, it skips snapshots.
 */
public final class StatisticsWriter implements AutoCloseable {
  static final LogicalDatastoreType STORE = LogicalDatastoreType.OPERATIONAL;
  static final DataObjectIdentifier<Statistics> PATH =
      DataObjectIdentifier.builder(Statistics.class).build();

  private static final Logger LOG = LoggerFactory.getLogger(StatisticsWriter.class);
  private static final long LOOK_EVERY_MILLIS = 200;

  /** Several threads may each have news five times a second. */
  private static final long LEAST_PAUSE_MILLIS = 20;

  private static final Duration PATIENCE_AT_THE_END = Duration.ofSeconds(2);

  /** Where snapshots go. */
  public interface Store {
    void write(Snapshot snapshot) throws ExecutionException, InterruptedException;

    /** Takes away what nothing will keep true. */
    void clear() throws ExecutionException, InterruptedException;
  }

  private final Semaphore news = new Semaphore(0);
  private final Thread thread;
  private volatile boolean open = true;

  /** It writes nothing until it is first told to. */
  public StatisticsWriter(Supplier<Snapshot> snapshots, Store store) {
    thread =
        Thread.ofPlatform()
            .name("bloomgate-statistics")
            .daemon()
            .start(() -> run(snapshots, store));
  }

  /** For a lone controller, which writes them whole. */
  public static Store whole(DataBroker broker) {
    return new Store() {
      private Snapshot written;

      @Override
      public void write(Snapshot snapshot) throws ExecutionException, InterruptedException {
        if (!snapshot.equals(written)) {
          commit(broker, writes -> writes.put(STORE, PATH, StatisticsModel.of(snapshot)));
          written = snapshot;
        }
      }

      @Override
      public void clear() throws ExecutionException, InterruptedException {
        commit(broker, writes -> writes.delete(STORE, PATH));
      }
    };
  }

  /** Something has changed. Returns at once. */
  public void soon() {
    news.release();
  }

  @Override
  public void close() {
    open = false;
    soon();
    try {
      thread.join(PATIENCE_AT_THE_END);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  static void commit(DataBroker broker, Consumer<WriteTransaction> change)
      throws ExecutionException, InterruptedException {
    WriteTransaction writes = broker.newWriteOnlyTransaction();
    change.accept(writes);
    writes.commit().get();
  }

  private void run(Supplier<Snapshot> snapshots, Store store) {
    try {
      news.acquire();
      while (open) {
        writeOne(snapshots, store);
        Thread.sleep(LEAST_PAUSE_MILLIS);
        if (news.tryAcquire(LOOK_EVERY_MILLIS, TimeUnit.MILLISECONDS)) {
          news.drainPermits();
        }
      }
      store.clear();
    } catch (ExecutionException e) {
      LOG.warn("The statistics were not taken away: {}", e.getCause().toString());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static void writeOne(Supplier<Snapshot> snapshots, Store store)
      throws InterruptedException {
    try {
      Snapshot snapshot = snapshots.get();
      // That there are statistics tells a client that the policy has been read.
      if (snapshot.policyVersion() > 0) {
        store.write(snapshot);
      }
    } catch (ExecutionException | RuntimeException e) {
      LOG.warn("The statistics were not stored: {}", e.toString());
    }
  }
}
