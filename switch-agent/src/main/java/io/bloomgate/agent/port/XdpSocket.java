package io.bloomgate.agent.port;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * An AF_XDP socket that only sends, in copy mode, on an interface's first queue. It needs no XDP
 * program, and leaves the interface's offloads as they are. One thread at a time may use it.
 */
final class XdpSocket implements AutoCloseable {
  /** The longest frame that it takes. */
  static final int CHUNK = 2048;

  private static final int CHUNKS = 128;
  private static final int DESCRIPTOR = 16;
  private static final int QUEUE_BYTES = 1 << 20;

  /** Some tens of milliseconds of calls, in which a busy card makes room many times over. */
  private static final int MOST_VAIN_CALLS = 50_000;

  /** The kernel frees a queue a moment after its last socket has closed. */
  private static final int BIND_TRIES = 30;

  private static final Duration BETWEEN_BINDS = Duration.ofMillis(10);

  private static final int AF_XDP = 44;
  private static final int SOL_XDP = 283;
  private static final int XDP_MMAP_OFFSETS = 1;
  private static final int XDP_TX_RING = 3;
  private static final int XDP_UMEM_REG = 4;
  private static final int XDP_UMEM_FILL_RING = 5;
  private static final int XDP_UMEM_COMPLETION_RING = 6;
  private static final int XDP_MAX_TX_SKB_BUDGET = 9;
  private static final short XDP_COPY = 2;
  private static final long TX_RING_PAGE = 0x80000000L;
  private static final long COMPLETION_RING_PAGE = 0x180000000L;
  private static final int OFFSETS_LENGTH = 128;

  private static final VarHandle INDEX =
      MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.nativeOrder());

  /** A ring that is shared with the kernel, and where its parts lie. */
  private record Ring(ByteBuffer memory, int producer, int consumer, int entries) {}

  private final int socket =
      Libc.check(Libc.socket(AF_XDP, Libc.SOCK_RAW | Libc.CLOEXEC, 0), "open an AF_XDP socket");
  private final List<NativeMemory> mapped = new ArrayList<>();
  private final ByteBuffer chunks;
  private final Ring sending;
  private final Ring completed;

  /** A stack, so that the chunks in use are those in the processor's cache. */
  private final int[] free = new int[CHUNKS];

  private int freeCount;
  private int produced;
  private int reclaimed;
  private boolean stalled;

  /**
   * Takes an interface's first queue.
   *
   * @throws IllegalArgumentException with the reason, if it cannot
   */
  XdpSocket(int interfaceIndex) {
    try (NativeMemory scratch = NativeMemory.allocate(OFFSETS_LENGTH + Integer.BYTES)) {
      chunks = register(scratch);
      scratch.fields.putInt(OFFSETS_LENGTH, OFFSETS_LENGTH);
      long length = scratch.address + OFFSETS_LENGTH;
      check(Libc.getsockopt(socket, SOL_XDP, XDP_MMAP_OFFSETS, scratch.address, length));
      if (scratch.fields.getInt(OFFSETS_LENGTH) != OFFSETS_LENGTH) {
        throw new IllegalArgumentException("AF_XDP needs Linux 5.4");
      }
      sending = map(scratch.fields, OFFSETS_LENGTH / 4, DESCRIPTOR, TX_RING_PAGE);
      completed = map(scratch.fields, 3 * OFFSETS_LENGTH / 4, Long.BYTES, COMPLETION_RING_PAGE);
      bind(scratch, interfaceIndex);
    } catch (IllegalArgumentException e) {
      close();
      throw e;
    }
    while (freeCount < CHUNKS) {
      free[freeCount] = freeCount * CHUNK;
      freeCount++;
    }
  }

  /** Whether it can take so many frames before the next {@link #flush}. */
  boolean hasRoomFor(int frames) {
    int end = (int) INDEX.getAcquire(completed.memory, completed.producer);
    for (; reclaimed != end; reclaimed++) {
      int at = completed.entries + (reclaimed & (CHUNKS - 1)) * Long.BYTES;
      free[freeCount++] = (int) completed.memory.getLong(at);
    }
    INDEX.setRelease(completed.memory, completed.consumer, reclaimed);
    return !stalled && freeCount >= frames;
  }

  void add(ByteBuffer bytes, int start, int length) {
    int chunk = free[--freeCount];
    chunks.put(chunk, bytes, start, length);
    int at = sending.entries + (produced++ & (CHUNKS - 1)) * DESCRIPTOR;
    sending.memory.putLong(at, chunk).putInt(at + Long.BYTES, length);
  }

  /** Sends all that was added, and returns how many frames the interface did not take. */
  int flush() {
    INDEX.setRelease(sending.memory, sending.producer, produced);
    int dropped = 0;
    int vainCalls = 0;
    while (unsent() > 0 && !stalled) {
      int error = Libc.send(socket, 0, 0, Libc.MSG_DONTWAIT) < 0 ? Libc.errno() : Libc.EAGAIN;
      if (error == Libc.EBUSY) {
        dropped++;
      } else if (unsent() > 0) {
        // Frames cannot be taken back, and must not leave long after their time.
        stalled = error != Libc.EAGAIN || ++vainCalls == MOST_VAIN_CALLS;
      }
    }
    return dropped + unsent();
  }

  /** Whether it has given up on its interface, and is of no more use. */
  boolean isStalled() {
    return stalled;
  }

  @Override
  public void close() {
    mapped.forEach(NativeMemory::close);
    Libc.close(socket);
  }

  private int unsent() {
    return produced - (int) INDEX.getAcquire(sending.memory, sending.consumer);
  }

  private ByteBuffer register(NativeMemory scratch) {
    NativeMemory memory = NativeMemory.mapPages(CHUNKS * CHUNK);
    mapped.add(memory);
    scratch.fields.putLong(0, memory.address).putLong(8, CHUNKS * CHUNK).putInt(16, CHUNK);
    Libc.check(
        Libc.setsockopt(socket, SOL_XDP, XDP_UMEM_REG, scratch.address, 24),
        "lock memory for AF_XDP (see ulimit -l)");
    check(Libc.setOption(socket, SOL_XDP, XDP_UMEM_FILL_RING, 1));
    check(Libc.setOption(socket, SOL_XDP, XDP_UMEM_COMPLETION_RING, CHUNKS));
    check(Libc.setOption(socket, SOL_XDP, XDP_TX_RING, CHUNKS));
    // A kernel that refuses this sends 32 frames a call.
    Libc.setOption(socket, SOL_XDP, XDP_MAX_TX_SKB_BUDGET, CHUNKS);
    Libc.setSendBuffer(socket, QUEUE_BYTES);
    return memory.bytes;
  }

  private Ring map(ByteBuffer offsets, int at, int entryBytes, long page) {
    int entries = (int) offsets.getLong(at + 16);
    NativeMemory ring = NativeMemory.mapRing(socket, entries + CHUNKS * entryBytes, page);
    mapped.add(ring);
    return new Ring(ring.fields, (int) offsets.getLong(at), (int) offsets.getLong(at + 8), entries);
  }

  private void bind(NativeMemory address, int interfaceIndex) {
    address.fields.putShort(0, (short) AF_XDP).putShort(2, XDP_COPY).putInt(4, interfaceIndex);
    address.fields.putLong(8, 0);
    for (int tries = 1; Libc.bind(socket, address.address, 16) < 0; tries++) {
      if (Libc.errno() != Libc.EBUSY || tries == BIND_TRIES) {
        Libc.check(-1, "bind an AF_XDP socket");
      }
      LockSupport.parkNanos(BETWEEN_BINDS.toNanos());
    }
  }

  private static void check(int result) {
    Libc.check(result, "set up an AF_XDP socket");
  }
}
