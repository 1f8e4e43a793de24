package io.bloomgate.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Operations;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.classify.Entry;
import io.bloomgate.tables.energy.Energy;
import io.bloomgate.tables.energy.KeyWidth;
import io.bloomgate.tables.energy.PaperPrices;
import io.bloomgate.tables.energy.SiliconPrices;
import io.bloomgate.tables.energy.TcamShape;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnergyTest {
  private static final SiliconPrices PRICES = SiliconPrices.DEFAULT;
  private final Operations done = new Operations();

  @Test
  void defaultsGiveThePapersFigureAtThePapersRate() {
    assertThat(PaperPrices.DEFAULT.price(100, 800, 5).perLookup()).isCloseTo(13.4, within(1e-9));
  }

  @Test
  void searchGrowsWithTheEntriesAndReadWithTheRootOfTheBits() {
    assertThat(new PaperPrices(100, 1, true).scaledTo(8_000, 128_000))
        .isEqualTo(new PaperPrices(400, 2, false));
  }

  @Test
  void filterNeitherGainsNorLosesAtTheBreakEvenRate() {
    PaperPrices prices = new PaperPrices(100, 2, false);
    assertThat(prices.price(5, 50, 1).breakEvenMissRate(20)).isEqualTo(0.25);

    Energy atThatRate = prices.price(100, 1_000, 80);
    assertThat(atThatRate.total()).isEqualTo(atThatRate.baseline());
  }

  @Test
  void filterThatStopsNothingNeverBreaksEven() {
    assertThat(PaperPrices.DEFAULT.price(5, 0, 5).breakEvenMissRate(0)).isInfinite();
    assertThat(PaperPrices.DEFAULT.price(0, 0, 0).breakEvenMissRate(1)).isNaN();
  }

  /** The figures that CACTI gave, to which the prices were fitted. */
  @ParameterizedTest
  @CsvSource({
    "4, 32, 0.75",
    "4, 512, 10.3",
    "32, 64, 2.9",
    "32, 512, 10.9",
    "64, 32, 4.7",
    "64, 512, 23",
    "256, 128, 17",
    "1024, 64, 33",
    "4096, 128, 87"
  })
  void aReadCostsWhatItsMemoryDoes(int kilobits, int width, double picojoules) {
    done.read(1024L * kilobits, width);
    assertThat(PRICES.all(done)).isCloseTo(picojoules, withinPercentage(10));
  }

  @ParameterizedTest
  @CsvSource({"32, 40, 3.5", "32, 104, 7.0", "128, 144, 35", "2048, 40, 135", "2048, 104, 379"})
  void aSearchCostsWhatItsRowsDo(int rows, int keyBits, double picojoules) {
    TcamShape.unbanked(rows, keyBits).search(done, 1);
    assertThat(PRICES.all(done)).isCloseTo(picojoules, withinPercentage(11));
  }

  /**
   * 8.2 for the bank with its priorities, 4.4 for 0.6 mm of key, and 1.2 for the answer's way back.
   */
  @Test
  void oneBankOfManyPaysForItsWires() {
    new TcamShape(62, 32, 104).search(done, 1);
    assertThat(PRICES.all(done)).isCloseTo(13.8, within(0.1));
  }

  @Test
  void aKeyIsAsWideAsTheFieldsInUse() {
    KeyWidth width = new KeyWidth();
    Match fiveFields = host(1).exact(Field.IPV4_SRC, 2).exact(Field.IP_PROTO, 6).build();
    width.add(host(1).build().pattern());
    assertThat(width.bits()).isEqualTo(40);
    width.add(fiveFields.pattern());
    assertThat(width.bits()).isEqualTo(104);
    width.remove(fiveFields.pattern());
    assertThat(width.bits()).isEqualTo(40);
  }

  @Test
  void aTableWithNoFilterIsItsOwnBaseline() {
    Energy energy =
        afterTraffic(TableSettings.tcamBehind(new FilterSettings("none", 0, 1, 0)), 100).energy();

    assertThat(energy.tcam()).isCloseTo(2 * (1.3 + 100 * 40 * 0.0018), within(1e-9));
    assertThat(energy.updates()).isCloseTo(100 * (0.63 + 40 * 0.0061), within(1e-9));
    assertThat(energy.verdict()).isEqualTo("saves 0.0%");
  }

  @Test
  void aFilterBeforeASmallTableCostsMoreThanItSaves() {
    TableReport report =
        afterTraffic(TableSettings.tcamBehind(FilterSettings.sizedFor("gate", 100, 1)), 10);

    assertThat(report.counts().get(LookupCounter.ROWS_SEARCHED)).isEqualTo(10);
    assertThat(report.energy().costsMoreThanItSaves()).isTrue();
    assertThat(report.energy().verdict()).startsWith("costs");
  }

  @Test
  void aHashTableOutgrowsTheTcamAndCostsTheSameOnBothSides() {
    TableReport report = afterTraffic(TableSettings.HASH_TABLE, 1_000);

    assertThat(report.capacity()).isGreaterThan(100_000);
    assertThat(report.tcamRows()).isZero();
    assertThat(report.energy().tcam()).isZero();
    assertThat(report.energy().memory()).isPositive();
    assertThat(report.energy().saving()).isCloseTo(0, within(1e-9));
  }

  @Test
  void aHashTableTooFullForTheTcamStaysOne() {
    FilteredTable<Entry> table = holding(TableSettings.HASH_TABLE, 101);

    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                table.configure(TableSettings.tcamBehind(FilterSettings.sizedFor("gate", 100, 1))));
    assertThat(table.settings()).isEqualTo(TableSettings.HASH_TABLE);
  }

  private static Match.Builder host(int number) {
    return Match.builder().exact(Field.ETH_TYPE, 0x0800).exact(Field.IPV4_DST, number);
  }

  private static FilteredTable<Entry> holding(TableSettings settings, int hosts) {
    FilteredTable<Entry> table = new FilteredTable<>(100, settings);
    for (int i = 0; i < hosts; i++) {
      table.add(new Entry(new Flow(host(i).build(), 1, 0, Instructions.DROP)));
    }
    return table;
  }

  /** One hit and one miss. */
  private static TableReport afterTraffic(TableSettings settings, int hosts) {
    FilteredTable<Entry> table = holding(settings, hosts);
    TableReader<Entry> reader = table.newReader(0);
    reader.lookup(host(0).build().pattern().toKey(Keys.WORDS));
    reader.lookup(host(hosts).build().pattern().toKey(Keys.WORDS));
    return table.report(0);
  }
}
