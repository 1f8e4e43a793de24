package io.bloomgate.controller.cluster;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.MemberStatus;
import org.opendaylight.controller.cluster.ActorSystemProvider;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings up a cluster from any majority of the nodes in {@code --cluster}, and knows whether this
 * node is with one. Pekko's own majority is of its present members, who may be ever fewer.
 *
 * <p>Unless the start script has named the nodes it does nothing, and leaves the majority to Pekko.
 */
@Component(immediate = true, service = Quorum.class)
public final class Quorum {
  private static final Logger LOG = LoggerFactory.getLogger(Quorum.class);
  private static final int TICK_MILLIS = 250;
  private static final int CONNECT_MILLIS = 1_000;
  private static final int SECONDS_TO_END = 10;

  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().name("bloomgate-quorum").daemon().factory());
  private final Cluster cluster;
  private final CoordinatedShutdown shutdown;
  private final List<String> nodes;
  private final String self;
  private final int majority;
  private final Founding founding;
  private boolean ending;
  private volatile boolean held;
  private volatile Runnable watcher = () -> {};

  @Activate
  @SuppressWarnings("FutureReturnValueIgnored") // A tick logs its own failure.
  public Quorum(BundleContext context, @Reference ActorSystemProvider actors) {
    String named = context.getProperty("bloomgate.cluster");
    cluster = Cluster.get(actors.getActorSystem());
    shutdown = CoordinatedShutdown.get(actors.getActorSystem());
    nodes = named == null ? List.of() : Splitter.on(',').omitEmptyStrings().splitToList(named);
    self = cluster.selfAddress().hostPort().replaceFirst(".*@", "");
    majority = nodes.size() / 2 + 1;
    founding = new Founding(self, majority);
    if (!nodes.isEmpty()) {
      thread.scheduleWithFixedDelay(this::tick, 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  public boolean isHeld() {
    return held || nodes.isEmpty();
  }

  /** It runs after each look at the cluster, several times a second. */
  public void setWatcher(Runnable watcher) {
    this.watcher = watcher;
  }

  @Deactivate
  void stop() {
    thread.shutdownNow();
  }

  private void tick() {
    try {
      long together = nodesTogether();
      if (held != together >= majority) {
        held = !held;
        LOG.info("This node is with {} of the {} nodes, itself included", together, nodes.size());
      }
      watcher.run();
      endIfExpelled();
      if (held) {
        founding.reset();
      } else {
        seekMajority();
      }
    } catch (RuntimeException e) {
      LOG.error("The cluster could not be looked at", e);
    }
  }

  /**
   * Karaf then stops by itself, but its bundles can wait minutes for the datastore that is gone.
   */
  private void endIfExpelled() {
    if (!ending
        && shutdown
            .getShutdownReason()
            .equals(Optional.of(CoordinatedShutdown.clusterDowningReason()))) {
      ending = true;
      CompletableFuture.delayedExecutor(SECONDS_TO_END, TimeUnit.SECONDS)
          .execute(() -> Runtime.getRuntime().halt(1));
    }
  }

  private long nodesTogether() {
    var state = cluster.state();
    if (cluster.isTerminated() || !cluster.selfMember().status().equals(MemberStatus.up())) {
      return 0;
    }
    return StreamSupport.stream(state.getMembers().spliterator(), false)
        .filter(member -> member.status().equals(MemberStatus.up()))
        .filter(member -> !state.getUnreachable().contains(member))
        .count();
  }

  private void seekMajority() {
    boolean joined = !cluster.selfMember().status().equals(MemberStatus.removed());
    List<String> listening = nodes.stream().filter(this::listens).toList();
    switch (founding.next(joined, listening, System.nanoTime())) {
      case FOUND -> {
        LOG.info("{} are up, so this node founds the cluster unless they have one", listening);
        cluster.joinSeedNodes(
            Stream.concat(Stream.of(self), nodes.stream()).distinct().map(this::address).toList());
      }
      case LEAVE -> {
        LOG.error("{} are up, but not with this node. It ends, to join at its restart", listening);
        cluster.down(cluster.selfAddress());
      }
      case WAIT -> {}
    }
  }

  private boolean listens(String node) {
    if (node.equals(self)) {
      return true;
    }
    try (Socket socket = new Socket()) {
      socket.connect(new InetSocketAddress(host(node), port(node)), CONNECT_MILLIS);
      return true;
    } catch (IOException absent) {
      return false;
    }
  }

  private Address address(String node) {
    Address own = cluster.selfAddress();
    return new Address(own.protocol(), own.system(), host(node), port(node));
  }

  private static String host(String node) {
    return node.substring(0, node.indexOf(':'));
  }

  private static int port(String node) {
    return Integer.parseInt(node.substring(node.indexOf(':') + 1));
  }
}
