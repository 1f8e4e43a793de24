package io.bloomgate.agent.port;

import io.bloomgate.agent.frame.Frame;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;

/**
 * A forwarding thread. It takes a batch from each of its ports in turn, runs each frame to
 * completion, and sleeps in the kernel when all are empty.
 */
final class Forwarder implements AutoCloseable {
  private static final int BATCH = 64;
  private static final int MOST_FAULTS_SHOWN = 16;

  private final Transmitter transmitter = new Transmitter();
  private final Waiter waiter = new Waiter();
  private final Frame frame = new Frame();
  private final FrameHandler handler;
  private final Thread thread;

  /** Changes to the ports. The thread makes them itself, so no ring is unmapped under it. */
  private final Queue<Runnable> changes = new ConcurrentLinkedQueue<>();

  private final List<NetworkPort> ports = new ArrayList<>();
  private final Set<String> faultsShown = new HashSet<>();
  private volatile boolean running = true;

  Forwarder(String name, Function<Transmitter, FrameHandler> handlers) {
    handler = handlers.apply(transmitter);
    thread = Thread.ofPlatform().name(name).daemon().unstarted(this::forward);
  }

  void start() {
    thread.start();
  }

  void add(NetworkPort port) {
    change(() -> ports.add(port));
  }

  void remove(NetworkPort port) {
    change(
        () -> {
          ports.remove(port);
          port.ring.close();
        });
  }

  @Override
  public void close() {
    running = false;
    waiter.wake();
    Threads.join(thread);
    makeChanges();
    ports.forEach(port -> port.ring.close());
    waiter.close();
    transmitter.close();
  }

  private void change(Runnable change) {
    changes.add(change);
    waiter.wake();
  }

  private void makeChanges() {
    for (Runnable change = changes.poll(); change != null; change = changes.poll()) {
      change.run();
    }
    waiter.watch(ports.stream().mapToInt(port -> port.ring.socket).toArray());
  }

  private void forward() {
    while (running) {
      if (!changes.isEmpty()) {
        makeChanges();
      }
      if (!serveAll()) {
        sleep();
      }
    }
  }

  private boolean serveAll() {
    boolean busy = false;
    for (int i = 0; i < ports.size(); i++) {
      NetworkPort port = ports.get(i);
      if (port.ring.hasFrame()) {
        busy = true;
        try {
          serve(port);
        } catch (RuntimeException e) {
          showOnce(e);
        }
      }
    }
    return busy;
  }

  private void serve(NetworkPort port) {
    ReceiveRing ring = port.ring;
    // The socket still hears an interface that was renamed, which is no longer this port.
    boolean named = port.link().exists();
    int packets = 0;
    long bytes = 0;
    handler.beginBatch();
    try {
      for (int i = 0; i < BATCH && ring.hasFrame(); i++) {
        try {
          ReceiveRing.Slot slot = ring.read(frame, port.number(), transmitter.landing);
          if (slot == ReceiveRing.Slot.FRAME && named) {
            packets++;
            bytes += frame.length();
            if (frame.isMalformed()) {
              port.malformed.incrementAndGet();
            }
            handler.onFrame(frame);
          } else if (slot != ReceiveRing.Slot.UNUSABLE) {
            port.receiveDrops.incrementAndGet();
          } else {
            port.receiveErrors.incrementAndGet();
          }
        } finally {
          ring.release();
        }
      }
    } finally {
      port.receivedPackets.addAndGet(packets);
      port.receivedBytes.addAndGet(bytes);
      transmitter.flush();
      handler.endBatch();
    }
  }

  private void sleep() {
    waiter.await();
    for (int i = 0; i < ports.size(); i++) {
      if (waiter.hasError(i)) {
        ports.get(i).ring.clearError();
      }
    }
  }

  /** A fault costs one frame, and must not fill the log at the rate of the traffic. */
  private void showOnce(RuntimeException fault) {
    if (faultsShown.size() < MOST_FAULTS_SHOWN && faultsShown.add(fault.toString())) {
      Threads.report(fault);
    }
  }
}
