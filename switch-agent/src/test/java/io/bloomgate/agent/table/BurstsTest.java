package io.bloomgate.agent.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.tables.Banking;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.energy.SiliconPrices;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BurstsTest {
  private final Bursts bursts = new Bursts();
  private final FlowTable table =
      new FlowTable(
          0,
          1,
          Banking.DEFAULT,
          TableSettings.tcamBehind(FilterSettings.sizedFor("none", 1, 0)),
          SiliconPrices.DEFAULT);

  /** How many of so many adds belong to a burst. */
  private long add(int count) {
    return IntStream.range(0, count).filter(i -> bursts.takes(table)).count();
  }

  @Test
  void aTrickleAndAMixWithOtherChangesAreNoBurst() {
    for (int round = 0; round < 3; round++) {
      assertThat(add(Bursts.LEAST_ADDS)).isZero();
      assertThat(bursts.tick()).isFalse();
      assertThat(add(Bursts.LEAST_ADDS)).isZero();
      bursts.interrupt();
    }
  }

  @Test
  void aBurstEndsAtAPauseOrWhenItHasLastedTooLong() {
    assertThat(add(Bursts.LEAST_ADDS + 5)).isEqualTo(5);
    assertThat(bursts.tick()).isTrue();
    assertThat(bursts.tick()).isFalse();
    for (int tick = 1; tick <= Bursts.MOST_TICKS; tick++) {
      add(2 * Bursts.LEAST_ADDS);
      assertThat(bursts.tick()).isEqualTo(tick < Bursts.MOST_TICKS);
    }
  }
}
