package io.bloomgate.tables.energy;

import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A price in picojoules for each operation of a chip. docs/energy.md says where each comes from.
 */
public final class SiliconPrices implements PriceList {
  /** The memories that have prices, by the exponent of their size in bits. */
  private static final int[] SIZES = {12, 15, 16, 18, 20, 22};

  private static final List<String> SIZE_NAMES = List.of("4k", "32k", "64k", "256k", "1m", "4m");

  /** Decoders and sense amplifiers do not shrink with the cells, so a tiny memory is not free. */
  private static final double LEAST_SHARE_OF_SMALLEST = 0.5;

  /** At 45 nm and 1.0 V: memories as CACTI models them, and logic on the Nangate cells. */
  public static final SiliconPrices DEFAULT = new SiliconPrices("45nm", at45Nanometres());

  private final String name;
  private final Map<String, Double> prices;

  private SiliconPrices(String name, Map<String, Double> prices) {
    this.name = name;
    this.prices = Collections.unmodifiableMap(prices);
  }

  private static Map<String, Double> at45Nanometres() {
    Map<String, Double> prices = new LinkedHashMap<>();
    prices.put("multiply", 21.0);
    prices.put("constant-multiply", 5.3);
    prices.put("h3-term", 0.001);
    prices.put("prefix-h3-term", 0.0035);
    prices.put("select", 0.0007);
    prices.put("gate", 0.0015);
    prices.put("ribbon-window", 4.0);
    prices.put("bank", 1.3);
    prices.put("cell", 0.0018);
    prices.put("wire", 0.000072);
    prices.put("row-write", 0.63);
    prices.put("cell-write", 0.0061);
    double[] ofRead = {0.1, 2.0, 3.5, 13, 17, 15};
    double[] ofBit = {0.0195, 0.0165, 0.036, 0.031, 0.2, 0.57};
    for (int i = 0; i < SIZES.length; i++) {
      prices.put("read-" + SIZE_NAMES.get(i), ofRead[i]);
      prices.put("read-bit-" + SIZE_NAMES.get(i), ofBit[i]);
    }
    prices.put("write-factor", 1.6);
    return prices;
  }

  @Override
  public String name() {
    return name;
  }

  /** Every price, by the name that a designer's file gives it. */
  public Map<String, Double> prices() {
    return prices;
  }

  /** A list that has these prices but for the changed ones. */
  public SiliconPrices with(String newName, Map<String, Double> changed) {
    Map<String, Double> all = new LinkedHashMap<>(prices);
    all.putAll(changed);
    return new SiliconPrices(newName, all);
  }

  @Override
  public Energy price(Usage usage, Sizes sizes) {
    return price(usage);
  }

  public Energy price(Usage usage) {
    Operations lookups = usage.byLookups();
    return new Energy(
        name,
        usage.lookups(),
        logic(lookups),
        memory(lookups),
        tcam(lookups),
        all(usage.byUpdates()),
        all(usage.baselineLookups()) + all(usage.baselineUpdates()));
  }

  public double all(Operations done) {
    return logic(done) + memory(done) + tcam(done);
  }

  public double logic(Operations done) {
    return done.get(Operation.MULTIPLY) * prices.get("multiply")
        + done.get(Operation.CONSTANT_MULTIPLY) * prices.get("constant-multiply")
        + done.get(Operation.H3_TERM) * prices.get("h3-term")
        + done.get(Operation.PREFIX_H3_TERM) * prices.get("prefix-h3-term")
        + done.get(Operation.SELECT) * prices.get("select")
        + done.get(Operation.GATE) * prices.get("gate")
        + done.get(Operation.RIBBON_WINDOW) * prices.get("ribbon-window");
  }

  public double tcam(Operations done) {
    return done.get(Operation.BANK) * prices.get("bank")
        + done.get(Operation.CELL) * prices.get("cell")
        + done.get(Operation.WIRE) * prices.get("wire")
        + done.get(Operation.ROW_WRITE) * prices.get("row-write")
        + done.get(Operation.CELL_WRITE) * prices.get("cell-write");
  }

  public double memory(Operations done) {
    double sum = 0;
    for (int size = 0; size < Operations.SIZES; size++) {
      sum += reads(done.reads(size), size);
      sum += reads(done.writes(size), size) * prices.get("write-factor");
    }
    return sum;
  }

  private double reads(Operations.Accesses accesses, int size) {
    return accesses.count() == 0
        ? 0
        : accesses.count() * atSize("read-", size) + accesses.bits() * atSize("read-bit-", size);
  }

  /** Between two listed sizes a price is interpolated. Beyond them it goes with the side. */
  private double atSize(String kind, int size) {
    int above = 0;
    while (above < SIZES.length - 1 && SIZES[above] < size) {
      above++;
    }
    double price = prices.get(kind + SIZE_NAMES.get(above));
    if (above == 0 || size >= SIZES[above]) {
      return price * Math.max(LEAST_SHARE_OF_SMALLEST, Math.pow(2, (size - SIZES[above]) / 2.0));
    }
    double share = (double) (size - SIZES[above - 1]) / (SIZES[above] - SIZES[above - 1]);
    return share * price + (1 - share) * prices.get(kind + SIZE_NAMES.get(above - 1));
  }
}
