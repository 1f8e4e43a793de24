package io.bloomgate.controller.lanes;

import io.bloomgate.controller.openflow.Sessions;
import io.bloomgate.core.Controller;
import io.bloomgate.rules.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that runs a controller: its events in order, and its clock between them. Only
 * packets can come faster than they are handled, and {@link Sessions} bounds those.
 */
final class ControlLoop implements Sessions.Inbox, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ControlLoop.class);

  private static final long PATIENCE_SECONDS = 10;
  private static final long QUIET_MILLIS_AFTER_FAULT = 10_000;
  private static final int BATCH = 256;

  private final BlockingQueue<Consumer<Controller>> events = new LinkedBlockingQueue<>();
  private final long startMillis = System.currentTimeMillis();
  private final long startNanos = System.nanoTime();
  private final List<Runnable> afterBatch = new ArrayList<>();
  private volatile Thread thread;
  private volatile boolean running = true;
  private long faults;
  private long quietUntil;

  /** Starts the thread. {@code afterTick} runs on it, twenty times a second. */
  void start(Controller controller, Consumer<Controller> afterTick) {
    thread =
        Thread.ofPlatform()
            .name("bloomgate-control")
            .daemon()
            .unstarted(() -> run(controller, afterTick));
    thread.start();
  }

  @Override
  public void post(Consumer<Controller> event) {
    events.add(event);
  }

  @Override
  public void afterBatch(Runnable task) {
    if (Thread.currentThread().equals(thread)) {
      afterBatch.add(task);
    } else {
      task.run();
    }
  }

  /** Runs a question on the thread, and waits for its answer. */
  <T> T ask(Function<Controller, T> question) {
    CompletableFuture<Controller> turn = new CompletableFuture<>();
    CompletableFuture<T> answer = turn.thenApply(question);
    post(turn::complete);
    try {
      return answer.orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof TimeoutException) {
        throw new InputException("the controller is too busy to answer; try again", e);
      }
      throw e;
    }
  }

  @Override
  public void close() {
    running = false;
  }

  private void run(Controller controller, Consumer<Controller> afterTick) {
    List<Consumer<Controller>> batch = new ArrayList<>(BATCH);
    long nextTick = 0;
    try {
      while (running) {
        long now = millis();
        if (now >= nextTick) {
          nextTick = now + Controller.TICK_MILLIS;
          handle(controller, ticked -> ticked.tick(now));
          handle(controller, afterTick);
          endBatch(controller);
        }
        Consumer<Controller> first = events.poll(nextTick - now, TimeUnit.MILLISECONDS);
        if (first != null) {
          batch.add(first);
          events.drainTo(batch, BATCH - 1);
          batch.forEach(event -> handle(controller, event));
          batch.clear();
          endBatch(controller);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void endBatch(Controller controller) {
    afterBatch.forEach(task -> handle(controller, running -> task.run()));
    afterBatch.clear();
  }

  /** A fault in one event must not stop the network, nor fill the log if every packet meets it. */
  private void handle(Controller controller, Consumer<Controller> event) {
    try {
      event.accept(controller);
    } catch (RuntimeException | StackOverflowError | LinkageError e) {
      faults++;
      if (millis() >= quietUntil) {
        quietUntil = millis() + QUIET_MILLIS_AFTER_FAULT;
        LOG.error("An event failed; {} have so far", faults, e);
      }
    }
  }

  /** The time of day, for the rules' last hits, on a clock that never runs back. */
  private long millis() {
    return startMillis + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
  }
}
