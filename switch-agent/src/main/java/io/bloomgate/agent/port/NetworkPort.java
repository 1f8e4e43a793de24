package io.bloomgate.agent.port;

import java.util.concurrent.atomic.AtomicLong;

/** A numbered port of the switch. It follows its interface's name, through deletion and back. */
public final class NetworkPort {
  // Each is added to once for a batch, not for a frame.
  final AtomicLong receivedPackets = new AtomicLong();
  final AtomicLong receivedBytes = new AtomicLong();
  final AtomicLong receiveDrops = new AtomicLong();
  final AtomicLong receiveErrors = new AtomicLong();
  final AtomicLong malformed = new AtomicLong();
  final AtomicLong transmittedPackets = new AtomicLong();
  final AtomicLong transmittedBytes = new AtomicLong();
  final AtomicLong transmitDrops = new AtomicLong();
  final AtomicLong transmitErrors = new AtomicLong();

  final ReceiveRing ring;
  final XdpLane lane;
  final boolean polled;
  private final int number;
  private final String name;
  private volatile Link link;

  NetworkPort(int number, String name, Link link, ReceiveRing ring, XdpLane lane, boolean polled) {
    this.number = number;
    this.name = name;
    this.link = link;
    this.ring = ring;
    this.lane = lane;
    this.polled = polled;
  }

  public int number() {
    return number;
  }

  public String name() {
    return name;
  }

  public Link link() {
    return link;
  }

  public PortCounts counts() {
    return new PortCounts(
        receivedPackets.get(),
        receivedBytes.get(),
        receiveDrops.addAndGet(ring.takeKernelDrops()),
        receiveErrors.get(),
        malformed.get(),
        transmittedPackets.get(),
        transmittedBytes.get(),
        transmitDrops.get(),
        transmitErrors.get());
  }

  void setLink(Link link) {
    this.link = link;
  }
}
