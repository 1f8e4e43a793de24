package io.bloomgate.filters.internal.rivals;

import io.bloomgate.filters.FilterType;
import java.util.List;
import java.util.function.BiFunction;

/** The rivals as filters. Those for binary keys take prefixes through the paper's encoder. */
public final class Rivals {
  private static final String SAFE = "";
  private static final String AGES = "it ages out rules that are still installed";

  public static final List<FilterType> TYPES =
      List.of(
          tagged("bloom", "a standard Bloom filter, which never forgets", SAFE, StandardBloom::new),
          tagged("counting", "a Bloom filter of 4-bit counters", SAFE, CountingBloom::new),
          tagged(
              "sa-bf",
              "the segmented aging filter, with no predict buffer",
              AGES,
              SegmentedAging::new),
          tagged("double-buffering", "an active and a warm-up buffer", AGES, DoubleBuffering::new),
          tagged("two-active", "two buffers that are both read", AGES, TwoActive::new),
          tagged("forgetful", "five buffers, checked in pairs", AGES, ForgetfulBloom::new),
          new FilterType(
              "expansion",
              "every address of every prefix in a Bloom filter",
              SAFE,
              RuleExpansion::new),
          new FilterType("pbf", "an aging filter per prefix length", AGES, ParallelBloom::new),
          type(
              "dbf",
              "padded prefixes in one aging filter",
              AGES,
              PrefixScheme.PADDED,
              SegmentedAging::new),
          type(
              "crc",
              "CRCs of prefixes in one aging filter",
              AGES,
              PrefixScheme.CRC,
              SegmentedAging::new));

  private Rivals() {}

  private static FilterType tagged(
      String name, String summary, String hazard, BiFunction<Long, Integer, ElementSet> set) {
    return type(name, summary, hazard, PrefixScheme.TAGGED, set);
  }

  private static FilterType type(
      String name,
      String summary,
      String hazard,
      PrefixScheme scheme,
      BiFunction<Long, Integer, ElementSet> set) {
    return new FilterType(
        name,
        summary,
        hazard,
        (settings, layout) ->
            new LengthSearch(
                settings, layout, scheme, set.apply(settings.bits(), settings.capacity())));
  }
}
