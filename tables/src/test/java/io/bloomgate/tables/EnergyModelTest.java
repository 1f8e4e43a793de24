package io.bloomgate.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class EnergyModelTest {
  private static LookupCounts counts(long hits, long negatives, long falsePositives, int words) {
    long misses = negatives + falsePositives;
    return new LookupCounts(
        hits, negatives, falsePositives, 0, 0, (hits + misses) * words, misses * words);
  }

  @Test
  void defaultsGiveThePapersFigureAtThePapersRate() {
    assertThat(EnergyModel.PAPER.perMiss(counts(300, 95, 5, 8))).isCloseTo(13.4, within(1e-9));
  }

  @Test
  void searchGrowsWithTheEntriesAndReadWithTheRootOfTheBits() {
    assertThat(new EnergyModel(100, 1).scaledTo(8_000, 128_000)).isEqualTo(new EnergyModel(400, 2));
  }

  @Test
  void filterNeitherGainsNorLosesAtTheBreakEvenRate() {
    EnergyModel model = new EnergyModel(100, 2);
    double rate = model.breakEvenMissRate(counts(10, 4, 1, 10));
    assertThat(rate).isEqualTo(0.25);

    LookupCounts atThatRate = counts(75, 20, 5, 10);
    assertThat(model.withFilter(atThatRate)).isEqualTo(model.withoutFilter(atThatRate));
  }

  @Test
  void filterThatStopsNothingNeverBreaksEven() {
    assertThat(EnergyModel.PAPER.breakEvenMissRate(counts(10, 0, 5, 0))).isInfinite();
    assertThat(EnergyModel.PAPER.breakEvenMissRate(counts(10, 0, 0, 8))).isNaN();
  }
}
