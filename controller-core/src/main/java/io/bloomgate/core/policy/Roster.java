package io.bloomgate.core.policy;

import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A policy's rules in order, those of two kinds apart, and what they look at. Immutable.
 *
 * @param all as they are written, from the highest priority down
 * @param resolution those that name ARP or neighbour discovery
 * @param pinned the pinned ones among the rest
 * @param looking for each field, how many of the rest look at it
 * @param namingSwitches how many hold at one switch alone
 * @param listSizes the rules of each list that has any
 */
record Roster(
    List<Ranked> all,
    List<Ranked> resolution,
    List<Ranked> pinned,
    Map<Field, Integer> looking,
    int namingSwitches,
    Map<String, Integer> listSizes) {
  static final Roster EMPTY = new Roster(List.of(), List.of(), List.of(), Map.of(), 0, Map.of());
  private static final Field[] FIELDS = Field.values();

  Roster edited(List<Ranked> removed, List<Ranked> added) {
    Map<Field, Integer> fields = new EnumMap<>(Field.class);
    fields.putAll(looking);
    count(removed, -1, fields);
    count(added, 1, fields);
    Map<String, Integer> sizes = new HashMap<>(listSizes);
    removed.forEach(
        rule -> sizes.computeIfPresent(rule.written().list(), (list, n) -> n == 1 ? null : n - 1));
    added.forEach(rule -> sizes.merge(rule.written().list(), 1, Integer::sum));
    return new Roster(
        merged(all, removed, added, rule -> true),
        merged(resolution, removed, added, rule -> rule.decidesResolution() && !rule.isExcluded()),
        merged(pinned, removed, added, rule -> isOrdinary(rule) && rule.rule().pinned()),
        fields,
        namingSwitches + namingSwitches(added) - namingSwitches(removed),
        sizes);
  }

  private static boolean isOrdinary(Ranked rule) {
    return !rule.decidesResolution() && !rule.isExcluded();
  }

  private static int namingSwitches(List<Ranked> rules) {
    return (int) rules.stream().filter(rule -> rule.rule().switchId().isPresent()).count();
  }

  private static void count(List<Ranked> rules, int step, Map<Field, Integer> looking) {
    Map<Mask, Integer> masks = new HashMap<>();
    for (Ranked rule : rules) {
      if (isOrdinary(rule)) {
        long[] bits = Keys.empty();
        OverlapTree.noteBits(rule.rule(), bits);
        masks.merge(Mask.of(bits), step, Integer::sum);
      }
    }
    masks.forEach(
        (mask, more) -> {
          long[] bits = mask.toArray(Keys.WORDS);
          for (Field field : FIELDS) {
            looking.merge(field, field.get(bits) == 0 ? 0 : more, Integer::sum);
          }
        });
  }

  /** Copies the runs between the changes whole, so a small edit compares few rules. */
  private static List<Ranked> merged(
      List<Ranked> held, List<Ranked> removed, List<Ranked> added, Predicate<Ranked> kind) {
    List<Ranked> kept = spliced(held, removed.stream().filter(kind), false);
    return spliced(kept, added.stream().filter(kind), true);
  }

  private static List<Ranked> spliced(List<Ranked> held, Stream<Ranked> changed, boolean adding) {
    List<Ranked> changes = changed.sorted(Ranked.AS_WRITTEN).toList();
    if (changes.isEmpty()) {
      return held;
    }
    List<Ranked> next = new ArrayList<>(held.size() + (adding ? changes.size() : 0));
    int copied = 0;
    for (Ranked rule : changes) {
      int found = Collections.binarySearch(held, rule, Ranked.AS_WRITTEN);
      int place = adding ? -found - 1 : found;
      next.addAll(held.subList(copied, place));
      copied = adding ? place : place + 1;
      if (adding) {
        next.add(rule);
      }
    }
    next.addAll(held.subList(copied, held.size()));
    return next;
  }
}
