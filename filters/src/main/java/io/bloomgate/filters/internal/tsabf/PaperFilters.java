package io.bloomgate.filters.internal.tsabf;

import io.bloomgate.filters.FilterType;
import java.util.List;

/** The filters of Kao et al., "Dynamically Updatable Ternary Segmented Aging Bloom Filter". */
public final class PaperFilters {
  public static final List<FilterType> TYPES = List.of();

  private PaperFilters() {}
}
