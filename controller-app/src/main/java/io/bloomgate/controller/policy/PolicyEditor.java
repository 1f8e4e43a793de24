package io.bloomgate.controller.policy;

import io.bloomgate.controller.store.ListLeaves;
import io.bloomgate.controller.store.Node;
import io.bloomgate.controller.store.Patch;
import io.bloomgate.controller.store.PolicyNodes;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.controller.store.PolicyWriter;
import io.bloomgate.controller.store.RuleLeaves;
import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.core.review.Findings;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier;
import org.opendaylight.yangtools.yang.data.api.schema.NormalizedNode;

/**
 * An operator's edits. Each is one write to the datastore, and returns once it is in force. They
 * take turns, so each sees the one before it.
 *
 * <p>An edit that is refused throws {@link InputException}, and has changed nothing.
 */
public final class PolicyEditor {
  private static final long PATIENCE_SECONDS = 120;

  /**
   * An edit that has been stored.
   *
   * @param switches how many are connected
   * @param waiting the ids of those where it is not yet in force
   */
  public record Done(
      long version,
      long rules,
      int switches,
      List<String> waiting,
      String summary,
      List<String> warnings) {}

  private record Edit(
      List<PolicyWriter.Write> writes,
      History.Step undoes,
      Function<PolicyInForce, List<String>> warnings) {
    static Edit of(
        YangInstanceIdentifier path,
        NormalizedNode data,
        Function<PolicyInForce, List<String>> warnings) {
      return new Edit(List.of(new PolicyWriter.Write(path, data)), null, warnings);
    }
  }

  private interface Planner {
    Edit plan(PolicyInForce policy) throws IOException;
  }

  private final StoredPolicy stored;
  private final PolicyReader reader;
  private final PolicyWriter writer;
  private final Confirmation confirmation;
  private final Object turn = new Object();

  public PolicyEditor(
      StoredPolicy stored, PolicyReader reader, PolicyWriter writer, Confirmation confirmation) {
    this.stored = stored;
    this.reader = reader;
    this.writer = writer;
    this.confirmation = confirmation;
  }

  public Done load(Load load, List<String> ofReading) throws IOException, InterruptedException {
    return make(
        load.list() != null,
        policy -> {
          PolicyDocument loaded = load.alone(policy);
          PolicyCheck.check(loaded);
          List<RuleLeaves> rules = reader.leavesOf(loaded.rules());
          List<ListLeaves> lists = loaded.lists().values().stream().map(ListLeaves::of).toList();
          Function<PolicyInForce, List<String>> warnings =
              after ->
                  Stream.concat(ofReading.stream(), load.warningsAbout(after).stream()).toList();
          return load.list() == null
              ? Edit.of(
                  PolicyNodes.PATH,
                  PolicyNodes.of(RuleText.formatActions(loaded.defaultActions()), lists, rules),
                  warnings)
              : Edit.of(
                  PolicyNodes.pathOf(load.list()),
                  PolicyNodes.of(lists.getFirst(), rules),
                  warnings);
        });
  }

  /**
   * Adds a rule. Without a name it gets one, and without a priority it beats all others of its
   * list, or all of the policy.
   */
  public Done add(NewRule wanted) throws IOException, InterruptedException {
    return make(
        true,
        policy -> {
          RuleId id = idOf(wanted, policy);
          Optional<Ranked> held = stored.find(id);
          if (held.isPresent() != wanted.replace()) {
            throw new InputException(
                wanted.replace()
                    ? noSuch("rule", id.toString())
                    : "there is a rule '" + id + "' already; --replace edits it");
          }
          Rule rule =
              wanted.parse(
                  id, held.map(old -> old.written().rule()), () -> topOf(id.list(), policy));
          RuleLeaves leaves = RuleLeaves.of(new WrittenRule(id.list(), rule, ""));
          return Edit.of(
              PolicyNodes.pathOf(id), PolicyNodes.of(leaves), after -> findingsOf(id, after));
        });
  }

  public Done removeRule(String name) throws IOException, InterruptedException {
    return make(
        true,
        policy -> {
          Ranked rule =
              stored.find(name).orElseThrow(() -> new InputException(noSuch("rule", name)));
          return Edit.of(PolicyNodes.pathOf(rule.written().id()), null, after -> List.of());
        });
  }

  public Done removeList(String name) throws IOException, InterruptedException {
    return make(
        true,
        policy -> Edit.of(PolicyNodes.pathOf(listIn(policy, name)), null, after -> List.of()));
  }

  /** Deletes the policy. */
  public Done removeAll() throws IOException, InterruptedException {
    StoredPolicy.Version latest = stored.settled();
    // The datastore tells nobody of a delete that finds nothing.
    if (latest.policy().version() > 0
        && latest.error().isEmpty()
        && !stored.stored().data().exists()) {
      Confirmation.State state = confirmation.begin().unchanged();
      return new Done(
          state.version(), 0, state.switches(), List.of(), StoredPolicy.NOTHING_CHANGED, List.of());
    }
    return make(false, policy -> Edit.of(PolicyNodes.PATH, null, after -> List.of()));
  }

  /** Goes back one change. Another undo goes back further. */
  public Done undo() throws IOException, InterruptedException {
    return make(
        true,
        policy -> {
          History.Step last =
              stored.changes().stream()
                  .findFirst()
                  .orElseThrow(() -> new InputException("there is no change to undo"));
          Patch back = stored.undoing(last);
          reader.parseAhead(back.put().rules());
          return new Edit(
              PolicyWriter.writesOf(back, stored.stored().data()), last, after -> List.of());
        });
  }

  private Done make(boolean needsPolicy, Planner planner) throws IOException, InterruptedException {
    Confirmation.Wait wait;
    Edit edit;
    StoredPolicy.Outcome outcome;
    synchronized (turn) {
      StoredPolicy.Version before = stored.settled();
      if (before.policy().version() == 0) {
        throw new IOException("the controller has not yet read its policy; try again");
      }
      if (needsPolicy && !before.error().isEmpty()) {
        throw new InputException(
            "the stored policy cannot be used, so load a whole one: " + before.error());
      }
      edit = planner.plan(before.policy());
      wait = confirmation.begin();
      outcome = commit(edit);
    }
    PolicyInForce after = outcome.version().policy();
    Confirmation.State state = wait.untilInForce(after.version());
    List<String> warnings = new ArrayList<>(edit.warnings().apply(after));
    state
        .left()
        .forEach(
            id ->
                warnings.add(
                    "switch "
                        + id
                        + " left before it confirmed this, and gets it when it is back"));
    return new Done(
        state.version(),
        after.rules().size(),
        state.switches(),
        state.waiting(),
        outcome.summary(),
        warnings);
  }

  private StoredPolicy.Outcome commit(Edit edit) throws IOException, InterruptedException {
    Predicate<Node> shows =
        policy -> edit.writes().stream().allMatch(write -> write.showsIn(policy));
    CompletableFuture<StoredPolicy.Outcome> outcome = stored.expect(shows, edit.undoes());
    try {
      writer.commit(edit.writes());
      return outcome.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      throw new IOException("the change is stored, but the controller has not yet read it", e);
    } finally {
      outcome.cancel(false);
    }
  }

  /** A name may be a full one, with or without the list beside it. */
  private RuleId idOf(NewRule wanted, PolicyInForce policy) {
    String list = wanted.list().isEmpty() ? RuleId.NO_LIST : listIn(policy, wanted.list());
    if (wanted.name() == null) {
      return IntStream.iterate(1, n -> n + 1)
          .mapToObj(n -> new RuleId(list, "rule-" + n))
          .filter(id -> stored.find(id).isEmpty())
          .findFirst()
          .orElseThrow();
    }
    RuleId plain = new RuleId(list, wanted.name());
    RuleId full = RuleId.meantBy(wanted.name()).getLast();
    boolean isFull =
        list.isEmpty() ? policy.lists().containsKey(full.list()) : list.equals(full.list());
    return isFull && stored.find(plain).isEmpty() ? full : plain;
  }

  private static long topOf(String list, PolicyInForce policy) {
    return Load.above(
        list.isEmpty()
            ? Load.tops(policy)
            : policy.rules().stream()
                .filter(rule -> rule.written().list().equals(list))
                .limit(1)
                .mapToInt(rule -> rule.rule().priority()));
  }

  private List<String> findingsOf(RuleId id, PolicyInForce policy) {
    return stored.find(id).stream()
        .flatMap(rule -> Findings.of(rule, policy))
        .map(finding -> "rule '" + finding.rule() + "': " + finding.message())
        .toList();
  }

  private static String listIn(PolicyInForce policy, String name) {
    if (!policy.lists().containsKey(name)) {
      throw new InputException(noSuch("list", name));
    }
    return name;
  }

  private static String noSuch(String kind, String name) {
    return "the policy has no %s '%.255s'".formatted(kind, name);
  }
}
