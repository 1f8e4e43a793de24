package io.bloomgate.controller.lanes;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.Controller;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ControlLoopTest {
  @Test
  void aTaskWaitsForTheEndOfItsBatchUnlessAnotherThreadGaveIt() {
    List<String> done = new CopyOnWriteArrayList<>();
    CompletableFuture<Void> ended = new CompletableFuture<>();
    try (ControlLoop loop = new ControlLoop()) {
      loop.post(controller -> loop.afterBatch(() -> done.add("task")));
      loop.post(controller -> done.add("later event"));
      loop.post(controller -> loop.afterBatch(() -> ended.complete(null)));
      loop.afterBatch(() -> done.add("from outside"));
      loop.start(new Controller(1), controller -> {});
      ended.orTimeout(1, TimeUnit.MINUTES).join();
    }
    assertThat(done).containsExactly("from outside", "later event", "task");
  }
}
