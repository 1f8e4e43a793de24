package io.bloomgate.controller.cluster;

import com.google.gson.Gson;
import io.bloomgate.controller.disk.StateDisk;
import io.bloomgate.controller.lanes.Lanes;
import io.bloomgate.controller.openflow.PluginElections;
import io.bloomgate.controller.policy.StoredPolicy;
import io.bloomgate.core.Peers;
import io.bloomgate.core.delivery.FloodPlan;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.delivery.SwitchFacts;
import io.bloomgate.rules.InputException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import org.opendaylight.mdsal.dom.api.DOMDataBroker;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's part in a cluster. What its threads learn of switches and hosts goes to the other
 * nodes through a {@link SharedMap}, and theirs comes back. A key is a kind, and then whose it is:
 *
 * <pre>
 *   beat/NODE  connected/NODE  counts/NODE  switch/NODE/ID  host/ID  floods  versions
 *   question/NODE/ID  answer/ID  winner/NODE
 * </pre>
 */
public final class ClusterNode implements Peers, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterNode.class);
  private static final Gson GSON = new Gson();
  private static final long LOOK_EVERY_MILLIS = 250;
  private static final int LOOKS_PER_BEAT = 4;
  private static final Duration LONGEST_RECOUNT = Duration.ofSeconds(10);
  private static final Duration RECOUNT_BEFORE_A_MOVE = Duration.ofMillis(500);
  private static final String RECOUNT = "recount";

  /** How many characters of counts may be shared in a second. */
  private static final int COUNTS_PER_SECOND = 100_000;

  private final String self;
  private final Lanes lanes;
  private final StoredPolicy policy;
  private final PluginElections plugin;
  private final BooleanSupplier isElected;
  private final SharedMap shared;
  private final Members members;
  private final Claims claims;
  private final Candidacies candidacies;
  private final Versions versions = new Versions();
  private final Questions questions;
  private final Map<String, String> lastPut = new ConcurrentHashMap<>();
  private final ScheduledExecutorService thread =
      Executors.newScheduledThreadPool(
          3, Thread.ofPlatform().name("bloomgate-cluster").daemon().factory());
  private volatile Function<List<String>, String> answerer =
      words -> {
        throw new InputException("the node that serves the switch is starting; try again");
      };
  private volatile boolean heardItself;
  private volatile boolean leads;
  private Set<Long> trusted = Set.of();
  private FloodPlan ownPlan;
  private long looks;

  public ClusterNode(
      String self,
      DOMDataBroker broker,
      Lanes lanes,
      StoredPolicy policy,
      PluginElections plugin,
      BooleanSupplier isElected) {
    this.self = self;
    this.lanes = lanes;
    this.policy = policy;
    this.plugin = plugin;
    this.isElected = isElected;
    shared = new SharedMap(broker);
    members = new Members(self);
    claims = new Claims(self, lanes);
    candidacies =
        new Candidacies(
            self,
            members,
            claims,
            () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime()),
            this::withMajority);
    questions = new Questions(shared, this::answer);
  }

  /** To be called once the threads run. {@code onVersions} runs when the versions get numbers. */
  @SuppressWarnings("FutureReturnValueIgnored") // They log their own faults.
  public void start(Runnable onVersions) {
    shared.start(
        changes -> {
          // An answer to a recount speaks of the counts that come with it.
          changes.keySet().stream()
              .sorted(Comparator.comparing(key -> key.startsWith("answer/")))
              .forEach(key -> logged(() -> take(key, changes.get(key))));
          if (changes.containsKey("versions")) {
            onVersions.run();
          }
        });
    thread.scheduleWithFixedDelay(
        () -> logged(this::look), 0, LOOK_EVERY_MILLIS, TimeUnit.MILLISECONDS);
    thread.execute(this::shareCountsAgainAndAgain);
  }

  /**
   * Whether this node should take switches: the others know its probes, and it can hear of edits.
   */
  public boolean mayServe() {
    return heardItself && (StateDisk.HERE.complaint().isEmpty() || !members.anotherHasRoom());
  }

  /** OpenFlowPlugin starts afresh whenever its port opens, and must then be steered again. */
  public void steerElections() {
    plugin.replace(candidacies::before);
  }

  /** Whether it is the elected one, and has read what the one before it had shared. */
  public boolean leads() {
    return leads;
  }

  /** The other node that serves a switch, if one does. */
  public Optional<String> otherOwnerOf(long switchId) {
    return claims.ownerOf(switchId).filter(node -> !node.equals(self));
  }

  public boolean isServed(long switchId) {
    return claims.ownerOf(switchId).isPresent();
  }

  public Map<Integer, String> portNames(long switchId) {
    return claims.of(switchId).map(Claims.Claim::portNames).orElse(Map.of());
  }

  /** This node has read a version of the policy. */
  public void saw(long ownVersion, long digest) {
    versions.saw(ownVersion, digest);
    numberVersions();
  }

  /**
   * The cluster's number for one of this node's versions, or for the last before it that has one.
   */
  public long versionOf(long ownVersion) {
    return versions.atMost(ownVersion);
  }

  /**
   * For an edit that is about to be made: the cluster's number for its version, 0 until there is
   * one.
   */
  public LongUnaryOperator nextVersionOf() {
    long before = versions.latest();
    return ownVersion -> versions.exactly(ownVersion) > before ? versions.exactly(ownVersion) : 0;
  }

  /** Sets how another node's question is answered. */
  public void answerWith(Function<List<String>, String> answer) {
    answerer = answer;
  }

  /**
   * Asks another node, and waits.
   *
   * @throws InputException if it refuses, or is silent
   */
  public String ask(String node, List<String> words) {
    try {
      return questions.ask(node, words).join();
    } catch (CompletionException e) {
      throw new InputException(e.getCause().getMessage(), e);
    }
  }

  /**
   * Has every node read its switches' counters, and returns the switches or nodes that did not
   * answer.
   */
  public List<String> recount() throws InterruptedException {
    List<CompletableFuture<String>> others =
        members.living().stream()
            .map(
                node ->
                    questions
                        .ask(node, List.of(RECOUNT))
                        .exceptionally(silent -> "of node " + node))
            .toList();
    List<String> behind = new ArrayList<>(lanes.recount(LONGEST_RECOUNT));
    others.forEach(answer -> answer.join().lines().forEach(behind::add));
    return behind;
  }

  @Override
  public void switchChanged(SwitchFacts facts) {
    Claims.Claim claim =
        new Claims.Claim(lanes.secret(), facts, Map.copyOf(lanes.portNames(facts.id())));
    claims.put(self, facts.id(), claim);
    shared.put("switch/" + self + "/" + facts.id(), GSON.toJson(claim));
  }

  @Override
  public void switchLeft(long switchId) {
    claims.put(self, switchId, null);
    shared.put("switch/" + self + "/" + switchId, null);
  }

  @Override
  public void hostChanged(Hosts.Host host) {
    lanes.hostChanged(host);
    shared.put("host/" + host.id(), GSON.toJson(host));
  }

  @Override
  public void hostLeft(long host) {
    lanes.hostLeft(host);
    shared.put("host/" + host, null);
  }

  @Override
  public synchronized void floodsPlanned(FloodPlan plan) {
    ownPlan = plan;
    lanes.floodsPlanned(plan);
    shared.put("floods", GSON.toJson(plan));
  }

  @Override
  public void close() {
    thread.shutdownNow();
    plugin.replace(steered -> steered.equals(candidacies) ? candidacies.withdraw() : steered);
    questions.close();
    shared.close();
  }

  private void take(String key, String value) {
    String[] parts = key.split("/", -1);
    if (value == null && !Set.of("switch", "host", "question").contains(parts[0])) {
      return;
    }
    switch (parts[0]) {
      case "beat" -> heard(parts[1], GSON.fromJson(value, Members.Beat.class));
      case "connected" -> members.connects(parts[1], Set.of(GSON.fromJson(value, Long[].class)));
      case "counts" -> {
        if (!parts[1].equals(self)) {
          policy.takeCounts(parts[1], value);
        }
      }
      case "switch" ->
          claimed(
              key, parts[1], Long.parseLong(parts[2]), GSON.fromJson(value, Claims.Claim.class));
      case "host" ->
          Optional.ofNullable(GSON.fromJson(value, Hosts.Host.class))
              .ifPresentOrElse(lanes::hostChanged, () -> lanes.hostLeft(Long.parseLong(parts[1])));
      case "floods" -> planned(GSON.fromJson(value, FloodPlan.class));
      case "versions" -> versions.told(List.of(GSON.fromJson(value, Versions.Numbered[].class)));
      case "question" -> {
        if (parts[1].equals(self)) {
          questions.asked(parts[2], value);
        }
      }
      case "answer" -> questions.answered(parts[1], value);
      default -> LOG.trace("Nothing follows from {}", key);
    }
  }

  private void heard(String node, Members.Beat beat) {
    members.heard(node, beat);
    heardItself |= node.equals(self) && beat.secret() == lanes.secret();
    claims.disregard(members.gone());
    if (!members.secrets().equals(trusted)) {
      trusted = members.secrets();
      lanes.trust(trusted);
    }
  }

  /** The last leader's plan can commit after this one's, and must not be what a new node reads. */
  private synchronized void planned(FloodPlan plan) {
    lanes.floodsPlanned(plan);
    if (leads && ownPlan != null && plan.serial() < ownPlan.serial()) {
      shared.put("floods", GSON.toJson(ownPlan));
    }
  }

  private void claimed(String key, String node, long switchId, Claims.Claim claim) {
    if (!node.equals(self)) {
      claims.put(node, switchId, claim);
    } else if (claim != null && claim.run() != lanes.secret()) {
      shared.put(key, null);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It logs its own faults.
  private void withMajority(Runnable then) {
    shared
        .putSurely("winner/" + self, Long.toString(System.nanoTime()))
        .thenRunAsync(() -> logged(then::run), thread);
  }

  private void look() throws InterruptedException {
    if (looks++ % LOOKS_PER_BEAT == 0) {
      shared.put(
          "beat/" + self,
          GSON.toJson(
              new Members.Beat(looks, lanes.secret(), StateDisk.HERE.complaint().isEmpty())));
      steerElections();
    }
    putIfNew("connected/" + self, GSON.toJson(new TreeSet<>(candidacies.connected())));
    if (leads != (heardItself && isElected.getAsBoolean())) {
      leads = !leads;
      lanes.planFloods(leads);
    }
    numberVersions();
    List<Long> leaving = candidacies.review();
    if (!leaving.isEmpty()) {
      lanes.recount(RECOUNT_BEFORE_A_MOVE);
      leaving.forEach(lanes::hangUp);
    }
  }

  private synchronized void numberVersions() {
    if (leads) {
      versions.numberOwn().ifPresent(list -> shared.put("versions", GSON.toJson(list)));
    }
  }

  private void shareCountsAgainAndAgain() {
    try {
      while (true) {
        logged(this::shareCounts);
        TimeUnit.SECONDS.sleep(
            1 + lastPut.getOrDefault("counts/" + self, "").length() / COUNTS_PER_SECOND);
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private void shareCounts() {
    policy.giveCounts(counts -> putIfNew("counts/" + self, counts));
  }

  private String answer(List<String> words) {
    if (!words.equals(List.of(RECOUNT))) {
      return answerer.apply(words);
    }
    try {
      List<String> behind = lanes.recount(LONGEST_RECOUNT);
      shareCounts();
      return String.join("\n", behind);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InputException("node " + self + " is stopping", e);
    }
  }

  private void putIfNew(String key, String value) {
    if (!value.equals(lastPut.put(key, value))) {
      shared.put(key, value);
    }
  }

  private interface Step {
    void run() throws InterruptedException;
  }

  /** A fault in one step must not end those that follow. */
  private static void logged(Step step) {
    try {
      step.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException | LinkageError e) {
      LOG.error("A step of this node's part in the cluster failed", e);
    }
  }
}
