package io.bloomgate.controller.disk;

import io.bloomgate.rules.InputException;
import java.io.File;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/** Whether the disk of the datastore's folder has room. Each answer is fresh, and quick. */
public final class StateDisk {
  /** With less than this free, the journal waits. */
  static final long JOURNAL_BYTES = 1 << 20;

  /** With less than this free, writes are refused: the largest might not fit. */
  static final long RESERVE_BYTES = 64 << 20;

  /** Even a read queues two entries for the journal, and a queue of 1,024 slows the datastore. */
  static final int READS_WHILE_THE_JOURNAL_WAITS = 200;

  private static final File FOLDER = new File("state").getAbsoluteFile();

  /** OpenDaylight keeps its datastore under the working folder. */
  public static final StateDisk HERE = new StateDisk(FOLDER.getParent(), FOLDER::getUsableSpace);

  private final String folder;
  private final LongSupplier freeBytes;
  private final AtomicInteger queuedReads = new AtomicInteger();

  StateDisk(String folder, LongSupplier freeBytes) {
    this.folder = folder;
    this.freeBytes = freeBytes;
  }

  /** Why nothing may be written; empty if there is room. */
  public String complaint() {
    return freeBytes.getAsLong() >= RESERVE_BYTES
        ? ""
        : "the disk of the state folder %s is full: no change is stored until it has %d MiB free"
            .formatted(folder, RESERVE_BYTES >> 20);
  }

  /**
   * Comes before a write.
   *
   * @throws Full with the complaint
   */
  public void requireRoom() {
    String complaint = complaint();
    if (!complaint.isEmpty()) {
      throw new Full(complaint);
    }
  }

  /** Whether a request may open a transaction on the configuration. */
  public boolean admits(boolean isRead) {
    if (freeBytes.getAsLong() >= JOURNAL_BYTES) {
      queuedReads.set(0);
      return true;
    }
    return isRead && queuedReads.incrementAndGet() <= READS_WHILE_THE_JOURNAL_WAITS;
  }

  /** A refusal for want of room. */
  public static final class Full extends InputException {
    private static final long serialVersionUID = 1L;

    Full(String complaint) {
      super(complaint);
    }
  }
}
