package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.SampleRules;
import io.bloomgate.filters.SampleRules.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A seeded table whose size, shapes and tree all change as it runs, with a list as its reference.
 */
final class Churn {
  private static final List<Shape> SHAPES = List.of(Shape.values());
  private static final int[] BANK_ROWS = {1, 4, 8, 32, 32};
  private static final int[] BITS_PER_RULE = {0, 3, 16, 16, 16, 256};

  /** Each has a priority of its own, so a priority names the winner. */
  record Rule(Pattern pattern, int priority) {}

  final SteerFilter filter;
  final SplittableRandom random;

  /** The rules that are held, and that no update under way is adding or removing. */
  final List<Rule> live = new ArrayList<>();

  private final SampleRules rules;
  private final int capacity;
  private final Shape[] shapes = new Shape[3];
  private int target;
  private int made;

  Churn(int capacity, long seed) {
    this(capacity, BANK_ROWS[(int) (seed % 5)], BITS_PER_RULE[(int) (seed % 6)], seed);
  }

  Churn(int capacity, int bankRows, int bitsPerRule, long seed) {
    this.capacity = capacity;
    random = new SplittableRandom(seed);
    rules = new SampleRules(~seed);
    var settings = new FilterSettings("steer", (long) capacity * bitsPerRule, capacity, seed);
    filter = new SteerFilter(settings, SampleRules.LAYOUT, bankRows);
    changeCourse();
  }

  private void changeCourse() {
    target = random.nextInt(3) > 0 ? capacity - 1 : random.nextInt(capacity);
    for (int i = 0; i < shapes.length; i++) {
      shapes[i] = SHAPES.get(random.nextInt(SHAPES.size()));
    }
  }

  void change() {
    if (random.nextInt(3 * capacity) == 0) {
      changeCourse();
    }
    if (random.nextInt(6 * capacity) == 0) {
      List<Integer> preorder = new ArrayList<>();
      int leaves = random.nextInt(Math.min(filter.mostTreeLeaves(), 40) + 1);
      if (leaves > 0) {
        grow(preorder, leaves, SampleRules.IPV4.offset());
      }
      filter.useTree(new BankTree(preorder));
    } else if (live.size() < target / 2 && random.nextInt(capacity) == 0) {
      List<Rule> load = new ArrayList<>();
      while (load.size() < target / 2) {
        load.add(next());
      }
      filter.addAll(
          load.stream().map(Rule::pattern).toList(),
          load.stream().mapToInt(Rule::priority).toArray());
      live.addAll(load);
    } else if (live.size() <= target) {
      Rule rule = next();
      filter.add(rule.pattern, rule.priority);
      live.add(rule);
    } else {
      Rule rule = live.remove(random.nextInt(live.size()));
      filter.remove(rule.pattern, rule.priority);
    }
  }

  private static void grow(List<Integer> preorder, int leaves, int position) {
    preorder.add(leaves == 1 ? BankTree.LEAF : position);
    if (leaves > 1) {
      grow(preorder, leaves / 2, position + 1);
      grow(preorder, leaves - leaves / 2, position + 1);
    }
  }

  Rule next() {
    int draw = random.nextInt(100);
    Pattern pattern = rules.next(shapes[draw < 85 ? 0 : draw < 98 ? 1 : 2]);
    // An odd factor scatters the priorities, and repeats none.
    return new Rule(pattern, ++made * 0x9e3779b1);
  }

  long[] keyIn(Rule rule) {
    return rules.keyIn(rule.pattern);
  }

  long[] anyKey() {
    return keyIn(live.get(random.nextInt(live.size())));
  }

  /** By a search of every rule. */
  int winner(long[] key) {
    int best = Integer.MIN_VALUE;
    for (Rule rule : live) {
      best = rule.priority > best && rule.pattern.matches(key) ? rule.priority : best;
    }
    return best;
  }
}
