package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.FilterType;
import java.util.List;
import java.util.stream.Stream;

/** The filters of Kao et al., "Dynamically Updatable Ternary Segmented Aging Bloom Filter". */
public final class PaperFilters {
  /** The narrowest, whose reads cost least. */
  private static final int USUAL_WORD_BITS = 32;

  /** {@code tsa-bf} with words of another width, such as the paper's {@code tsa-bf:512}. */
  public static final List<FilterType> WORD_WIDTHS =
      Stream.of(32, 64, 128, 256, 512).map(bits -> repaired("tsa-bf:" + bits, bits)).toList();

  public static final List<FilterType> TYPES =
      List.of(
          repaired("tsa-bf", USUAL_WORD_BITS),
          new FilterType(
              "tsa-bf-paper",
              "the ternary segmented aging Bloom filter as published",
              "it skips the insert after a false positive, and ages out rules that are still"
                  + " installed",
              PublishedTsaBf::new));

  private PaperFilters() {}

  private static FilterType repaired(String name, int wordBits) {
    return new FilterType(
        name,
        "the ternary segmented aging Bloom filter, repaired to lose no packet",
        "",
        (settings, layout) -> new RepairedTsaBf(settings, layout, wordBits));
  }
}
