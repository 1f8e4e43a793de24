package io.bloomgate.controller.policy;

import io.bloomgate.core.policy.PolicyBook;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the rules' counts in a file, so that they outlast a restart. */
final class SavedCounts implements AutoCloseable {
  static final long SAVE_EVERY_SECONDS = 15;

  private static final Logger LOG = LoggerFactory.getLogger(SavedCounts.class);

  private final Path file;
  private final PolicyBook book;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          Thread.ofPlatform().name("bloomgate-counts").daemon().factory());
  private List<CountRow> saved;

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
      saved = Files.exists(file) ? List.of(PackedJson.read(file, CountRow[].class)) : saved;
    } catch (IOException e) {
      LOG.warn("The rules' counts cannot be read, and start from zero", e);
    }
    for (CountRow row : saved) {
      row.hitsIn(book).ifPresent(hits -> hits.add(row.packets(), row.bytes(), row.lastMillis()));
    }
    thread.scheduleWithFixedDelay(
        this::save, SAVE_EVERY_SECONDS, SAVE_EVERY_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    thread.shutdown();
    save();
  }

  synchronized void save() {
    List<CountRow> rows = CountRow.allOf(book.inForce());
    try {
      if (saved != null && !rows.equals(saved)) {
        PackedJson.write(file, rows);
        saved = rows;
      }
    } catch (IOException e) {
      LOG.warn("The rules' counts were not saved: {}", e.toString());
    }
  }
}
