package io.bloomgate.agent.port;

/** What the threads of this package have in common. */
final class Threads {
  private Threads() {}

  /** Waits for a thread's end whatever happens, since its native memory is freed next. */
  static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Shows a fault as an uncaught one would be shown, for a thread that must carry on. */
  static void report(RuntimeException fault) {
    Thread thread = Thread.currentThread();
    thread.getUncaughtExceptionHandler().uncaughtException(thread, fault);
  }
}
