package io.bloomgate.tables.energy;

/** Turns what a table did into energy. */
public sealed interface PriceList permits SiliconPrices, PaperPrices {
  /**
   * What the paper's prices are scaled by.
   *
   * @param capacity the entries that the table can hold
   * @param shape what holds them
   */
  record Sizes(int capacity, TableShape shape, long filterBits) {}

  String name();

  Energy price(Usage usage, Sizes sizes);
}
