package io.bloomgate.controller.cluster;

import com.google.gson.Gson;
import io.bloomgate.rules.InputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What one node asks another on an operator's behalf, such as a trace. Questions and answers pass
 * through the datastore, so nodes need no other way to each other, and no login.
 */
final class Questions implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Questions.class);
  private static final long PATIENCE_SECONDS = 15;
  private static final Gson GSON = new Gson();

  /** Either the answer, or why there is none. */
  private record Answer(String text, String refusal) {}

  private final SharedMap shared;
  private final Function<List<String>, String> answerer;
  private final Map<String, CompletableFuture<Answer>> open = new ConcurrentHashMap<>();
  private final Map<String, String> answering = new ConcurrentHashMap<>();
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          Thread.ofPlatform().name("bloomgate-answers").daemon().factory());

  Questions(SharedMap shared, Function<List<String>, String> answerer) {
    this.shared = shared;
    this.answerer = answerer;
  }

  /** The answer fails with an {@link InputException} if the node refuses, or is silent. */
  CompletableFuture<String> ask(String node, List<String> words) {
    String id = UUID.randomUUID().toString();
    CompletableFuture<Answer> answer = new CompletableFuture<>();
    open.put(id, answer);
    shared.put("question/" + node + "/" + id, GSON.toJson(words));
    return answer
        .completeOnTimeout(
            new Answer(null, "node " + node + " does not answer; try again"),
            PATIENCE_SECONDS,
            TimeUnit.SECONDS)
        .thenApply(
            given -> {
              open.remove(id);
              shared.put("question/" + node + "/" + id, null);
              if (given.refusal() != null) {
                throw new InputException(given.refusal());
              }
              return given.text();
            });
  }

  /** A question for this node, or with null its end, by which the answer goes too. */
  void asked(String id, String words) {
    if (words == null) {
      answering.remove(id);
      shared.put("answer/" + id, null);
      return;
    }
    answering.put(id, words);
    threads.execute(
        () -> {
          String answer = GSON.toJson(answerTo(List.of(GSON.fromJson(words, String[].class))));
          answering.computeIfPresent(
              id,
              (key, still) -> {
                shared.put("answer/" + id, answer);
                return still;
              });
        });
  }

  void answered(String id, String answer) {
    Optional.ofNullable(open.get(id))
        .ifPresent(asker -> asker.complete(GSON.fromJson(answer, Answer.class)));
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  private Answer answerTo(List<String> words) {
    try {
      return new Answer(answerer.apply(words), null);
    } catch (InputException e) {
      return new Answer(null, e.getMessage());
    } catch (RuntimeException e) {
      LOG.error("Another node's question {} failed", words, e);
      return new Answer(null, "the node that serves the switch failed to answer; see its log");
    }
  }
}
