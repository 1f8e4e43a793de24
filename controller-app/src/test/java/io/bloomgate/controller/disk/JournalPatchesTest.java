package io.bloomgate.controller.disk;

import static io.bloomgate.controller.disk.Writes.LARGE;
import static io.bloomgate.controller.disk.Writes.SMALL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import javassist.CannotCompileException;
import javassist.NotFoundException;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalPatchesTest {
  private static final int[] WEDGING = {LARGE, SMALL, SMALL, SMALL, LARGE};
  private static final PatchingLoader LOADER = new PatchingLoader();

  @TempDir Path folder;

  /** Once this fails, OpenDaylight has mended the fault and that patch can go. */
  @Test
  void theStockJournalFailsAtALargeWriteThatFollowsSmallOnes() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Writes().accept(folder, WEDGING))
        .withMessageContaining("newPosition > limit");
  }

  @Test
  void thePatchedOneStoresIt() throws ReflectiveOperationException {
    patchedWrites().accept(folder, WEDGING);

    assertThat(folder.resolve("entry-v1-0000000000000005"))
        .hasSameBinaryContentAs(folder.resolve("entry-v1-0000000000000001"));
  }

  @Test
  void aLargeWritesBodyAndItsNameAreSyncedBeforeItReturns(@TempDir Path scratch) throws Exception {
    Path events = scratch.resolve("events.jfr");
    try (Recording recording = new Recording()) {
      recording.enable("jdk.FileForce").withoutThreshold();
      recording.start();
      patchedWrites().accept(folder, new int[] {LARGE});
      recording.dump(events);
    }

    List<String> synced =
        RecordingFile.readAllEvents(events).stream()
            .sorted(Comparator.comparing(RecordedEvent::getStartTime))
            .map(event -> event.getString("path").replace(folder.toString(), "."))
            .map(path -> path.endsWith(".tmp") ? "body" : path)
            .toList();
    assertThat(synced)
        .containsSubsequence("./journal-v1-1.log", ".")
        .endsWith("./metadata-v1-1.log", "body", ".");
  }

  @Test
  void snapshotsAndVotesTakeTheirPatches() throws ClassNotFoundException {
    for (String name : List.of("spi.RaftStorage", "PropertiesTermInfoStore")) {
      String full = "org.opendaylight.controller.cluster.raft." + name;
      Class.forName(full, true, LOADER);
      assertThat(LOADER.patched).contains(full);
    }
  }

  @SuppressWarnings("unchecked")
  private static BiConsumer<Path, int[]> patchedWrites() throws ReflectiveOperationException {
    return (BiConsumer<Path, int[]>)
        LOADER.loadClass(Writes.class.getName()).getConstructor().newInstance();
  }

  /** Does for the journal's classes what OSGi and {@link JournalWeaver} do. */
  private static final class PatchingLoader extends ClassLoader {
    final List<String> patched = new ArrayList<>();

    PatchingLoader() {
      super(Writes.class.getClassLoader());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (!name.contains(".raft.") && !name.startsWith(Writes.class.getName())) {
        return super.loadClass(name, resolve);
      }
      Class<?> known = findLoadedClass(name);
      if (known != null) {
        return known;
      }
      try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
        byte[] bytes = in.readAllBytes();
        byte[] changed = JournalPatches.apply(name, bytes, getParent());
        if (changed != null) {
          patched.add(name);
          bytes = changed;
        }
        return defineClass(name, bytes, 0, bytes.length);
      } catch (IOException | CannotCompileException | NotFoundException e) {
        throw new ClassNotFoundException(name, e);
      }
    }
  }
}
