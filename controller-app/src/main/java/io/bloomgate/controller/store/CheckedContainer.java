package io.bloomgate.controller.store;

import com.google.common.util.concurrent.FluentFuture;
import com.google.common.util.concurrent.Futures;
import io.bloomgate.controller.disk.StateDisk;
import io.bloomgate.rules.InputException;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.opendaylight.mdsal.common.api.DataValidationFailedException;
import org.opendaylight.mdsal.common.api.LogicalDatastoreType;
import org.opendaylight.mdsal.common.api.PostCanCommitStep;
import org.opendaylight.mdsal.dom.api.DOMDataBroker;
import org.opendaylight.mdsal.dom.api.DOMDataTreeCandidate;
import org.opendaylight.mdsal.dom.api.DOMDataTreeChangeListener;
import org.opendaylight.mdsal.dom.api.DOMDataTreeCommitCohort;
import org.opendaylight.mdsal.dom.api.DOMDataTreeIdentifier;
import org.opendaylight.netconf.api.NetconfDocumentedException;
import org.opendaylight.yangtools.concepts.Registration;
import org.opendaylight.yangtools.yang.common.ErrorSeverity;
import org.opendaylight.yangtools.yang.common.ErrorTag;
import org.opendaylight.yangtools.yang.common.ErrorType;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier;
import org.opendaylight.yangtools.yang.data.api.schema.NormalizedNode;
import org.opendaylight.yangtools.yang.data.tree.api.DataTreeCandidate;
import org.opendaylight.yangtools.yang.model.api.EffectiveModelContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A top-level container of the configuration. A write that its reader refuses does not commit, and
 * the value of one that does is handed on.
 *
 * @param <T> what the container is read as
 */
public final class CheckedContainer<T> implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CheckedContainer.class);

  private final YangInstanceIdentifier path;
  private final Function<Node, T> reader;
  private final Consumer<T> changed;
  private final Consumer<String> unreadable;
  private final List<Registration> registrations;

  // A write is read when it is checked and again when it has committed; the second time is free.
  private NormalizedNode lastData;
  private T lastValue;

  /**
   * Starts to check and to listen.
   *
   * @param reader throws {@link InputException} for data that is not valid
   * @param changed gets the present value, and then each new one
   * @param unreadable gets the reader's complaint about data that was stored unchecked
   */
  public CheckedContainer(
      DOMDataBroker broker,
      QName name,
      Function<Node, T> reader,
      Consumer<T> changed,
      Consumer<String> unreadable) {
    this.path = YangInstanceIdentifier.of(name);
    this.reader = reader;
    this.changed = changed;
    this.unreadable = unreadable;
    var place = DOMDataTreeIdentifier.of(LogicalDatastoreType.CONFIGURATION, path);
    registrations =
        List.of(
            broker
                .extension(DOMDataBroker.CommitCohortExtension.class)
                .registerCommitCohort(place, new Checker()),
            broker
                .extension(DOMDataBroker.DataTreeChangeExtension.class)
                .registerTreeChangeListener(place, new Listener()));
  }

  @Override
  public void close() {
    registrations.forEach(Registration::close);
  }

  @SuppressWarnings("ReferenceEquality") // Comparing contents would cost as much as reading them.
  private synchronized T read(NormalizedNode data) {
    if (lastValue == null || data != lastData) {
      lastValue = reader.apply(Node.of(data));
      lastData = data;
    }
    return lastValue;
  }

  private final class Checker implements DOMDataTreeCommitCohort {
    @Override
    public FluentFuture<PostCanCommitStep> canCommit(
        Object transaction, EffectiveModelContext model, Collection<DOMDataTreeCandidate> writes) {
      try {
        StateDisk.HERE.requireRoom();
        writes.forEach(write -> read(write.getRootNode().dataAfter()));
        return PostCanCommitStep.NOOP_SUCCESSFUL_FUTURE;
      } catch (RuntimeException e) {
        if (!(e instanceof InputException)) {
          LOG.error("A write to {} could not be checked", path, e);
        }
        // Only with this cause does RESTCONF answer 400 and pass the message on.
        var tag = e instanceof StateDisk.Full ? ErrorTag.RESOURCE_DENIED : ErrorTag.INVALID_VALUE;
        var cause =
            new NetconfDocumentedException(
                e.getMessage(), ErrorType.APPLICATION, tag, ErrorSeverity.ERROR);
        return FluentFuture.from(
            Futures.immediateFailedFuture(
                new DataValidationFailedException(
                    YangInstanceIdentifier.class, path, e.getMessage(), cause)));
      }
    }
  }

  private final class Listener implements DOMDataTreeChangeListener {
    @Override
    public void onInitialData() {
      changed.accept(read(null));
    }

    @Override
    public void onDataTreeChanged(List<DataTreeCandidate> changes) {
      try {
        changed.accept(read(changes.getLast().getRootNode().dataAfter()));
      } catch (InputException e) {
        LOG.error("What is stored at {} cannot be used: {}", path, e.getMessage());
        unreadable.accept(e.getMessage());
      }
    }
  }
}
