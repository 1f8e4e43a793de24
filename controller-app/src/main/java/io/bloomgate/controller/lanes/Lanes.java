package io.bloomgate.controller.lanes;

import io.bloomgate.controller.openflow.Sessions;
import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.core.Controller;
import io.bloomgate.core.Peers;
import io.bloomgate.core.Sharing;
import io.bloomgate.core.delivery.FloodPlan;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.delivery.SwitchFacts;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.sync.SwitchSettings;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;

/**
 * Spreads a node's switches over threads. Each runs a whole controller, to which the others'
 * switches are remote, just as another node's are; so they share nothing that needs a lock. A small
 * network stays on the first.
 *
 * <p>As {@link Peers}, it passes news on to every thread, in one order.
 */
public final class Lanes implements Peers, AutoCloseable {
  /** A further thread is taken up for each so many switches. */
  public static final int SWITCHES_PER_THREAD = 32;

  private static final long RECOUNT_POLL_MILLIS = 20;

  private final long secret = new SecureRandom().nextLong();
  private final List<Lane> lanes = new ArrayList<>();

  /** A switch keeps its thread, which knows what its flows have counted. */
  private final Map<Long, Lane> bySwitch = new ConcurrentHashMap<>();

  private final Map<Lane, Integer> loads = new HashMap<>();
  private boolean expectsOthers;

  /**
   * Starts the threads.
   *
   * @param peers hears what they tell: this object, or one that passes it on to this and to more
   * @param onSnapshot runs on one of them when {@link #switches} has changed
   */
  public void start(int threads, Peers peers, Runnable onSnapshot) {
    Sessions.Room room = new Sessions.Room(!peers.equals(this));
    long firstOwner = new SecureRandom().nextLong();
    for (int i = 0; i < threads; i++) {
      lanes.add(new Lane(secret, firstOwner + i, peers, room, onSnapshot));
    }
    lanes.forEach(Lane::start);
  }

  /** What this node signs its link probes with. */
  public long secret() {
    return secret;
  }

  /** Where a switch's sessions are run. */
  public synchronized Sessions sessionsOf(long switchId) {
    if (!bySwitch.containsKey(switchId)) {
      int inUse = Math.min(lanes.size(), bySwitch.size() / SWITCHES_PER_THREAD + 1);
      if (inUse > 1 && !expectsOthers) {
        trust(Set.of(secret));
      }
      Lane idlest =
          Collections.min(
              lanes.subList(0, inUse),
              Comparator.comparingInt(lane -> loads.getOrDefault(lane, 0)));
      loads.merge(idlest, 1, Integer::sum);
      bySwitch.put(switchId, idlest);
    }
    return bySwitch.get(switchId).sessions;
  }

  public synchronized void trust(Set<Long> secrets) {
    expectsOthers = true;
    tellAll(sharing -> sharing.trust(secrets));
  }

  /** Whether this node plans the flood tree, which its first thread then does. */
  public void planFloods(boolean here) {
    lanes.getFirst().hear(sharing -> sharing.planFloods(here));
  }

  public void enforce(Pins policy) {
    lanes.forEach(lane -> lane.enforce(policy));
  }

  public void choose(LongFunction<SwitchSettings> settings) {
    lanes.forEach(lane -> lane.choose(settings));
  }

  /** As they were a fraction of a second ago, by id. */
  public List<Snapshot.Switch> switches() {
    return lanes.stream()
        .flatMap(lane -> lane.switches.stream())
        .sorted(Comparator.comparing(served -> served.status().switchId(), Long::compareUnsigned))
        .toList();
  }

  /** The longest that the last change of the policy kept a thread from its packets. */
  public Duration lastChange() {
    return Collections.max(lanes.stream().map(lane -> lane.lastChange).toList());
  }

  /** What a switch calls its ports, if it is connected here. */
  public Map<Integer, String> portNames(long switchId) {
    return laneOf(switchId).sessions.portNames(switchId);
  }

  /** Ends a switch's connection, so that OpenFlowPlugin gives it to another node. */
  public void hangUp(long switchId) {
    laneOf(switchId).sessions.hangUp(switchId);
  }

  /** Runs a question on a switch's thread, or on the first if it has none, and waits. */
  public <T> T ask(long switchId, Function<Controller, T> question) {
    return laneOf(switchId).loop.ask(question);
  }

  /** Reads the switches' counters into the rules' counts, and returns those that did not answer. */
  public List<String> recount(Duration patience) throws InterruptedException {
    long deadline = System.nanoTime() + patience.toNanos();
    Map<Lane, Long> asked = new HashMap<>();
    while (true) {
      List<Long> behind = new ArrayList<>();
      for (Lane lane : lanes) {
        long time = asked.computeIfAbsent(lane, each -> each.loop.ask(Controller::now));
        behind.addAll(lane.loop.ask(controller -> controller.notCountedUpTo(time)));
      }
      if (behind.isEmpty() || System.nanoTime() - deadline > 0) {
        return behind.stream().map(Long::toUnsignedString).toList();
      }
      Thread.sleep(RECOUNT_POLL_MILLIS);
    }
  }

  @Override
  public void switchChanged(SwitchFacts facts) {
    tellAll(sharing -> sharing.switchChanged(facts));
  }

  @Override
  public void switchLeft(long switchId) {
    tellAll(sharing -> sharing.switchLeft(switchId));
  }

  @Override
  public void hostChanged(Hosts.Host host) {
    tellAll(sharing -> sharing.hostChanged(host));
  }

  @Override
  public void hostLeft(long host) {
    tellAll(sharing -> sharing.hostLeft(host));
  }

  @Override
  public void floodsPlanned(FloodPlan plan) {
    tellAll(sharing -> sharing.floodsPlanned(plan));
  }

  /** Leaves every connection to OpenFlowPlugin. */
  @Override
  public void close() {
    for (Lane lane : lanes) {
      lane.sessions.closeAll();
      lane.loop.close();
    }
  }

  private Lane laneOf(long switchId) {
    return bySwitch.getOrDefault(switchId, lanes.getFirst());
  }

  private synchronized void tellAll(Consumer<Sharing> news) {
    // While the first is alone, its own words would only come back to it outdated.
    lanes.stream().skip(expectsOthers ? 0 : 1).forEach(lane -> lane.hear(news));
  }
}
