package io.bloomgate.controller.disk;

import static io.bloomgate.controller.disk.Writes.LARGE;
import static io.bloomgate.controller.disk.Writes.SMALL;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.opendaylight.controller.cluster.raft.spi.EntryJournalV1;
import org.opendaylight.raft.spi.CompressionType;

class JournalMendTest {
  private final List<String> told = new ArrayList<>();

  @TempDir Path server;
  private Path shard;
  private Path lastBody;

  @BeforeEach
  void writeThreeAndApplyTwo() {
    shard = server.resolve("shards/one");
    lastBody = shard.resolve("entry-v1-0000000000000003");
    new Writes().accept(shard, new int[] {LARGE, SMALL, LARGE});
  }

  @Test
  void onlyALoneNodeAppliesAllThatItHas() throws Exception {
    assertMendLeaves(false, 3, 2);
    assertMendLeaves(true, 3, 3);
    assertThat(told).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"unnamed", "empty", "half", "all but a byte", "a page of zeros"})
  void aWriteWhoseBodyIsNotWholeIsDropped(String body) throws Exception {
    byte[] whole = Files.readAllBytes(lastBody);
    switch (body) {
      case "unnamed" -> Files.move(lastBody, shard.resolve("BufThenFileOutputStream1.tmp"));
      case "empty" -> Files.write(lastBody, new byte[0]);
      case "half" -> Files.write(lastBody, Arrays.copyOf(whole, whole.length / 2));
      case "all but a byte" -> Files.write(lastBody, Arrays.copyOf(whole, whole.length - 1));
      default -> {
        Arrays.fill(whole, 8192, 12_288, (byte) 0);
        Files.write(lastBody, whole);
      }
    }

    assertMendLeaves(true, 2, 2);
    assertMendLeaves(true, 2, 2);

    assertThat(told).singleElement().asString().contains(lastBody + " is not whole");
    assertThat(shard).isDirectoryNotContaining("glob:**{.tmp,0003}");
    assertThat(server.resolve("damaged")).doesNotExist();
  }

  @Test
  void writesThatWereAppliedAreCopiedBeforeTheyAreDropped() throws Exception {
    Files.delete(shard.resolve("entry-v1-0000000000000001"));

    assertMendLeaves(true, 0, 0);

    assertThat(told).singleElement().asString().contains("damaged/journal-");
    assertThat(server.resolve("damaged")).isDirectoryRecursivelyContaining("glob:**0003");
  }

  @Test
  void aBodyThatASnapshotReplacedIsNotMissed() throws Exception {
    try (var journal = open()) {
      journal.discardHead(2);
    }

    assertMendLeaves(true, 3, 3);

    assertThat(shard).isDirectoryNotContaining("glob:**0001");
    assertThat(told).isEmpty();
  }

  @Test
  void aSegmentThatNeverGotItsHeaderIsDeleted() throws Exception {
    Files.write(shard.resolve("metadata-v1-2.log"), new byte[65_536]);
    Files.createFile(shard.resolve("journal-v1-2.log"));

    assertMendLeaves(true, 3, 3);
  }

  @Test
  void aNoteThatRanAheadOfTheJournalIsTakenBack() throws Exception {
    try (var journal = open()) {
      journal.setApplyTo(4);
    }

    assertMendLeaves(false, 3, 3);
  }

  private void assertMendLeaves(boolean alone, long entries, long applied) throws Exception {
    new JournalMend(shard, told::add).mend(alone);
    try (var journal = open()) {
      assertThat(journal.nextToWrite() - 1).isEqualTo(entries);
      assertThat(journal.applyToJournalIndex()).isEqualTo(applied);
    }
  }

  private EntryJournalV1 open() throws IOException {
    return new EntryJournalV1("test", shard, CompressionType.NONE, true);
  }
}
