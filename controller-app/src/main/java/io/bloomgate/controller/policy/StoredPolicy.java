package io.bloomgate.controller.policy;

import io.bloomgate.controller.store.Change;
import io.bloomgate.controller.store.CheckedContainer;
import io.bloomgate.controller.store.Node;
import io.bloomgate.controller.store.Patch;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.PolicyBook;
import io.bloomgate.core.policy.PolicyEdit;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.opendaylight.yangtools.yang.data.tree.api.DataTreeCandidateNode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows the policy in the datastore, whoever writes it. On the datastore's thread it makes each
 * version ready for the controller, and then records the change.
 */
public final class StoredPolicy implements CheckedContainer.Reader, AutoCloseable {
  static final String NOTHING_CHANGED = "no rule changed";

  private static final Logger LOG = LoggerFactory.getLogger(StoredPolicy.class);

  /**
   * One version.
   *
   * @param digest the same at every node that has this policy
   * @param error why what is stored cannot be used, so that all is dropped; empty if it can
   */
  public record Version(Pins pins, long digest, String error) {
    public PolicyInForce policy() {
      return pins.policy();
    }
  }

  /** A change that has been read and recorded. */
  record Outcome(Version version, String summary) {}

  /** The last policy that could be read, its digest and the size of its texts. */
  record Stored(Node data, long digest, long bytes) {}

  private record Expected(
      Predicate<Node> shows, History.Step undoes, CompletableFuture<Outcome> outcome) {}

  private final PolicyReader reader;
  private final Consumer<Version> enforce;
  private final PolicyBook book = new PolicyBook();
  private final History history;
  private final SavedCounts counts;
  private final SharedCounts others = new SharedCounts(book);
  private volatile Version latest = dropping(0, "");
  private volatile Stored stored = new Stored(Node.of(null), 0, 0);
  private volatile Expected expected;
  private boolean everRead;

  /** {@code folder} is where this node keeps the history and the counts. */
  public StoredPolicy(PolicyReader reader, Path folder, Consumer<Version> enforce) {
    this.reader = reader;
    this.enforce = enforce;
    history = new History(folder.resolve("history"));
    counts = new SavedCounts(folder.resolve("counts.json.gz"), book);
  }

  public Version latest() {
    return latest;
  }

  /** The same, once a write that is being read has been: its client may be the one that asks. */
  public synchronized Version settled() {
    return latest;
  }

  /** The rule that has a full name. */
  public Optional<Ranked> find(String name) {
    return book.find(name);
  }

  /** The changes that can be undone, newest first. It waits for one that is being recorded. */
  public synchronized List<History.Step> changes() {
    return history.leadingTo(stored.digest());
  }

  /** Hands over this node's counts for the other nodes, unless the policy is changing. */
  public void giveCounts(Consumer<String> taker) {
    others.give(taker);
  }

  /** Takes what another node has handed over. */
  public void takeCounts(String node, String text) {
    others.take(node, text);
  }

  Optional<Ranked> find(RuleId id) {
    return book.find(id);
  }

  synchronized Stored stored() {
    return stored;
  }

  Patch undoing(History.Step step) throws IOException {
    return history.undoing(step);
  }

  /** Waits for one write at a time. {@code undoes} is null unless it is to undo a change. */
  CompletableFuture<Outcome> expect(Predicate<Node> shows, History.Step undoes) {
    expected = new Expected(shows, undoes, new CompletableFuture<>());
    return expected.outcome();
  }

  @Override
  public void check(DataTreeCandidateNode write) {
    reader.check(write, stored.bytes());
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Comparing contents is what this spares.
  public synchronized void changed(Node after, DataTreeCandidateNode write) {
    Stored before = stored;
    boolean follows = write != null && write.dataBefore() == before.data().data();
    Change change = follows ? Change.madeBy(write) : Change.between(before.data(), after);
    Expected awaited = expected;
    boolean isAwaited =
        awaited != null && !awaited.outcome().isDone() && awaited.shows().test(after);
    long version = latest.policy().version() + 1;
    String summary;
    try {
      summary = follow(change, after, version, isAwaited ? awaited.undoes() : null);
    } catch (InputException e) {
      LOG.error("The stored policy cannot be used: {}", e.getMessage());
      publish(dropping(version, e.getMessage()));
      summary = "the stored policy cannot be used: " + e.getMessage();
    }
    if (isAwaited) {
      awaited.outcome().complete(new Outcome(latest, summary));
    }
  }

  @Override
  public void close() {
    counts.close();
  }

  private String follow(Change change, Node after, long version, History.Step undone) {
    PolicyEdit edit = reader.read(change, after);
    PolicyInForce old = book.inForce();
    List<WrittenRule> replaced =
        change.before().rules().stream()
            .flatMap(rule -> book.find(rule.id()).stream())
            .map(Ranked::written)
            .toList();
    others.pause();
    PolicyInForce policy = book.apply(edit, version);
    Stored before = stored;
    Stored now =
        new Stored(
            after,
            before.digest() + change.after().digest() - change.before().digest(),
            before.bytes() + change.after().bytes() - change.before().bytes());
    counts.restoreOnce();
    publish(new Version(new Pins(policy), now.digest(), ""));
    others.follow(now.digest());

    String summary = NOTHING_CHANGED;
    if (undone != null) {
      summary = "undid: " + undone.summary();
      history.forget(undone);
    } else if (everRead && !change.isEmpty()) {
      summary = Summaries.of(edit, old, replaced);
      history.record(summary, policy.rules().size(), change.back(), before.digest(), now.digest());
    }
    // A list that is loaded again may have given its rules other names.
    if (replaced.size() > 1) {
      counts.save();
    }
    stored = now;
    everRead = true;
    return summary;
  }

  private static Version dropping(long version, String error) {
    return new Version(new Pins(PolicyBook.inForce(PolicyDocument.DROP_ALL, version)), -1, error);
  }

  private void publish(Version version) {
    latest = version;
    enforce.accept(version);
  }
}
