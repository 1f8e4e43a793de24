package io.bloomgate.agent.port;

import com.sun.jna.Platform;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The switch's ports and the threads that serve them. Any thread may call any method.
 *
 * <p>A port belongs to one forwarding thread, so its frames keep their order. Nothing native is
 * touched until the first port is added: a switch with none needs no privilege.
 */
public final class Ports implements AutoCloseable {
  private final Forwarding forwarding;
  private final Consumer<String> log;
  private final Function<Transmitter, FrameHandler> handlers;
  private final Consumer<NetworkPort> onLinkChange;
  private final List<Forwarder> forwarders = new ArrayList<>();
  private final Map<NetworkPort, Forwarder> owners = new HashMap<>();
  private volatile NetworkPort[] ports = {};
  private LinkMonitor monitor;
  private boolean closed;

  /**
   * Makes a set with no ports.
   *
   * @param handlers makes each thread's handler from that thread's transmitter, within {@link #add}
   * @param onLinkChange told, on a thread of its own, of each port whose {@link Link} changed
   * @param log told, on any thread, when a port's way of sending changes
   */
  public Ports(
      Forwarding forwarding,
      Function<Transmitter, FrameHandler> handlers,
      Consumer<NetworkPort> onLinkChange,
      Consumer<String> log) {
    this.forwarding = forwarding;
    this.handlers = handlers;
    this.onLinkChange = onLinkChange;
    this.log = log;
  }

  /**
   * Starts to switch an interface's frames.
   *
   * @throws IllegalArgumentException if it is missing or taken, or the process lacks the privilege
   */
  public synchronized NetworkPort add(int number, String interfaceName) {
    requireUsable();
    for (NetworkPort port : ports) {
      if (port.number() == number || port.name().equals(interfaceName)) {
        throw new IllegalArgumentException(
            "%s is already port %s; give each port its own interface and number"
                .formatted(port.name(), Integer.toUnsignedString(port.number())));
      }
    }
    if (monitor == null) {
      monitor = new LinkMonitor(this::refreshLinks);
      monitor.start();
    }
    Link link = Interfaces.describe(interfaceName);
    if (!link.exists()) {
      throw missing(interfaceName);
    }
    Forwarder forwarder = leastBusyForwarder();
    ReceiveRing ring = new ReceiveRing();
    if (!ring.listenTo(link.index())) {
      ring.close();
      throw missing(interfaceName);
    }
    XdpLane lane = new XdpLane(forwarding.sending());
    boolean shut = lane.review(link);
    if (shut && forwarding.sending() == Forwarding.Sending.XDP) {
      ring.close();
      throw new IllegalArgumentException(
          interfaceName + ": " + lane.whyShut() + "; --send auto would use a packet socket");
    }
    boolean polled = forwarding.polled().test(interfaceName);
    NetworkPort port = new NetworkPort(number, interfaceName, link, ring, lane, polled);
    if (shut) {
      tellWayOfSending(port);
    }
    owners.put(port, forwarder);
    publish();
    forwarder.add(port);
    return port;
  }

  /** Stops switching a port's frames, and returns it; null if there is none of this number. */
  public synchronized NetworkPort remove(int number) {
    NetworkPort port = get(number);
    if (port != null) {
      Forwarder forwarder = owners.remove(port);
      publish();
      forwarder.remove(port);
      port.lane.close();
    }
    return port;
  }

  /** The port of this number, or null. Takes no lock and allocates nothing. */
  public NetworkPort get(int number) {
    NetworkPort[] sorted = ports;
    int low = 0;
    int high = sorted.length - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = Integer.compareUnsigned(sorted[middle].number(), number);
      if (order == 0) {
        return sorted[middle];
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return null;
  }

  /** A transmitter for some other thread, which flushes and closes it. Needs the privilege. */
  public Transmitter newTransmitter() {
    return new Transmitter();
  }

  @Override
  public void close() {
    LinkMonitor stopping;
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
      stopping = monitor;
      owners.keySet().forEach(port -> port.lane.close());
      owners.clear();
      publish();
    }
    if (stopping != null) {
      stopping.close();
    }
    forwarders.forEach(Forwarder::close);
  }

  private void requireUsable() {
    if (closed) {
      throw new IllegalArgumentException("the switch is stopping, and takes no more ports");
    }
    if (!Platform.isLinux() || !Platform.is64Bit()) {
      throw new IllegalArgumentException(
          "ports need 64-bit Linux; elsewhere, run the switch with no port");
    }
  }

  private static IllegalArgumentException missing(String name) {
    return new IllegalArgumentException(
        "there is no Ethernet interface named '" + name + "'; 'ip link' lists those there are");
  }

  private Forwarder leastBusyForwarder() {
    if (forwarders.size() < forwarding.threads() && forwarders.size() <= owners.size()) {
      Forwarder forwarder = new Forwarder("forwarder-" + forwarders.size(), handlers);
      forwarders.add(forwarder);
      forwarder.start();
    }
    return Collections.min(
        forwarders, Comparator.comparingInt(each -> Collections.frequency(owners.values(), each)));
  }

  private void publish() {
    NetworkPort[] sorted = owners.keySet().toArray(new NetworkPort[0]);
    Arrays.sort(sorted, (a, b) -> Integer.compareUnsigned(a.number(), b.number()));
    ports = sorted;
  }

  private void refreshLinks() {
    List<NetworkPort> changed = new ArrayList<>();
    synchronized (this) {
      for (NetworkPort port : ports) {
        Link link = Interfaces.describe(port.name());
        if (!link.exists() || !port.ring.listenTo(link.index())) {
          link = new Link(0, port.link().hardwareAddress(), false, 0);
        }
        if (!link.equals(port.link())) {
          port.setLink(link);
          changed.add(port);
        }
      }
    }
    changed.forEach(onLinkChange);
    reviewLanes();
  }

  private synchronized void reviewLanes() {
    for (NetworkPort port : ports) {
      if (port.lane.review(port.link())) {
        tellWayOfSending(port);
      }
    }
  }

  private void tellWayOfSending(NetworkPort port) {
    String why = port.lane.whyShut();
    log.accept(port.name() + " sends by " + (why == null ? "AF_XDP" : "a packet socket: " + why));
  }
}
