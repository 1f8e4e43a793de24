package io.bloomgate.agent.port;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.frame.Segmenter;
import io.bloomgate.agent.frame.VirtioHeader;
import java.nio.ByteBuffer;

/**
 * One thread's way out of any port. It gathers frames and sends them with one system call, never
 * blocks and never allocates; a frame that cannot go is counted on its port.
 *
 * <p>Its socket is its own and names the interface in each message, so threads share nothing, and a
 * port may be removed at any moment. Frames pass through the interface's queueing discipline, so
 * {@code tc} shapes them and {@code tcpdump} sees them.
 */
public final class Transmitter implements AutoCloseable {
  private static final int BATCH = 64;
  private static final int DATA_BYTES = 2 * Frame.MAX_LENGTH;

  /** Large, so that frames queued at one shaped interface leave room for the others. */
  private static final int QUEUE_BYTES = 64 << 20;

  private static final int SO_SNDBUF = 7;
  private static final int SO_SNDBUFFORCE = 32;

  // All the mmsghdr come first; then for each its two iovec and its sockaddr_ll.
  private static final int MESSAGE = 64;
  private static final int VECTOR_COUNT = 24;
  private static final int DETAILS = BATCH * MESSAGE;
  private static final int VECTOR = 16;
  private static final int ADDRESS = 2 * VECTOR;

  /** Where a forwarding thread receives long frames, which are sent from there with no copy. */
  final NativeMemory landing;

  private final int socket = Libc.packetSocket();
  private final NativeMemory messages = NativeMemory.allocate(2 * BATCH * MESSAGE);
  private final NativeMemory data = NativeMemory.allocate(DATA_BYTES);
  private final NetworkPort[] ports = new NetworkPort[BATCH];
  private final int[] lengths = new int[BATCH];
  private final Segmenter segmenter = new Segmenter();
  private int count;
  private int used;

  Transmitter() {
    Libc.setBufferSize(socket, SO_SNDBUFFORCE, SO_SNDBUF, QUEUE_BYTES);
    landing = NativeMemory.allocate(ReceiveRing.LANDING_HEADROOM + Frame.MAX_LENGTH);
    for (int i = 0; i < BATCH; i++) {
      int details = DETAILS + i * MESSAGE;
      messages.fields.putLong(i * MESSAGE, messages.address + details + ADDRESS);
      messages.fields.putInt(i * MESSAGE + 8, Libc.LINK_ADDRESS_LENGTH);
      messages.fields.putLong(i * MESSAGE + 16, messages.address + details);
      messages.fields.putShort(details + ADDRESS, (short) Libc.AF_PACKET);
    }
  }

  /** Sends the frame as it is now, by the next {@link #flush}. It may be edited and sent again. */
  public void send(NetworkPort port, Frame frame) {
    if (VirtioHeader.canDescribe(frame)) {
      enqueue(port, frame);
      return;
    }
    int segments = frame.segmentCount();
    for (int i = 0; i < segments; i++) {
      enqueue(port, segmenter.segment(frame, i));
    }
  }

  /** Sends all that was gathered. A forwarding thread does this itself after each batch. */
  public void flush() {
    int next = 0;
    while (next < count) {
      int sent = Libc.sendmmsg(socket, messages.address + (long) next * MESSAGE, count - next, 0);
      if (sent > 0) {
        countSent(next, next + sent);
        next += sent;
      } else {
        countFailure(ports[next++], Libc.errno());
      }
    }
    count = 0;
    used = 0;
  }

  @Override
  public void close() {
    Libc.close(socket);
    messages.close();
    data.close();
    landing.close();
  }

  @SuppressWarnings("ReferenceEquality") // Asks which memory it is, not what it holds.
  private void enqueue(NetworkPort port, Frame frame) {
    int length = frame.length();
    boolean inPlace = frame.buffer() == landing.bytes;
    int copied = VirtioHeader.LENGTH + (inPlace ? 0 : length);
    if (count == BATCH || used + copied > DATA_BYTES) {
      flush();
    }
    ByteBuffer fields = messages.fields;
    int details = DETAILS + count * MESSAGE;
    VirtioHeader.write(frame, data.fields, used);
    fields.putLong(count * MESSAGE + VECTOR_COUNT, inPlace ? 2 : 1);
    fields.putLong(details, data.address + used).putLong(details + 8, copied);
    fields.putInt(details + ADDRESS + 4, port.link().index());
    ports[count] = port;
    lengths[count++] = length;
    if (inPlace) {
      fields.putLong(details + VECTOR, landing.address + frame.start());
      fields.putLong(details + VECTOR + 8, length);
      flush();
    } else {
      data.bytes.put(used + VirtioHeader.LENGTH, frame.buffer(), frame.start(), length);
      used += copied;
    }
  }

  private void countSent(int from, int to) {
    int runStart = from;
    long bytes = 0;
    for (int i = from; i < to; i++) {
      bytes += lengths[i];
      if (i + 1 == to || ports[i + 1] != ports[i]) {
        ports[i].transmittedPackets.addAndGet(i + 1L - runStart);
        ports[i].transmittedBytes.addAndGet(bytes);
        runStart = i + 1;
        bytes = 0;
      }
    }
  }

  private static void countFailure(NetworkPort port, int error) {
    switch (error) {
      case Libc.EAGAIN, Libc.ENOBUFS, Libc.ENETDOWN, Libc.ENXIO ->
          port.transmitDrops.incrementAndGet();
      default -> port.transmitErrors.incrementAndGet();
    }
  }
}
