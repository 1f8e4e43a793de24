package io.bloomgate.core.sync;

import io.bloomgate.core.cache.CachedEntry;
import io.bloomgate.core.cache.SwitchCache;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.channel.Outbox;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.core.delivery.Delivery;
import io.bloomgate.core.layout.Cookies;
import io.bloomgate.core.layout.Layout;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.Decision;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.topology.Discovery;
import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.core.topology.Topology;
import io.bloomgate.filters.Probe;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.tables.FilteredTable;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.classify.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One connected switch, kept in step with the controller's {@link SwitchCopy} of it.
 *
 * <p>It starts with a survey, which reads the switch's flows and builds the copy from them. From
 * then on every change goes through the copy and then to the switch, in one order. Checks compare
 * the two, and a difference leads to another survey. Nothing is sent while one is under way.
 */
public final class ManagedSwitch {
  private static final long DIGESTS_EVERY_MILLIS = 250;
  private static final long PATIENCE_MILLIS = 5_000;
  private static final long FORGET_EVERY_MILLIS = 1_000;
  private static final long LONGEST_PAUSE_BETWEEN_REPAIRS = 64_000;

  /** The changes that may wait for a switch which cannot deliver a packet without its entry. */
  private static final int MOST_BACKLOG = 4_096;

  private final long id;
  private final SwitchChannel channel;
  private final Delivery delivery;
  private final Set<Integer> portsUp;
  private final Outbox outbox;
  private final Ledger ledger = new Ledger();
  private final Abilities abilities = new Abilities();
  private final FilterMirror mirror;
  private final Audit audit;
  private final Tally tally;
  private final Resubmitter resubmitter;
  private SwitchSettings settings;
  private Pins pins;

  /** Null until the first survey ends. */
  private SwitchCopy copy;

  private RuleMeters meters;
  private Runnable onJoin;
  private boolean closed;
  private List<TableReport> reports = List.of();
  private boolean digestAgrees;
  private boolean auditAgrees;
  private boolean needsRepair;
  private int repairsInARow;
  private long repairedMillis;
  private long versionInForce;
  private long now;
  private long digestsAskedMillis;
  private boolean awaitsDigests;
  private long answeredMillis;
  private long forgotMillis;
  private long surveyedMillis;

  /** {@code portsUp} is a live view. */
  public ManagedSwitch(
      long id,
      SwitchChannel channel,
      Set<Integer> portsUp,
      Delivery delivery,
      SwitchSettings settings,
      Pins pins,
      Tally tally) {
    this.tally = tally;
    this.id = id;
    this.channel = channel;
    this.portsUp = portsUp;
    this.delivery = delivery;
    this.settings = settings;
    this.pins = pins;
    outbox = new Outbox(channel);
    mirror = new FilterMirror(channel, outbox, ledger, settings.table());
    audit = new Audit(id, channel, outbox, delivery, tally);
    resubmitter = new Resubmitter(channel, outbox);
  }

  /** Takes the switch over. {@code joined} runs once it is part of the topology. */
  public void start(long nowMillis, Runnable joined) {
    now = nowMillis;
    answeredMillis = now;
    onJoin = joined;
    channel.takePuntsBelow(
        settings.externalDelivery() ? Layout.DELIVERY_TABLE : SwitchChannel.ALL_TABLES);
    abilities.ask(channel);
    whenConfirmed(this::survey);
  }

  /** Ends its part. With {@code clearing}, it deletes all that it has installed. */
  public void close(boolean clearing) {
    closed = true;
    if (isReady()) {
      copy.retire();
    }
    if (clearing && copy != null) {
      // What is waiting must go too: it deletes flows that the copy has forgotten.
      outbox.deleteLowestFirst(copy.flows().keySet());
      if (abilities.dialect().dropsFragments()) {
        outbox.barrier();
        outbox.inTurn(() -> channel.setFragments(SwitchChannel.Fragments.NORMAL, taken -> {}));
      }
      outbox.flush();
    }
    outbox.discard();
  }

  public long id() {
    return id;
  }

  /** Whether it has been part of the topology since a first survey. */
  public boolean hasJoined() {
    return copy != null;
  }

  /** Whether its punts can be answered. */
  public boolean isReady() {
    return copy != null && !copy.isRetired();
  }

  public Layout layout() {
    return copy.layout();
  }

  public FilteredTable<Entry> table() {
    return copy.table().copy();
  }

  public SwitchCache cache() {
    return copy.cache();
  }

  /** The flows that its last audit read. */
  public int auditedFlows() {
    return audit.flows();
  }

  /** The time up to which its counters have been read. */
  public long countedUntil() {
    return audit.countedUntil();
  }

  public void countPunt() {
    ledger.count(SwitchCounter.PUNTS, 1);
  }

  /** LLDP has come from one of its tables. */
  public void countProbe(int table, long[] key) {
    if (table == Layout.POLICY_TABLE && hasJoined()) {
      ledger.traffic().probe(Probe.passed(table().probe(key)), table().search(key) != null);
    }
  }

  /** See {@link io.bloomgate.core.watch.Activity#watch}. */
  public Optional<Map<Flow, Double>> watchActivity() {
    return audit.activity().watch(now);
  }

  /** Runs something once the switch has carried out all that was sent so far. */
  public void whenConfirmed(Runnable then) {
    outbox.whenConfirmed(
        () -> {
          answeredMillis = now;
          if (!closed) {
            then.run();
          }
        });
  }

  /** Decides a packet that entered the network here. */
  public Decision decide(long[] key) {
    return cache().decide(key, copy.maker().required());
  }

  /** Caches a decision, unless its entry is on its way already, or the switch is behind. */
  public void install(Decision decision, long[] key) {
    if (outbox.hasRoom() && cache().entryFor(key) == null) {
      admit(decision, key, false);
    }
  }

  /** Has the switch's own tables carry a decision out, and count it. It tells whether they will. */
  public boolean resubmit(Decision decision, long[] key, byte[] frame) {
    if (outbox.backlog() >= MOST_BACKLOG) {
      return false;
    }
    CachedEntry entry = decision.isTransit() ? null : cache().entryFor(key);
    if (entry == null && !decision.isTransit()) {
      entry = admit(decision, key, true);
      if (entry == null) {
        return false;
      }
      resubmitter.installed(entry);
    }
    return resubmitter.resubmit((int) Field.IN_PORT.get(key), frame, entry);
  }

  /** Counts a packet that no entry will see, and tells whether it is within its rule's limit. */
  public boolean count(Decision decision, int bytes) {
    decision.source().hits().add(1, bytes, now);
    return decision.limit().isEmpty() || meters.admits(decision, bytes, now);
  }

  /** Whether the rules' counts hold all that it took until then. If not, it is soon asked. */
  public boolean isCountedUpTo(long time) {
    return audit.hurryUnlessLaterThan(time) && !tally.awaitsRemovals(now);
  }

  /** The latest version of the policy that it has confirmed. */
  public long versionInForce() {
    return versionInForce;
  }

  public void usePolicy(Pins replacement) {
    boolean dropped = abilities.mustDropFragments(pins.policy());
    pins = replacement;
    if (isReady() && dropped != abilities.mustDropFragments(pins.policy())) {
      survey();
    } else if (isReady()) {
      copy.usePolicy(pins);
      confirmVersion();
    }
  }

  /** Takes other settings, which must be managed ones with the same kind of delivery. */
  public void choose(SwitchSettings wanted) {
    SwitchSettings before = settings;
    settings = wanted;
    if (!wanted.table().equals(before.table())) {
      mirror.choose(wanted.table());
    }
    if (isReady() && !wanted.capacity().equals(before.capacity())) {
      survey();
    } else if (isReady()) {
      cache().evictBy(wanted.eviction());
      askForDigests();
    }
  }

  public void hostChanged(long host, Optional<SwitchPort> before) {
    if (isReady()) {
      copy.hostChanged(host, before);
    }
  }

  /** Brings the switch up to date with the topology. */
  public void follow() {
    if (isReady()) {
      copy.follow();
    }
  }

  public void tick(long nowMillis, long flowsInAll) {
    now = nowMillis;
    if (!isReady()) {
      return;
    }
    if (now - forgotMillis >= FORGET_EVERY_MILLIS) {
      forgotMillis = now;
      resubmitter.forgetReturns();
      copy.forgiveRefusals();
      meters.freeIdle(cache(), now);
      if (now - surveyedMillis
          > Topology.PROBES_FOR_A_PEER_TO_COME * Discovery.PROBE_EVERY_MILLIS) {
        copy.stopWaiting();
      }
    }
    if (wantedLayout() != copy.layout() || !abilities.dialect().equals(copy.dialect())) {
      survey();
    } else if (needsRepair) {
      repairUnlessTooSoon();
    } else {
      if (now - digestsAskedMillis >= DIGESTS_EVERY_MILLIS) {
        askForDigests();
      }
      boolean calm = isOurs() && auditAgrees && table().occupancy() < cache().limit() * 3L / 4;
      if (audit.isDue(now, calm, flowsInAll)) {
        abilities.keepFragmentHandling(channel);
        audit.start(now, copy, this::audited);
      }
    }
  }

  public SwitchStatus status() {
    Map<SwitchCounter, Long> counts = ledger.counts();
    counts.merge(SwitchCounter.EVICTIONS, isReady() ? cache().evictions() : 0, Long::sum);
    boolean entriesAgree = digestAgrees && auditAgrees;
    boolean answers = now - answeredMillis < PATIENCE_MILLIS + audit.pauseMillis();
    return new SwitchStatus(
        id,
        reports,
        mirror.agrees(),
        entriesAgree,
        entriesAgree && answers && (!isOurs() || mirror.isHealthy()),
        versionInForce,
        hasJoined() ? cache().limit() : 0,
        counts,
        ledger.lastRefusal(),
        delivery.topology().edgePorts(id),
        delivery.topology().links(id).entrySet().stream()
            .map(
                link ->
                    new SwitchStatus.Link(
                        link.getKey(), link.getValue().switchId(), link.getValue().port()))
            .toList());
  }

  private CachedEntry admit(Decision decision, long[] key, boolean must) {
    boolean limited = decision.limit().isPresent();
    int meterId = limited ? meters.meterFor(decision, now) : Instructions.NO_METER;
    if (limited && meterId == Instructions.NO_METER) {
      return null;
    }
    CachedEntry entry = copy.maker().make(decision, key, pins.policy(), meterId).orElse(null);
    if (entry == null || copy.wouldRefuse(entry.flow().match()) || !cache().admit(entry, must)) {
      return null;
    }
    ledger.count(SwitchCounter.INSTALLS, 1);
    return entry;
  }

  private void survey() {
    if (isReady()) {
      copy.retire();
    }
    Layout layout = wantedLayout();
    boolean drops = abilities.mustDropFragments(pins.policy());
    PolicyInForce policy = pins.policy();
    List<Optional<List<InstalledFlow>>> answer = new ArrayList<>(List.of(Optional.empty()));
    outbox.barrier();
    outbox.inTurn(
        () -> {
          abilities.prepare(channel, layout, policy);
          channel.readFlows(layout.ownTables(), flows -> answer.set(0, flows));
        });
    whenConfirmed(
        () -> {
          if (drops == abilities.mustDropFragments(pins.policy())) {
            surveyed(layout, answer.getFirst());
          } else {
            survey();
          }
        });
  }

  private void surveyed(Layout layout, Optional<List<InstalledFlow>> answer) {
    List<InstalledFlow> found = answer.orElse(List.of());
    if (answer.isEmpty()) {
      channel.log("it does not list its flows, so they are all deleted, and cannot be audited");
      outbox.deleteAll(layout.ownTables(), Cookies.PIN, Cookies.PIN);
      outbox.deleteAll(layout.ownTables(), 0, 0);
    }
    boolean joins = !hasJoined();
    if (joins) {
      Joining.join(id, portsUp, layout, found, delivery);
    }
    if (abilities.dialect().dropsFragments()) {
      ledger.refusalOnce(
          "IP fragments: the switch cannot match them as the policy asks, so it drops them");
    }
    tally.surveyed(found, now);
    meters = new RuleMeters(channel, ledger, layout);
    int capacity = abilities.capacity(settings);
    copy =
        new SwitchCopy(
            id,
            delivery,
            outbox,
            ledger,
            tally,
            abilities,
            layout,
            capacity,
            pins,
            mirror::lostStep);
    cache().evictBy(settings.eviction());
    copy.adopt(found, repairsInARow > 1, channel);
    abilities.report().ifPresent(report -> mirror.start(table(), report));
    surveyedMillis = now;
    needsRepair = false;
    digestAgrees = !isOurs();
    auditAgrees = answer.isEmpty();
    confirmVersion();
    whenConfirmed(this::checkNow);
    if (joins) {
      onJoin.run();
    }
  }

  private void checkNow() {
    if (isReady()) {
      askForDigests();
      audit.start(now, copy, this::audited);
    }
  }

  /** Three barriers: for the pins' shield, for the pins, and for lifting the shield. */
  private void confirmVersion() {
    long version = pins.policy().version();
    whenConfirmed(() -> whenConfirmed(() -> whenConfirmed(() -> versionInForce = version)));
  }

  private void askForDigests() {
    if (!isOurs() || awaitsDigests) {
      return;
    }
    awaitsDigests = true;
    digestsAskedMillis = now;
    ledger.traffic().asking();
    SwitchCopy asked = copy;
    FilterMirror.Expected expected = mirror.expect();
    long refusals = ledger.counts().getOrDefault(SwitchCounter.REFUSALS, 0L);
    outbox.barrier();
    outbox.inTurn(
        () ->
            channel.readReports(
                answer -> {
                  awaitsDigests = false;
                  reports = answer;
                  ledger.traffic().answered(answer, ledger.punts());
                  // The digest that was expected holds any flow that has been refused since.
                  if (!asked.isRetired()
                      && !answer.isEmpty()
                      && refusals == ledger.counts().getOrDefault(SwitchCounter.REFUSALS, 0L)) {
                    digestAgrees =
                        answer.getFirst().entryDigest() == expected.digests().entryDigest();
                    needsRepair |= !digestAgrees;
                    if (digestAgrees) {
                      mirror.judge(expected, answer.getFirst());
                    }
                  }
                }));
    whenConfirmed(() -> {});
  }

  private void audited(boolean agrees) {
    answeredMillis = now;
    auditAgrees = agrees;
    needsRepair |= !agrees;
    repairsInARow = agrees && digestAgrees ? 0 : repairsInARow;
  }

  /** Repairs that do not hold come ever more seldom. */
  private void repairUnlessTooSoon() {
    long pause = repairsInARow < 2 ? 0 : 250L << Math.min(repairsInARow, 16);
    if (now - repairedMillis >= Math.min(pause, LONGEST_PAUSE_BETWEEN_REPAIRS)) {
      repairedMillis = now;
      repairsInARow++;
      ledger.count(SwitchCounter.REPAIRS, 1);
      survey();
    }
  }

  private Layout wantedLayout() {
    return abilities.layout(settings, portsUp.size());
  }

  private boolean isOurs() {
    return abilities.report().isPresent();
  }
}
