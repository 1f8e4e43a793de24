package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.FilterType;
import java.util.List;

/** The filters of Kao et al., "Dynamically Updatable Ternary Segmented Aging Bloom Filter". */
public final class PaperFilters {
  public static final List<FilterType> TYPES =
      List.of(
          new FilterType(
              "tsa-bf",
              "the ternary segmented aging Bloom filter, repaired to lose no packet",
              "",
              RepairedTsaBf::new),
          new FilterType(
              "tsa-bf-paper",
              "the ternary segmented aging Bloom filter as published",
              "it skips the insert after a false positive, and ages out rules that are still"
                  + " installed",
              PublishedTsaBf::new));

  private PaperFilters() {}
}
