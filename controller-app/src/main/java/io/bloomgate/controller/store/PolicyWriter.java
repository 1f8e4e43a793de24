package io.bloomgate.controller.store;

import com.google.common.base.Throwables;
import io.bloomgate.controller.disk.StateDisk;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.lists.RuleId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import org.opendaylight.mdsal.common.api.LogicalDatastoreType;
import org.opendaylight.mdsal.common.api.OptimisticLockFailedException;
import org.opendaylight.mdsal.dom.api.DOMDataBroker;
import org.opendaylight.mdsal.dom.api.DOMDataTreeWriteTransaction;
import org.opendaylight.netconf.api.NetconfDocumentedException;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.NormalizedNode;
import org.opendaylight.yangtools.yang.data.api.schema.NormalizedNodes;

/** Writes parts of the stored policy, in one transaction. */
public final class PolicyWriter {
  private static final LogicalDatastoreType STORE = LogicalDatastoreType.CONFIGURATION;
  private static final int MOST_TRIES = 10;

  /** Beyond this, one write of the whole policy is quicker than one for each rule. */
  private static final int MOST_SINGLE_WRITES = 1_000;

  /** Puts a node in the policy, or with null deletes it. */
  public record Write(YangInstanceIdentifier path, NormalizedNode data) {
    /** Whether a stored policy has it. */
    public boolean showsIn(Node policy) {
      var below = path.relativeTo(PolicyNodes.PATH).orElseThrow();
      NormalizedNode found =
          policy.exists() ? NormalizedNodes.findNode(policy.data(), below).orElse(null) : null;
      return Objects.equals(found, data);
    }
  }

  private final DOMDataBroker broker;

  public PolicyWriter(DOMDataBroker broker) {
    this.broker = broker;
  }

  /** The writes that make a patch in this policy. */
  public static List<Write> writesOf(Patch patch, Node policy) {
    boolean onlyRules =
        patch.put().lists().isEmpty()
            && Objects.equals(
                patch.put().defaultActions(),
                policy.text(PolicyNodes.DEFAULT_ACTIONS).orElse(null));
    List<RuleId> removed =
        patch.removedRules().stream()
            .filter(rule -> !patch.removedLists().contains(rule.list()))
            .toList();
    if (!onlyRules || patch.put().rules().size() + removed.size() > MOST_SINGLE_WRITES) {
      ContainerNode whole = patch.appliedTo(policy);
      // The datastore keeps no empty container.
      return List.of(new Write(PolicyNodes.PATH, whole.isEmpty() ? null : whole));
    }
    List<Write> writes = new ArrayList<>();
    patch.removedLists().forEach(list -> writes.add(new Write(PolicyNodes.pathOf(list), null)));
    removed.forEach(rule -> writes.add(new Write(PolicyNodes.pathOf(rule), null)));
    patch
        .put()
        .rules()
        .forEach(
            rule -> writes.add(new Write(PolicyNodes.pathOf(rule.id()), PolicyNodes.of(rule))));
    return writes;
  }

  /**
   * Returns once they have committed.
   *
   * @throws InputException if they are refused
   * @throws IOException if the datastore fails
   */
  public void commit(List<Write> writes) throws IOException, InterruptedException {
    StateDisk.HERE.requireRoom();
    for (int tries = 1; ; tries++) {
      DOMDataTreeWriteTransaction transaction = broker.newWriteOnlyTransaction();
      writes.forEach(write -> add(write, transaction));
      try {
        transaction.commit().get();
        return;
      } catch (ExecutionException e) {
        Throwable cause = Throwables.getRootCause(e);
        String message = String.valueOf(cause.getMessage());
        if (tries < MOST_TRIES
            && (e.getCause() instanceof OptimisticLockFailedException
                || message.contains(PolicyReader.TOO_BUSY))) {
          continue;
        }
        if (cause instanceof NetconfDocumentedException) {
          throw new InputException(message, e);
        }
        throw new IOException("the datastore did not confirm the change: " + message, e);
      }
    }
  }

  private static void add(Write write, DOMDataTreeWriteTransaction transaction) {
    if (write.data() == null) {
      transaction.delete(STORE, write.path());
    } else {
      transaction.put(STORE, write.path(), write.data());
    }
  }
}
