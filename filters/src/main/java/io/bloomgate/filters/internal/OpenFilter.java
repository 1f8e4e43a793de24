package io.bloomgate.filters.internal;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import java.util.List;

/** The absence of a filter: it passes every key, and costs nothing. */
public final class OpenFilter implements Filter {
  public static final FilterType TYPE =
      new FilterType(
          "none", "no filter: every lookup searches the TCAM", "", (s, l) -> new OpenFilter());

  private int rules;

  @Override
  public void add(Pattern rule) {
    rules++;
  }

  @Override
  public void remove(Pattern rule) {
    rules--;
  }

  @Override
  public int probe(long[] key) {
    return Probe.of(true, 0);
  }

  @Override
  public FilterStatistics statistics() {
    return new FilterStatistics(0, 0, rules, 0, 0, 0, 1, false);
  }

  @Override
  public FilterImage image() {
    return new FilterImage(List.of());
  }

  @Override
  public long digest() {
    return 0;
  }
}
