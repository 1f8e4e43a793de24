package io.bloomgate.controller.disk;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.opendaylight.controller.cluster.raft.spi.AbstractStateCommand;
import org.opendaylight.controller.cluster.raft.spi.DefaultLogEntry;
import org.opendaylight.controller.cluster.raft.spi.EntryJournalV1;
import org.opendaylight.raft.spi.CompressionType;

/** Journals writes of the given sizes, as a shard does, and applies all but the last. */
public final class Writes implements BiConsumer<Path, int[]> {
  static final int SMALL = 100_000;
  static final int LARGE = 300_000;

  @Override
  public void accept(Path folder, int[] sizes) {
    try (var journal = new EntryJournalV1("test", folder, CompressionType.NONE, true)) {
      for (int size : sizes) {
        journal.setApplyTo(journal.nextToWrite() - 1);
        journal.appendEntry(new DefaultLogEntry(journal.nextToWrite(), 1, new Write(size)));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class Write extends AbstractStateCommand {
    private static final long serialVersionUID = 1L;
    private final int size;

    Write(int size) {
      this.size = size;
    }

    @Override
    public int size() {
      return size;
    }

    @Override
    public int serializedSize() {
      return size;
    }

    @Override
    protected Object writeReplace() {
      return new Body(size);
    }
  }

  private static final class Body implements Externalizable {
    private static final long serialVersionUID = 1L;
    private final int size;

    Body(int size) {
      this.size = size;
    }

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeBytes("x".repeat(size));
    }

    @Override
    public void readExternal(ObjectInput in) {
      throw new AssertionError("a mend makes no objects");
    }
  }
}
