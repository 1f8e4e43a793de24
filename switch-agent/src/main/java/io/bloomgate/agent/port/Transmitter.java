package io.bloomgate.agent.port;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.frame.Segmenter;
import io.bloomgate.agent.frame.VirtioHeader;
import java.nio.ByteBuffer;

/**
 * One thread's way out of any port. It gathers frames and sends them with few system calls, and
 * never allocates; a frame that cannot go is counted on its port.
 *
 * <p>A plain frame takes its port's {@link XdpLane} if that is open. The others take a packet
 * socket, which is the thread's own and names the interface in each message, so a port may be
 * removed at any moment. The frames of one port leave in order, whichever way each takes.
 */
public final class Transmitter implements AutoCloseable {
  /** A set of messages is the bits of one word. */
  private static final int BATCH = Long.SIZE;

  private static final int DATA_BYTES = 2 * Frame.MAX_LENGTH;

  private static final int NOT_IN_LANDING = -1;

  /** Large, so that frames queued at one shaped interface leave room for the others. */
  private static final int QUEUE_BYTES = 64 << 20;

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
  private final int[] starts = new int[BATCH];
  private final Segmenter segmenter = new Segmenter();
  private int count;
  private int used;

  /** The messages that a lane could take. */
  private long plain;

  /** Where in the landing the last message's frame lies, if it is sent from there. */
  private int landingStart = NOT_IN_LANDING;

  Transmitter() {
    Libc.setSendBuffer(socket, QUEUE_BYTES);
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
    long left = count == 0 ? 0 : -1L >>> (BATCH - count);
    while (plain != 0) {
      left &= ~sendByLane(Long.numberOfTrailingZeros(plain));
    }
    while (left != 0) {
      int first = Long.numberOfTrailingZeros(left);
      int run = Long.numberOfTrailingZeros(~(left >>> first));
      sendBySocket(first, first + run);
      left &= ~(-1L >>> (BATCH - run) << first);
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
    if (!inPlace && frame.isFinished() && length <= port.lane.longestFrame()) {
      plain |= 1L << count;
    }
    VirtioHeader.write(frame, data.fields, used);
    ports[count] = port;
    starts[count] = used;
    lengths[count++] = length;
    if (inPlace) {
      landingStart = frame.start();
      flush();
      landingStart = NOT_IN_LANDING;
    } else {
      data.bytes.put(used + VirtioHeader.LENGTH, frame.buffer(), frame.start(), length);
      used += copied;
    }
  }

  /** Sends the plain frames that lead all others to this message's port, and returns their set. */
  private long sendByLane(int first) {
    NetworkPort port = ports[first];
    long toPort = 0;
    for (int i = 0; i < count; i++) {
      toPort |= ports[i] == port ? 1L << i : 0;
    }
    long leading = toPort & (Long.lowestOneBit(toPort & ~plain) - 1);
    plain &= ~toPort;
    int frames = Long.bitCount(leading);
    XdpSocket lane = frames == 0 ? null : port.lane.enter(frames);
    if (lane == null) {
      return 0;
    }
    long bytes = 0;
    int dropped;
    try {
      for (long left = leading; left != 0; left &= left - 1) {
        int i = Long.numberOfTrailingZeros(left);
        lane.add(data.bytes, starts[i] + VirtioHeader.LENGTH, lengths[i]);
        bytes += lengths[i];
      }
      dropped = Math.min(frames, lane.flush());
    } finally {
      port.lane.leave();
    }
    if (dropped > 0) {
      port.transmitDrops.addAndGet(dropped);
      // The kernel does not say which frames they were.
      bytes = bytes * (frames - dropped) / frames;
    }
    port.transmittedPackets.addAndGet(frames - dropped);
    port.transmittedBytes.addAndGet(bytes);
    return leading;
  }

  private void sendBySocket(int from, int to) {
    for (int i = from; i < to; i++) {
      describe(i, i == count - 1 && landingStart != NOT_IN_LANDING);
    }
    int next = from;
    while (next < to) {
      int sent = Libc.sendmmsg(socket, messages.address + (long) next * MESSAGE, to - next, 0);
      if (sent > 0) {
        countSent(next, next + sent);
        next += sent;
      } else {
        countFailure(ports[next++], Libc.errno());
      }
    }
  }

  private void describe(int message, boolean inLanding) {
    ByteBuffer fields = messages.fields;
    int details = DETAILS + message * MESSAGE;
    fields.putLong(message * MESSAGE + VECTOR_COUNT, inLanding ? 2 : 1);
    fields.putLong(details, data.address + starts[message]);
    fields.putLong(details + 8, VirtioHeader.LENGTH + (inLanding ? 0L : lengths[message]));
    fields.putInt(details + ADDRESS + 4, ports[message].link().index());
    if (inLanding) {
      fields.putLong(details + VECTOR, landing.address + landingStart);
      fields.putLong(details + VECTOR + 8, lengths[message]);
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
