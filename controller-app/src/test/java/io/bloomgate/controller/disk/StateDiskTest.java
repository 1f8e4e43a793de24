package io.bloomgate.controller.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import org.junit.jupiter.api.Test;

class StateDiskTest {
  private long free;
  private final StateDisk disk = new StateDisk("/srv/gate", () -> free);

  @Test
  void writesAreRefusedJustWhileTheReserveIsTouched() {
    free = StateDisk.RESERVE_BYTES - 1;
    assertThatExceptionOfType(StateDisk.Full.class)
        .isThrownBy(disk::requireRoom)
        .withMessageContainingAll("disk", "/srv/gate", "64 MiB");

    free++;
    disk.requireRoom();
    assertThat(disk.complaint()).isEmpty();
  }

  @Test
  void aWaitingJournalGetsNoWritesAndOnlySoManyReadsEachTime() {
    for (int time = 0; time < 2; time++) {
      free = StateDisk.JOURNAL_BYTES - 1;
      assertThat(disk.admits(false)).isFalse();
      for (int read = 0; read < StateDisk.READS_WHILE_THE_JOURNAL_WAITS; read++) {
        assertThat(disk.admits(true)).isTrue();
      }
      assertThat(disk.admits(true)).isFalse();

      free++;
      assertThat(disk.admits(false)).isTrue();
    }
  }
}
