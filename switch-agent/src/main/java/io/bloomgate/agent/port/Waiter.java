package io.bloomgate.agent.port;

/** Lets one thread sleep until a socket has something, or another thread wakes it. */
final class Waiter implements AutoCloseable {
  private static final int POLL_ENTRY = 8;
  private static final short POLLIN = 1;
  private static final short POLLERR = 8;

  private final int event =
      Libc.check(Libc.eventfd(0, Libc.CLOEXEC | Libc.NONBLOCK), "make an event");

  /** The number 1, to write to the event, and room to read its count into. */
  private final NativeMemory counts = NativeMemory.allocate(2 * Long.BYTES);

  private NativeMemory entries = NativeMemory.allocate(POLL_ENTRY);
  private int sockets;

  Waiter() {
    counts.fields.putLong(0, 1);
    watch();
  }

  void watch(int... descriptors) {
    entries.close();
    sockets = descriptors.length;
    entries = NativeMemory.allocate((sockets + 1) * POLL_ENTRY);
    for (int i = 0; i <= sockets; i++) {
      entries.fields.putInt(i * POLL_ENTRY, i < sockets ? descriptors[i] : event);
      entries.fields.putShort(i * POLL_ENTRY + 4, POLLIN);
    }
  }

  void await() {
    if (Libc.poll(entries.address, sockets + 1L, -1) > 0 && happened(sockets, POLLIN)) {
      Libc.read(event, counts.address + Long.BYTES, Long.BYTES);
    }
  }

  /** Whether the last wait found an error pending on the socket at this place. */
  boolean hasError(int place) {
    return happened(place, POLLERR);
  }

  /** Ends the current wait, or the next. Any thread may call it. */
  void wake() {
    Libc.write(event, counts.address, Long.BYTES);
  }

  @Override
  public void close() {
    Libc.close(event);
    entries.close();
    counts.close();
  }

  private boolean happened(int place, short what) {
    return (entries.fields.getShort(place * POLL_ENTRY + 6) & what) != 0;
  }
}
