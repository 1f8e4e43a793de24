package io.bloomgate.cli.common;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.text.Words;
import io.bloomgate.tables.energy.PaperPrices;
import io.bloomgate.tables.energy.PriceList;
import io.bloomgate.tables.energy.SiliconPrices;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;

/** The choice of a price list. */
public final class CostsOption {
  /** No operation costs a millijoule, and sums of such prices stay finite. */
  public static final int MOST_PICOJOULES = 1_000_000_000;

  private static final Pattern PRICE =
      Pattern.compile(
          "([\\w-]++)[=\\s]++((?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?)\\s*+(#.*)?");

  @Option(
      names = "--costs",
      paramLabel = "LIST",
      description = "The prices of energy: 45nm (default), paper, or a file of your own.")
  private String costs;

  /** Whether the user chose a list other than the paper's. */
  public boolean excludesPaper() {
    return costs != null && !costs.equals(PaperPrices.DEFAULT.name());
  }

  public PriceList prices(Consumer<String> warnings) {
    if (costs == null || costs.equals(SiliconPrices.DEFAULT.name())) {
      return SiliconPrices.DEFAULT;
    }
    if (!excludesPaper()) {
      return PaperPrices.DEFAULT;
    }
    Path file = Path.of(costs);
    if (!Files.exists(file)) {
      throw new InputException(
          "--costs takes 45nm, paper or a file, and there is no file " + Words.quote(costs));
    }
    try (Source source = Source.open(file, warnings)) {
      return SiliconPrices.DEFAULT.with("file", read(new Lines(source)));
    }
  }

  private static Map<String, Double> read(Lines lines) {
    Set<String> names = SiliconPrices.DEFAULT.prices().keySet();
    Map<String, Double> prices = new HashMap<>();
    while (lines.next()) {
      Matcher price = PRICE.matcher(lines.toString());
      if (!price.matches()) {
        throw lines.error("a price is a name and picojoules, such as 'cell = 0.0018'");
      }
      String name = price.group(1);
      double picojoules = Double.parseDouble(price.group(2));
      if (!names.contains(name)) {
        throw lines.error(
            "there is no price " + Words.quote(name) + "; choose from " + String.join(", ", names));
      }
      if (picojoules > MOST_PICOJOULES) {
        throw lines.error("a price is at most " + MOST_PICOJOULES);
      }
      if (prices.put(name, picojoules) != null) {
        throw lines.error(name + " has a price already");
      }
    }
    if (prices.isEmpty()) {
      throw lines.source().error("it holds no price");
    }
    return prices;
  }
}
