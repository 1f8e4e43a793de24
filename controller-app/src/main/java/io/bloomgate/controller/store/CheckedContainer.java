package io.bloomgate.controller.store;

import com.google.common.util.concurrent.FluentFuture;
import com.google.common.util.concurrent.Futures;
import io.bloomgate.controller.disk.StateDisk;
import io.bloomgate.rules.InputException;
import java.util.Collection;
import java.util.List;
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
import org.opendaylight.yangtools.yang.data.tree.api.DataTreeCandidate;
import org.opendaylight.yangtools.yang.data.tree.api.DataTreeCandidateNode;
import org.opendaylight.yangtools.yang.model.api.EffectiveModelContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A top-level container of the configuration. A write that its reader refuses does not commit, and
 * the reader hears of each one that does.
 */
public final class CheckedContainer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CheckedContainer.class);

  /** The two are called on different threads, and in a cluster only one node checks. */
  public interface Reader {
    /** Throws {@link InputException} for a write that is not valid. */
    void check(DataTreeCandidateNode write);

    /**
     * Gets what is stored, at first and after each write. It may have been stored unchecked.
     *
     * @param write null if there has been none
     */
    void changed(Node stored, DataTreeCandidateNode write);
  }

  private final YangInstanceIdentifier path;
  private final Reader reader;
  private final List<Registration> registrations;

  /** Starts to check and to listen. */
  public CheckedContainer(DOMDataBroker broker, QName name, Reader reader) {
    this.path = YangInstanceIdentifier.of(name);
    this.reader = reader;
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

  private final class Checker implements DOMDataTreeCommitCohort {
    @Override
    public FluentFuture<PostCanCommitStep> canCommit(
        Object transaction, EffectiveModelContext model, Collection<DOMDataTreeCandidate> writes) {
      try {
        StateDisk.HERE.requireRoom();
        writes.forEach(write -> reader.check(write.getRootNode()));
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
      reader.changed(Node.of(null), null);
    }

    @Override
    public void onDataTreeChanged(List<DataTreeCandidate> changes) {
      for (DataTreeCandidate change : changes) {
        reader.changed(Node.of(change.getRootNode().dataAfter()), change.getRootNode());
      }
    }
  }
}
