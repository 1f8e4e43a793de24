package io.bloomgate.cli.lab;

import io.bloomgate.cli.common.CostsOption;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.energy.PaperPrices;
import io.bloomgate.tables.energy.PriceList;
import java.util.Objects;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A price list, or the paper's with other constants. */
final class EnergyOptions {
  @Mixin private CostsOption costs;

  @Option(
      names = "--search-pj",
      paramLabel = "PJ",
      description = "At the paper's prices, a search of 2,000 TCAM entries (default: 234).")
  private Double searchPicojoules;

  @Option(
      names = "--word-pj",
      paramLabel = "PJ",
      description =
          "At the paper's prices, reading a word of a 32,000-bit filter (default: 0.2125).")
  private Double wordPicojoules;

  @Option(
      names = "--unscaled-energy",
      description = "Take those two as they are, whatever the sizes of TCAM and filter.")
  private boolean unscaled;

  PriceList prices(Consumer<String> warnings) {
    if (searchPicojoules == null && wordPicojoules == null && !unscaled) {
      return costs.prices(warnings);
    }
    if (costs.excludesPaper()) {
      throw new InputException(
          "--search-pj, --word-pj and --unscaled-energy change the paper's prices; leave them or --costs out");
    }
    double search =
        Objects.requireNonNullElse(searchPicojoules, PaperPrices.DEFAULT.searchPicojoules());
    double word = Objects.requireNonNullElse(wordPicojoules, PaperPrices.DEFAULT.wordPicojoules());
    LabCommand.checkRange("--search-pj", search, 0, CostsOption.MOST_PICOJOULES);
    LabCommand.checkRange("--word-pj", word, 0, CostsOption.MOST_PICOJOULES);
    return new PaperPrices(search, word, !unscaled);
  }
}
