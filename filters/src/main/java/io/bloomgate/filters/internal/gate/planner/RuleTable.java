package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import java.util.HashMap;
import java.util.Map;

/**
 * The rules that a filter holds, each with one byte of its own, at about seven bytes a rule.
 *
 * <p>An open-addressed table. Each slot keeps its distance from its rule's home, so that searching
 * and closing gaps seldom touch a rule, which would be a cache miss.
 */
public final class RuleTable {
  public static final int ABSENT = -1;

  private static final double MOST_LOAD = 0.85;
  private static final int LEAST_SLOTS = 8;
  private static final int FAR = 0xff;
  private static final int BYTES_PER_SLOT = 6;
  private static final int BYTES_PER_REPEAT = 48;

  private final int expectedSlots;
  private final Map<Pattern, Integer> repeats = new HashMap<>();
  private Pattern[] rules = new Pattern[LEAST_SLOTS];

  /** One more than each rule's distance from home, up to {@link #FAR}; 0 for an empty slot. */
  private byte[] steps = new byte[LEAST_SLOTS];

  private byte[] tags = new byte[LEAST_SLOTS];
  private int size;

  public RuleTable(int capacity) {
    expectedSlots = (int) Math.min(Integer.MAX_VALUE, capacity / MOST_LOAD + 2);
  }

  /** The number of different rules. */
  public int size() {
    return size;
  }

  /** Slots are numbered from 0 to below this. Their order is as good as random. */
  public int slots() {
    return rules.length;
  }

  /** The rule in a slot, or null. */
  public Pattern rule(int slot) {
    return rules[slot];
  }

  int tag(int slot) {
    return tags[slot] & 0xff;
  }

  public void setTag(int slot, int tag) {
    tags[slot] = (byte) tag;
  }

  public long bytes() {
    return (long) rules.length * BYTES_PER_SLOT + (long) repeats.size() * BYTES_PER_REPEAT;
  }

  /** Adds a rule, and returns its slot, or {@link #ABSENT} if it only repeats one that is held. */
  public int add(Pattern rule) {
    if (size + 1 > rules.length * MOST_LOAD) {
      long roomier = rules.length * 9L / 8 + 1;
      resize(rules.length < expectedSlots ? Math.min(2L * rules.length, expectedSlots) : roomier);
    }
    int home = home(rule);
    if (find(rule, home) != ABSENT) {
      repeats.merge(rule, 1, Integer::sum);
      return ABSENT;
    }
    size++;
    return place(rule, home);
  }

  /**
   * Removes a rule, and returns its tag, or {@link #ABSENT} if a repeat of it is still held.
   *
   * @throws IllegalArgumentException if it is not held
   */
  public int remove(Pattern rule) {
    if (!repeats.isEmpty() && repeats.containsKey(rule)) {
      repeats.compute(rule, (same, count) -> count == 1 ? null : count - 1);
      return ABSENT;
    }
    int slot = find(rule, home(rule));
    if (slot == ABSENT) {
      throw new IllegalArgumentException("the filter does not hold " + rule);
    }
    int tag = tag(slot);
    closeGap(slot);
    size--;
    if (size * 8L < rules.length && rules.length > 4 * LEAST_SLOTS) {
      resize(rules.length / 4);
    }
    return tag;
  }

  private int home(Pattern rule) {
    return Hashing.reduce(rule.fingerprint(), rules.length);
  }

  private int find(Pattern rule, int home) {
    int step = 1;
    for (int slot = home; steps[slot] != 0; slot = after(slot)) {
      if (steps[slot] == (byte) Math.min(step++, FAR) && rule.equals(rules[slot])) {
        return slot;
      }
    }
    return ABSENT;
  }

  private int place(Pattern rule, int home) {
    int slot = home;
    int step = 1;
    for (; steps[slot] != 0; slot = after(slot)) {
      step++;
    }
    rules[slot] = rule;
    steps[slot] = (byte) Math.min(step, FAR);
    return slot;
  }

  private void closeGap(int emptied) {
    int gap = emptied;
    int behind = 1;
    for (int slot = after(gap); steps[slot] != 0; slot = after(slot), behind++) {
      int step = steps[slot] & 0xff;
      if (step == FAR) {
        step = Math.floorMod(slot - home(rules[slot]), rules.length) + 1;
      }
      if (step > behind) {
        rules[gap] = rules[slot];
        tags[gap] = tags[slot];
        steps[gap] = (byte) Math.min(step - behind, FAR);
        gap = slot;
        behind = 0;
      }
    }
    rules[gap] = null;
    steps[gap] = 0;
  }

  private int after(int slot) {
    return slot + 1 == rules.length ? 0 : slot + 1;
  }

  private void resize(long slots) {
    Pattern[] oldRules = rules;
    byte[] oldTags = tags;
    rules = new Pattern[Math.toIntExact(slots)];
    steps = new byte[rules.length];
    tags = new byte[rules.length];
    for (int i = 0; i < oldRules.length; i++) {
      if (oldRules[i] != null) {
        tags[place(oldRules[i], home(oldRules[i]))] = oldTags[i];
      }
    }
  }
}
