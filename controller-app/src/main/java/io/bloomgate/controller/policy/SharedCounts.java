package io.bloomgate.controller.policy;

import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyBook;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The counts that the nodes of a cluster tell each other. They go by the rules' names, which an
 * edit can give to other rules, so they are taken only under the policy that they were made for.
 */
final class SharedCounts {
  private record Report(long digest, List<CountRow> rows) {}

  private final PolicyBook book;

  /** Those that are for a policy that this node does not have, or not yet. */
  private final Map<String, Report> waiting = new HashMap<>();

  /** Null while the book is changing. */
  private Long digest;

  private Report given;
  private String givenText;

  SharedCounts(PolicyBook book) {
    this.book = book;
  }

  synchronized void pause() {
    digest = null;
  }

  /** The book now holds the policy with this digest. */
  synchronized void follow(long now) {
    digest = now;
    takeWaiting();
  }

  synchronized void give(Consumer<String> taker) {
    if (digest != null) {
      Report report = new Report(digest, CountRow.allOf(book.inForce()));
      givenText = report.equals(given) ? givenText : PackedJson.toText(report);
      given = report;
      taker.accept(givenText);
    }
  }

  void take(String node, String text) {
    Report report = PackedJson.fromText(text, Report.class);
    synchronized (this) {
      waiting.put(node, report);
      takeWaiting();
    }
  }

  private void takeWaiting() {
    for (String node : List.copyOf(waiting.keySet())) {
      if (digest != null && waiting.get(node).digest() == digest) {
        for (CountRow row : waiting.remove(node).rows()) {
          Hits.Count total = new Hits.Count(row.packets(), row.bytes(), row.lastMillis());
          row.hitsIn(book).ifPresent(hits -> hits.countedAt(node, total));
        }
      }
    }
  }
}
