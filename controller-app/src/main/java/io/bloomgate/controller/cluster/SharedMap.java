package io.bloomgate.controller.cluster;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.opendaylight.mdsal.common.api.LogicalDatastoreType;
import org.opendaylight.mdsal.dom.api.DOMDataBroker;
import org.opendaylight.mdsal.dom.api.DOMDataTreeChangeListener;
import org.opendaylight.mdsal.dom.api.DOMDataTreeIdentifier;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Shared;
import org.opendaylight.yangtools.concepts.Registration;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifierWithPredicates;
import org.opendaylight.yangtools.yang.data.api.schema.MapEntryNode;
import org.opendaylight.yangtools.yang.data.spi.node.ImmutableNodes;
import org.opendaylight.yangtools.yang.data.tree.api.DataTreeCandidate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Texts by key, in the operational datastore, which gives every node the same changes in the same
 * order. No call waits: while a write is under way, a later value takes the place of one that
 * waits.
 */
final class SharedMap implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SharedMap.class);
  private static final LogicalDatastoreType STORE = LogicalDatastoreType.OPERATIONAL;
  private static final QName ENTRY = QName.create(Shared.QNAME, "entry").intern();
  private static final QName KEY = QName.create(Shared.QNAME, "name").intern();
  private static final NodeIdentifier VALUE =
      NodeIdentifier.create(QName.create(Shared.QNAME, "value").intern());
  private static final YangInstanceIdentifier ENTRIES =
      YangInstanceIdentifier.of(Shared.QNAME, ENTRY);
  private static final long RETRY_MILLIS = 100;

  private record Batch(Map<String, String> values, CompletableFuture<Void> stored) {}

  private final DOMDataBroker broker;
  private final Thread writer =
      Thread.ofPlatform().name("bloomgate-shared").daemon().unstarted(this::writeAll);
  private Map<String, String> waiting = new HashMap<>();
  private CompletableFuture<Void> stored = new CompletableFuture<>();
  private Registration listening = () -> {};

  SharedMap(DOMDataBroker broker) {
    this.broker = broker;
  }

  /**
   * {@code changed} gets what is there and then what changes, by any node; null if it was removed.
   */
  void start(Consumer<Map<String, String>> changed) {
    listening =
        broker
            .extension(DOMDataBroker.DataTreeChangeExtension.class)
            .registerTreeChangeListener(
                DOMDataTreeIdentifier.of(STORE, ENTRIES.node(ENTRY)),
                new DOMDataTreeChangeListener() {
                  @Override
                  public void onInitialData() {
                    changed.accept(Map.of());
                  }

                  @Override
                  public void onDataTreeChanged(List<DataTreeCandidate> writes) {
                    changed.accept(valuesIn(writes));
                  }
                });
    writer.start();
  }

  /** Sets a key, or with null removes it. */
  synchronized void put(String key, String value) {
    waiting.put(key, value);
    notifyAll();
  }

  /** Sets a key, and completes when a majority of the nodes has that. */
  synchronized CompletableFuture<Void> putSurely(String key, String value) {
    put(key, value);
    return stored;
  }

  @Override
  public void close() {
    listening.close();
    writer.interrupt();
  }

  private static Map<String, String> valuesIn(List<DataTreeCandidate> writes) {
    Map<String, String> values = new LinkedHashMap<>();
    for (DataTreeCandidate write : writes) {
      var key = (NodeIdentifierWithPredicates) write.getRootPath().getLastPathArgument();
      var entry = (MapEntryNode) write.getRootNode().dataAfter();
      values.put(
          (String) key.getValue(KEY),
          entry == null ? null : (String) entry.getChildByArg(VALUE).body());
    }
    return values;
  }

  private void writeAll() {
    try {
      while (true) {
        Batch batch = take();
        try {
          commit(batch.values());
          batch.stored().complete(null);
        } catch (ExecutionException | IllegalStateException e) {
          LOG.debug("What this node shares was not stored, and is written again", e);
          putBack(batch);
          Thread.sleep(RETRY_MILLIS);
        }
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized Batch take() throws InterruptedException {
    while (waiting.isEmpty()) {
      wait();
    }
    Batch taken = new Batch(waiting, stored);
    stored = new CompletableFuture<>();
    waiting = new HashMap<>();
    return taken;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Completing cannot fail.
  private synchronized void putBack(Batch failed) {
    failed.values().putAll(waiting);
    waiting = failed.values();
    stored.thenAccept(failed.stored()::complete);
  }

  private void commit(Map<String, String> batch) throws ExecutionException, InterruptedException {
    var transaction = broker.newWriteOnlyTransaction();
    batch.forEach(
        (name, value) -> {
          var key = NodeIdentifierWithPredicates.of(ENTRY, KEY, name);
          if (value == null) {
            transaction.delete(STORE, ENTRIES.node(key));
          } else {
            var entry = ImmutableNodes.newMapEntryBuilder().withNodeIdentifier(key);
            entry
                .withChild(ImmutableNodes.leafNode(KEY, name))
                .withChild(ImmutableNodes.leafNode(VALUE, value));
            transaction.put(STORE, ENTRIES.node(key), entry.build());
          }
        });
    transaction.commit().get();
  }
}
