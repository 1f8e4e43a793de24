package io.bloomgate.controller.cluster;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.opendaylight.mdsal.singleton.api.ClusterSingletonService;
import org.opendaylight.mdsal.singleton.api.ClusterSingletonServiceProvider;
import org.opendaylight.mdsal.singleton.api.ServiceGroupIdentifier;
import org.opendaylight.yangtools.concepts.Registration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stands between OpenFlowPlugin and the elections that it holds for each switch. The first node to
 * ask gets a switch, and keeps it, so this has a node ask late for a switch whose home is another,
 * and give such a switch up when its home is there.
 *
 * <p>A switch is given up by ending its connection. The other nodes leave the running first, or the
 * switch could pass from one of them to the other for ever.
 *
 * <p>A node that is cut off from the others can win an election among itself, and would then take
 * the switch from its real master. So a winner begins only once a majority has stored a word of
 * its.
 */
final class Candidacies implements ClusterSingletonServiceProvider {
  private static final Logger LOG = LoggerFactory.getLogger(Candidacies.class);
  private static final String SWITCH = "openflow:";
  private static final long HEAD_START_MILLIS = 2_000;

  /** Time for the other nodes to see that a switch is about to move. */
  private static final long NOTICE_MILLIS = 3_000;

  /**
   * A switch that comes back each time is given up ever more seldom, down to once in six minutes.
   */
  private static final int MOST_DOUBLINGS = 7;

  private static final long NEVER = Long.MAX_VALUE;

  private final String self;
  private final Members members;
  private final Claims claims;
  private final LongSupplier clock;
  private final Consumer<Runnable> withMajority;
  private final Set<Candidacy> all = ConcurrentHashMap.newKeySet();
  private final Map<Long, Integer> tries = new HashMap<>();
  private volatile ClusterSingletonServiceProvider elections;

  Candidacies(
      String self,
      Members members,
      Claims claims,
      LongSupplier clock,
      Consumer<Runnable> withMajority) {
    this.withMajority = withMajority;
    this.self = self;
    this.members = members;
    this.claims = claims;
    this.clock = clock;
  }

  /** Takes the place of the plugin's own way to the elections, and returns what it is to use. */
  ClusterSingletonServiceProvider before(ClusterSingletonServiceProvider real) {
    elections = real instanceof Candidacies ? elections : real;
    return this;
  }

  /** Puts this node in every running, and returns the plugin's own way. */
  ClusterSingletonServiceProvider withdraw() {
    all.forEach(each -> each.stand(true));
    return elections;
  }

  @Override
  public Registration registerClusterSingletonService(ClusterSingletonService service) {
    String name = service.getIdentifier().value();
    if (!name.matches(SWITCH + "\\d+")) {
      return elections.registerClusterSingletonService(service);
    }
    Candidacy candidacy =
        new Candidacy(Long.parseUnsignedLong(name.substring(SWITCH.length())), service);
    all.add(candidacy);
    candidacy.stand(shouldStand(candidacy));
    return candidacy;
  }

  /** The switches that have a connection to this node, served or not. */
  Set<Long> connected() {
    return all.stream().map(each -> each.switchId).collect(Collectors.toSet());
  }

  /** Enters and leaves the runnings as things stand, and returns the switches to give up now. */
  List<Long> review() {
    long now = clock.getAsLong();
    List<Long> due = new ArrayList<>();
    tries.keySet().removeIf(id -> claims.ownerOf(id).equals(Optional.of(members.homeOf(id))));
    for (Candidacy each : all) {
      each.stand(shouldStand(each));
      boolean moves =
          each.serving
              && members.homeAwaits(each.switchId)
              && claims.ownerOf(each.switchId).isPresent();
      each.movesAt =
          moves
              ? Math.min(
                  each.movesAt, now + (NOTICE_MILLIS << tries.getOrDefault(each.switchId, 0)))
              : NEVER;
      if (now >= each.movesAt) {
        LOG.info(
            "Switch {} is given up to {}",
            Long.toUnsignedString(each.switchId),
            members.homeOf(each.switchId));
        due.add(each.switchId);
        each.movesAt = NEVER;
        tries.merge(each.switchId, 1, (before, one) -> Math.min(before + one, MOST_DOUBLINGS));
      }
    }
    return due;
  }

  private boolean shouldStand(Candidacy candidacy) {
    String home = members.homeOf(candidacy.switchId);
    if (candidacy.won || home.equals(self) || !members.living().contains(home)) {
      return true;
    }
    boolean isAway =
        claims.ownerOf(candidacy.switchId).filter(owner -> !owner.equals(home)).isPresent();
    return clock.getAsLong() - candidacy.since >= HEAD_START_MILLIS
        && !(isAway && members.homeAwaits(candidacy.switchId));
  }

  /** One connection's part in its switch's election. */
  private final class Candidacy implements ClusterSingletonService, Registration {
    final long switchId;
    final long since = clock.getAsLong();
    volatile boolean won;
    volatile boolean serving;
    long movesAt = NEVER;

    private final ClusterSingletonService plugin;
    private final Object turn = new Object();
    private final AtomicReference<Registration> standing = new AtomicReference<>();

    Candidacy(long switchId, ClusterSingletonService plugin) {
      this.switchId = switchId;
      this.plugin = plugin;
    }

    /**
     * A close takes no lock, as the elections may call the plugin, and that close, under theirs.
     */
    synchronized void stand(boolean wanted) {
      if (wanted && standing.get() == null && all.contains(this)) {
        standing.set(elections.registerClusterSingletonService(this));
      }
      if (!wanted || !all.contains(this)) {
        leave();
      }
    }

    @Override
    public void close() {
      all.remove(this);
      leave();
    }

    private void leave() {
      Optional.ofNullable(standing.getAndSet(null)).ifPresent(Registration::close);
    }

    @Override
    public ServiceGroupIdentifier getIdentifier() {
      return plugin.getIdentifier();
    }

    @Override
    public void instantiateServiceInstance() {
      won = true;
      withMajority.accept(
          () -> {
            synchronized (turn) {
              if (won && !serving && all.contains(this)) {
                serving = true;
                plugin.instantiateServiceInstance();
              }
            }
          });
    }

    @Override
    public ListenableFuture<?> closeServiceInstance() {
      synchronized (turn) {
        boolean served = serving;
        won = false;
        serving = false;
        return served ? plugin.closeServiceInstance() : Futures.immediateVoidFuture();
      }
    }
  }
}
