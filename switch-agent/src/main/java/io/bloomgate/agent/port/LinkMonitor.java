package io.bloomgate.agent.port;

/** A thread that sleeps until some interface comes, goes, changes or is shaped, and says so. */
final class LinkMonitor implements AutoCloseable {
  private static final int NETLINK_ADDRESS_LENGTH = 12;
  private static final int RTMGRP_LINK_AND_TC = 1 | 8;

  private final int socket = Netlink.open();
  private final Waiter waiter = new Waiter();
  private final Thread thread;
  private volatile boolean running = true;

  LinkMonitor(Runnable onChange) {
    try (NativeMemory address = NativeMemory.allocate(NETLINK_ADDRESS_LENGTH)) {
      address.fields.putShort(0, (short) Libc.AF_NETLINK).putInt(8, RTMGRP_LINK_AND_TC);
      Libc.check(Libc.bind(socket, address.address, NETLINK_ADDRESS_LENGTH), "watch the links");
    }
    waiter.watch(socket);
    thread = Thread.ofPlatform().name("link-monitor").daemon().unstarted(() -> watch(onChange));
  }

  void start() {
    thread.start();
  }

  @Override
  public void close() {
    running = false;
    waiter.wake();
    Threads.join(thread);
    waiter.close();
    Libc.close(socket);
  }

  private void watch(Runnable onChange) {
    while (running) {
      waiter.await();
      // The messages are discarded unread: asking afresh is right even when some were lost.
      boolean changed = false;
      while (Libc.recv(socket, 0, 0, 0) >= 0 || Libc.errno() == Libc.ENOBUFS) {
        changed = true;
      }
      try {
        if (changed) {
          onChange.run();
        }
      } catch (RuntimeException e) {
        Threads.report(e);
      }
    }
  }
}
