package io.bloomgate.lab.generate;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Draws indexes in proportion to weights, in constant time (Walker's alias method). */
public final class Weighted {
  private final double[] keep;
  private final int[] alias;

  public Weighted(double... weights) {
    int count = weights.length;
    double scale = count / Arrays.stream(weights).sum();
    keep = Arrays.stream(weights).map(weight -> weight * scale).toArray();
    alias = new int[count];
    // Light columns stack up from the front of one array, and heavy ones from its back.
    int[] stacks = new int[count];
    int light = 0;
    int heavy = count;
    for (int i = 0; i < count; i++) {
      alias[i] = i;
      stacks[keep[i] < 1 ? light++ : --heavy] = i;
    }
    while (light > 0 && heavy < count) {
      int taker = stacks[--light];
      int giver = stacks[heavy];
      alias[taker] = giver;
      keep[giver] -= 1 - keep[taker];
      if (keep[giver] < 1) {
        heavy++;
        stacks[light++] = giver;
      }
    }
  }

  public int next(RandomGenerator random) {
    int column = random.nextInt(keep.length);
    return random.nextDouble() < keep[column] ? column : alias[column];
  }
}
