package io.bloomgate.agent.rig;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.pipeline.Egress;
import io.bloomgate.agent.pipeline.Wiring;
import io.bloomgate.agent.port.FrameHandler;
import io.bloomgate.agent.port.Link;
import io.bloomgate.agent.port.PortCounts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** Ports that are lists, so that a test needs no privilege. Its thread is the forwarding thread. */
public final class MemoryWiring implements Wiring, Egress {
  /** A frame that left. */
  public record Sent(int port, byte[] frame) {}

  private static final int KEEPING = -1;

  private final Map<Integer, Link> links = new ConcurrentHashMap<>();
  private final List<Sent> sent = new ArrayList<>();
  private final Frame[] frames =
      Stream.generate(Frame::new).limit(FrameHandler.BATCH).toArray(Frame[]::new);
  private final FrameHandler handler;
  private final IntConsumer onLinkChange;
  private int counted = KEEPING;
  private volatile boolean closed;
  private volatile boolean askedOnceClosed;

  public MemoryWiring(Function<Egress, FrameHandler> handlers, IntConsumer onLinkChange) {
    this.handler = handlers.apply(this);
    this.onLinkChange = onLinkChange;
  }

  public static long macOf(int port) {
    return 0x0200_0000_0000L + Integer.toUnsignedLong(port);
  }

  /** Switches a batch of frames, and returns all that has left since this was last asked. */
  public List<Sent> receive(int port, byte[]... bytes) {
    run(port, bytes);
    return takeSent();
  }

  /** Switches a batch from port 1, and counts the copies that leave without keeping them. */
  public int countOnly(byte[][] bytes) {
    counted = 0;
    run(1, bytes);
    int copies = counted;
    counted = KEEPING;
    return copies;
  }

  private void run(int port, byte[][] bytes) {
    for (int i = 0; i < bytes.length; i++) {
      frames[i].load(bytes[i], port);
    }
    handler.beginBatch(frames, bytes.length);
    for (int i = 0; i < bytes.length; i++) {
      handler.onFrame(i, frames[i]);
    }
    handler.endBatch();
  }

  public synchronized List<Sent> takeSent() {
    List<Sent> taken = List.copyOf(sent);
    sent.clear();
    return taken;
  }

  public void setLink(int port, boolean up) {
    links.put(port, new Link(1, macOf(port), up, 1_000));
    onLinkChange.accept(port);
  }

  @Override
  public synchronized void send(int port, Frame leaving) {
    if (counted == KEEPING) {
      sent.add(new Sent(port, leaving.toBytes()));
    } else {
      counted++;
    }
  }

  @Override
  public void flush() {}

  @Override
  public void attach(int port, String name) {
    if (!name.startsWith("eth") || links.containsKey(port)) {
      throw new IllegalArgumentException("cannot attach " + name);
    }
    links.put(port, new Link(1, macOf(port), true, 1_000));
  }

  @Override
  public void detach(int port) {
    links.remove(port);
  }

  @Override
  public Link link(int port) {
    if (closed) {
      askedOnceClosed = true;
    }
    return links.get(port);
  }

  @Override
  public PortCounts counts(int port) {
    return new PortCounts(11, 12, 13, 14, 15, 16, 17, 18, 19);
  }

  @Override
  public Egress controlEgress() {
    return this;
  }

  /** The links change as it closes, as they do when a whole network is torn down. */
  @Override
  public void close() {
    links.keySet().forEach(onLinkChange::accept);
    closed = true;
  }

  public boolean wasAskedOnceClosed() {
    return askedOnceClosed;
  }
}
