package io.bloomgate.agent.port;

import io.bloomgate.agent.frame.Frame;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A forwarding thread. It takes a batch from each of its ports in turn, and runs it through one
 * stage after another. When all are empty it sleeps in the kernel, unless one of them is polled.
 */
final class Forwarder implements AutoCloseable {
  private static final int MOST_FAULTS_SHOWN = 16;

  private final Transmitter transmitter = new Transmitter();
  private final Waiter waiter = new Waiter();
  private final Frame[] frames =
      Stream.generate(Frame::new).limit(FrameHandler.BATCH).toArray(Frame[]::new);
  private final FrameHandler handler;
  private final Thread thread;

  /** Changes to the ports. The thread makes them itself, so no ring is unmapped under it. */
  private final Queue<Runnable> changes = new ConcurrentLinkedQueue<>();

  private final List<NetworkPort> ports = new ArrayList<>();
  private final Set<String> faultsShown = new HashSet<>();
  private boolean polls;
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
    polls = ports.stream().anyMatch(port -> port.polled);
  }

  private void forward() {
    while (running) {
      if (!changes.isEmpty()) {
        makeChanges();
      }
      if (serveAll()) {
        continue;
      }
      if (polls) {
        Thread.onSpinWait();
      } else {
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
    int slots = port.ring.waiting(frames.length);
    port.ring.prefetch(slots);
    try {
      int count = receive(port, slots);
      handler.beginBatch(frames, count);
      for (int i = 0; i < count; i++) {
        try {
          handler.onFrame(i, frames[i]);
        } catch (RuntimeException e) {
          showOnce(e);
        }
      }
      transmitter.flush();
    } finally {
      port.ring.release(slots);
      handler.endBatch();
    }
  }

  /** Parses the frames of so many slots, and returns how many are fit to be switched. */
  private int receive(NetworkPort port, int slots) {
    // The socket still hears an interface that was renamed, which is no longer this port.
    boolean named = port.link().exists();
    int count = 0;
    long bytes = 0;
    for (int i = 0; i < slots; i++) {
      ReceiveRing.Slot slot = read(port, i, frames[count]);
      if (slot == ReceiveRing.Slot.FRAME && named) {
        bytes += frames[count++].length();
      } else if (slot != ReceiveRing.Slot.UNUSABLE) {
        port.receiveDrops.incrementAndGet();
      } else {
        port.receiveErrors.incrementAndGet();
      }
    }
    port.receivedPackets.addAndGet(count);
    port.receivedBytes.addAndGet(bytes);
    return count;
  }

  private ReceiveRing.Slot read(NetworkPort port, int place, Frame frame) {
    try {
      ReceiveRing.Slot slot = port.ring.read(place, frame, port.number(), transmitter.landing);
      if (slot == ReceiveRing.Slot.FRAME && frame.isMalformed()) {
        port.malformed.incrementAndGet();
      }
      return slot;
    } catch (RuntimeException e) {
      showOnce(e);
      return ReceiveRing.Slot.UNUSABLE;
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
