package io.bloomgate.agent.port;

import io.bloomgate.agent.port.Forwarding.Sending;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A port's quick way out, which is open while AF_XDP suits its interface.
 *
 * <p>A queue takes one socket, so threads take turns. One that finds the lane taken need not wait:
 * a veth has delivered a frame when either kind of send returns, so its packet socket keeps order.
 */
final class XdpLane implements AutoCloseable {
  private static final int ETHERNET_HEADER = 14;

  private final Sending sending;
  private final AtomicBoolean taken = new AtomicBoolean();
  private XdpSocket socket;
  private volatile int longestFrame;

  // What the last review found.
  private int interfaceIndex;
  private String obstacle;
  private String failure;

  XdpLane(Sending sending) {
    this.sending = sending;
  }

  /** AF_XDP checks no MTU, so a longer frame is left to the packet socket. 0 while it is shut. */
  int longestFrame() {
    return longestFrame;
  }

  /** The socket, which is the caller's until it calls {@link #leave}; or null. */
  XdpSocket enter(int frames) {
    if (sending == Sending.XDP) {
      take();
    } else if (!taken.compareAndSet(false, true)) {
      return null;
    }
    if (socket != null && socket.hasRoomFor(frames)) {
      return socket;
    }
    leave();
    return null;
  }

  void leave() {
    taken.setRelease(false);
  }

  /**
   * Opens or shuts the lane to suit the interface as it is now. Calls must not overlap.
   *
   * @return whether {@link #whyShut} has changed
   */
  boolean review(Link link) {
    if (sending == Sending.PACKET) {
      return false;
    }
    if (!link.up()) {
      close();
      return false;
    }
    String before = whyShut();
    Exit exit = Exit.of(link.index());
    obstacle = sending == Sending.XDP ? null : exit.obstacle();
    if (obstacle != null || link.index() != interfaceIndex || isStalled()) {
      close();
      failure = null;
    }
    if (obstacle == null && interfaceIndex == 0) {
      open(link.index());
    }
    longestFrame = socket == null ? 0 : Math.min(XdpSocket.CHUNK, exit.mtu() + ETHERNET_HEADER);
    return !Objects.equals(before, whyShut());
  }

  /** Why the last review of a live link left it shut, or null. */
  String whyShut() {
    return obstacle != null ? obstacle : failure;
  }

  @Override
  public void close() {
    longestFrame = 0;
    interfaceIndex = 0;
    XdpSocket old = socket;
    if (old != null) {
      replace(null);
      old.close();
    }
  }

  private void open(int index) {
    interfaceIndex = index;
    try {
      replace(new XdpSocket(index));
    } catch (IllegalArgumentException e) {
      failure = e.getMessage();
    }
  }

  private boolean isStalled() {
    take();
    boolean stalled = socket != null && socket.isStalled();
    leave();
    return stalled;
  }

  private void replace(XdpSocket next) {
    take();
    socket = next;
    leave();
  }

  @SuppressWarnings("ThreadPriorityCheck") // The holder may be waiting for this very processor.
  private void take() {
    while (!taken.compareAndSet(false, true)) {
      Thread.yield();
    }
  }
}
