package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.internal.rivals.Rivals;
import java.util.List;
import java.util.stream.Stream;

/** The filters of Kao et al., "Dynamically Updatable Ternary Segmented Aging Bloom Filter". */
public final class PaperFilters {
  public static final List<FilterType> TYPES =
      Stream.concat(
              Stream.of(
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
                      PublishedTsaBf::new)),
              Rivals.TYPES.stream())
          .toList();

  private PaperFilters() {}
}
