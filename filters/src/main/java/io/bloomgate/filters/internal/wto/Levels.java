package io.bloomgate.filters.internal.wto;

import static io.bloomgate.filters.lookup.PrefixTable.NONE;

import io.bloomgate.filters.internal.bloom.FilteredBuckets;
import io.bloomgate.filters.internal.bloom.KeyFilter;
import io.bloomgate.filters.internal.prefix.Cost;
import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.lookup.Footprint;
import io.bloomgate.filters.lookup.LookupSettings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;

/** A filter and a hash table for each prefix length in use, searched from the longest. */
final class Levels {
  private record Level(int length, long highMask, long lowMask, FilteredBuckets prefixes) {}

  private final LookupSettings settings;
  private final KeyFilter.Maker maker;
  private volatile Level[] longestFirst = {};

  Levels(LookupSettings settings, KeyFilter.Maker maker) {
    this.settings = settings;
    this.maker = maker;
  }

  /** The longest stored prefix's value, and the cost. */
  long search(long high, long low) {
    long result = 0;
    for (Level level : longestFirst) {
      result += level.prefixes.search(high & level.highMask, low & level.lowMask, level.length);
      if (Cost.isPositive(result)) {
        break;
      }
    }
    return result;
  }

  /** Tells which of the values stored for an address to take. */
  interface Choice {
    boolean takes(int value);
  }

  /** The chosen value of the longest prefix of an address within a span of lengths, or none. */
  int longest(long high, long low, int shortest, int longest, Choice choice) {
    for (Level level : longestFirst) {
      if (level.length <= longest && level.length >= shortest) {
        int value = level.prefixes.get(high & level.highMask, low & level.lowMask, level.length);
        if (choice.takes(value)) {
          return value;
        }
      }
    }
    return NONE;
  }

  int get(long high, long low, int length) {
    Level level = find(length);
    return level == null ? NONE : level.prefixes.get(high, low, length);
  }

  int put(long high, long low, int length, int value) {
    Level level = find(length);
    return (level == null ? open(length, 0) : level).prefixes.put(high, low, length, value);
  }

  int remove(long high, long low, int length) {
    Level level = find(length);
    if (level == null) {
      return NONE;
    }
    int old = level.prefixes.remove(high, low, length);
    if (level.prefixes.size() == 0) {
      longestFirst =
          Arrays.stream(longestFirst).filter(kept -> kept.length != length).toArray(Level[]::new);
    }
    return old;
  }

  private Level find(int length) {
    for (Level level : longestFirst) {
      if (level.length == length) {
        return level;
      }
    }
    return null;
  }

  private Level open(int length, int expectedSize) {
    Level level =
        new Level(
            length,
            Prefixes.high(-1L, length),
            Prefixes.low(-1L, length),
            new FilteredBuckets(settings, expectedSize, maker));
    longestFirst =
        Stream.concat(Arrays.stream(longestFirst), Stream.of(level))
            .sorted(Comparator.comparingInt(Level::length).reversed())
            .toArray(Level[]::new);
    return level;
  }

  /** New levels, sized for the entries whose values are chosen, and holding only those. */
  Levels keeping(Choice choice) {
    Levels kept = new Levels(settings, maker);
    for (Level level : longestFirst) {
      level.prefixes.forEach(
          (high, low, length, value) -> {
            if (choice.takes(value)) {
              Level target = kept.find(length);
              if (target == null) {
                target = kept.open(length, level.prefixes.size());
              }
              target.prefixes.put(high, low, length, value);
            }
          });
    }
    return kept;
  }

  void compact() {
    for (Level level : longestFirst) {
      level.prefixes.compact();
    }
  }

  Footprint footprint() {
    return Arrays.stream(longestFirst)
        .map(level -> level.prefixes.footprint())
        .reduce(new Footprint(settings.addressBits() + 1L, 0, 0), Footprint::plus);
  }
}
