package io.bloomgate.controller.policy;

import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyBook;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.rules.lists.RuleId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the rules' counts in a file, so that they outlast a restart. */
final class SavedCounts implements AutoCloseable {
  static final long SAVE_EVERY_SECONDS = 15;

  private static final Logger LOG = LoggerFactory.getLogger(SavedCounts.class);

  /** The default actions have the empty name. */
  private record Row(String list, String name, long packets, long bytes, long lastMillis) {}

  private final Path file;
  private final PolicyBook book;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().name("bloomgate-counts").daemon().factory());
  private List<Row> saved;

  SavedCounts(Path file, PolicyBook book) {
    this.file = file;
    this.book = book;
  }

  /**
   * Gives the book's rules the counts that were saved, and begins to save. Later calls do nothing.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // It logs its own faults.
  synchronized void restoreOnce() {
    if (saved != null) {
      return;
    }
    saved = List.of();
    try {
      saved = Files.exists(file) ? List.of(JsonFiles.read(file, Row[].class)) : saved;
    } catch (IOException e) {
      LOG.warn("The rules' counts cannot be read, and start from zero", e);
    }
    for (Row row : saved) {
      Optional<Ranked> rule =
          row.name().isEmpty()
              ? Optional.of(book.inForce().otherwise())
              : book.find(new RuleId(row.list(), row.name()));
      rule.ifPresent(found -> found.hits().add(row.packets(), row.bytes(), row.lastMillis()));
    }
    thread.scheduleWithFixedDelay(
        this::save, SAVE_EVERY_SECONDS, SAVE_EVERY_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    thread.shutdown();
    save();
  }

  private synchronized void save() {
    PolicyInForce policy = book.inForce();
    List<Row> rows =
        Stream.concat(policy.rules().stream(), Stream.of(policy.otherwise()))
            .filter(rule -> rule.hits().count().packets() > 0)
            .map(SavedCounts::rowOf)
            .toList();
    try {
      if (saved != null && !rows.equals(saved)) {
        JsonFiles.write(file, rows);
        saved = rows;
      }
    } catch (IOException e) {
      LOG.warn("The rules' counts were not saved: {}", e.toString());
    }
  }

  private static Row rowOf(Ranked rule) {
    Hits.Count count = rule.hits().count();
    RuleId id = rule.written().id();
    return new Row(id.list(), id.name(), count.packets(), count.bytes(), count.lastMillis());
  }
}
