package io.bloomgate.controller.store;

import java.io.IOException;
import java.nio.file.Path;
import org.opendaylight.controller.cluster.raft.spi.EntryJournalV1;
import org.opendaylight.raft.spi.CompressionType;

/**
 * Run by the start script before a lone node boots, and never inside OpenDaylight.
 *
 * <p>The datastore acknowledges a write once it is in the journal, and only then notes how far the
 * journal is to be replayed. If the process dies between the two, a cluster's election applies the
 * write, but a lone node skips it. A lone node has nobody to agree with, so all that it has
 * journalled is committed, and this says so.
 */
public final class JournalMend {
  private JournalMend() {}

  /** Takes the folders of the shards. */
  public static void main(String[] folders) throws IOException {
    for (String folder : folders) {
      try (var journal = new EntryJournalV1(folder, Path.of(folder), CompressionType.NONE, false)) {
        long last = journal.nextToWrite() - 1;
        if (journal.applyToJournalIndex() < last) {
          journal.setApplyTo(last);
        }
      }
    }
  }
}
