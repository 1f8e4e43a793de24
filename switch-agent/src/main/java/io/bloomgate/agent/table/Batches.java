package io.bloomgate.agent.table;

import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Knows which forwarding threads are inside a batch. One that is may have found a flow just before
 * it was removed, and have yet to count its packet.
 */
public final class Batches {
  /** A thread that has died in a batch must not stop the switch's control too. */
  private static final long MOST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  /** One thread's mark, which is odd inside a batch. */
  public static final class Mark {
    private final AtomicLong turns = new AtomicLong();

    public void begin() {
      turns.set((turns.getPlain() + 1) | 1);
    }

    public void end() {
      turns.setRelease((turns.getPlain() | 1) + 1);
    }
  }

  private final List<Mark> marks = new CopyOnWriteArrayList<>();

  public Mark newMark() {
    Mark mark = new Mark();
    marks.add(mark);
    return mark;
  }

  /** Waits for the batches that are under way, which take microseconds. */
  @SuppressWarnings("ThreadPriorityCheck") // The other thread may need this very processor.
  void awaitCurrent() {
    VarHandle.fullFence();
    for (Mark mark : marks) {
      long seen = mark.turns.get();
      if ((seen & 1) != 0) {
        long deadline = System.nanoTime() + MOST_WAIT_NANOS;
        while (mark.turns.get() == seen && System.nanoTime() - deadline < 0) {
          Thread.yield();
        }
      }
    }
  }
}
