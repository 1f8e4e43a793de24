package io.bloomgate.controller.disk;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamException;
import java.io.UTFDataFormatException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.opendaylight.controller.cluster.raft.spi.EntryJournal;
import org.opendaylight.controller.cluster.raft.spi.EntryJournalV1;
import org.opendaylight.raft.journal.SegmentedRaftJournal;
import org.opendaylight.raft.spi.CompressionType;

/**
 * Makes a shard's journal fit to open after a kill or a power cut. The start script runs it before
 * each boot, and never inside OpenDaylight.
 */
public final class JournalMend {
  private static final int LARGEST_ENTRY = 256 << 10;
  private static final int SEGMENT_HEADER = 64;

  private final Path folder;
  private final Consumer<String> tell;

  JournalMend(Path folder, Consumer<String> tell) {
    this.folder = folder;
    this.tell = tell;
  }

  /** Takes {@code alone} or {@code clustered}, and then the folders of the shards. */
  public static void main(String[] args) throws IOException, InterruptedException {
    for (String folder : Arrays.asList(args).subList(1, args.length)) {
      new JournalMend(Path.of(folder), System.out::println).mend(args[0].equals("alone"));
    }
  }

  void mend(boolean alone) throws IOException, InterruptedException {
    deleteLeftovers();
    // The journal does not open while a body is missing.
    List<Path> standIns = new ArrayList<>();
    for (Path missing : missingBodies()) {
      standIns.add(Files.createFile(missing));
    }
    try (var journal = new EntryJournalV1("mend", folder, CompressionType.NONE, false)) {
      cutAtTornBody(journal);
      // A write is acknowledged before the note of how far to replay. A cluster's election makes up
      // for a late note. A lone node has nobody to agree with, so all that it has is committed.
      long last = journal.nextToWrite() - 1;
      long applyTo = alone ? last : Math.min(last, journal.applyToJournalIndex());
      if (applyTo != journal.applyToJournalIndex()) {
        journal.setApplyTo(applyTo);
      }
    }
    for (Path standIn : standIns) {
      Files.deleteIfExists(standIn);
    }
  }

  /** Bodies that never got their names, and segments that never got their headers. */
  private void deleteLeftovers() throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.{tmp,log}")) {
      for (Path file : files) {
        if (file.toString().endsWith(".tmp") || hasNoHeader(file)) {
          Files.delete(file);
        }
      }
    }
  }

  private static boolean hasNoHeader(Path segment) throws IOException {
    try (InputStream in = Files.newInputStream(segment)) {
      byte[] header = in.readNBytes(SEGMENT_HEADER);
      return Arrays.equals(header, new byte[header.length]);
    }
  }

  private List<Path> missingBodies() throws IOException {
    List<Path> missing = new ArrayList<>();
    try (var entries =
            SegmentedRaftJournal.builder()
                .withDirectory(folder)
                .withName("journal-v1")
                .withMaxEntrySize(LARGEST_ENTRY)
                .withMaxSegmentSize(512 * LARGEST_ENTRY)
                .build();
        var reader = entries.openReader(entries.firstIndex())) {
      // An entry's first bit says that its body is in a file.
      Boolean inFile;
      while ((inFile = reader.tryNext((index, entry) -> entry.readByte() < 0)) != null) {
        Path body = bodyOf(reader.nextIndex() - 1);
        if (inFile && !Files.exists(body)) {
          missing.add(body);
        }
      }
    }
    return missing;
  }

  private void cutAtTornBody(EntryJournalV1 journal) throws IOException, InterruptedException {
    long torn = firstTornBody(journal);
    if (torn == journal.nextToWrite()) {
      return;
    }
    String news = "The write in " + bodyOf(torn) + " is not whole, so it is dropped";
    if (torn <= journal.applyToJournalIndex()) {
      news += " with all later ones. It had been applied; the journal as it was is in " + copy();
    }
    journal.discardTail(torn);
    tell.accept(news);
  }

  private long firstTornBody(EntryJournalV1 journal) throws IOException {
    try (EntryJournal.Reader reader = journal.openReader()) {
      while (true) {
        long index = reader.nextJournalIndex();
        var entry = reader.nextEntry();
        if (entry == null) {
          return journal.nextToWrite();
        }
        if (Files.exists(bodyOf(index)) && !isWhole(entry)) {
          return index;
        }
      }
    }
  }

  /** Java reads an object to its end before it says that the class is missing. */
  @SuppressWarnings("BanSerializableRead") // No class is ever resolved.
  private static boolean isWhole(EntryJournal.JournalEntry entry) throws IOException {
    try (InputStream body = entry.openCommandStream();
        var objects =
            new ObjectInputStream(body) {
              @Override
              protected Class<?> resolveClass(ObjectStreamClass type)
                  throws ClassNotFoundException {
                throw new ClassNotFoundException(type.getName());
              }
            }) {
      objects.readObject();
      return false;
    } catch (ClassNotFoundException expected) {
      return true;
    } catch (EOFException | ObjectStreamException | UTFDataFormatException torn) {
      return false;
    }
  }

  /** The segments are sparse, which cp keeps and Java does not. */
  private Path copy() throws IOException, InterruptedException {
    Path damaged = Files.createDirectories(folder.getParent().resolveSibling("damaged"));
    Path copy = Files.createTempDirectory(damaged, "journal-");
    var cp = new ProcessBuilder("cp", "-a", "--", folder.toString(), copy.toString());
    if (cp.inheritIO().start().waitFor() != 0) {
      throw new IOException("cannot copy " + folder + " to " + copy);
    }
    return copy;
  }

  private Path bodyOf(long index) {
    return folder.resolve("entry-v1-%016X".formatted(index));
  }
}
