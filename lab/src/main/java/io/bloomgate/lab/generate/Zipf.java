package io.bloomgate.lab.generate;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Draws indexes by Zipf's law. Which are popular is itself drawn, so order means nothing. */
public final class Zipf {
  private final Weighted draws;

  /** The i-th most popular of {@code count} has weight 1 / i^exponent; 0 makes all equal. */
  public Zipf(int count, double exponent, RandomGenerator random) {
    double[] weights = new double[count];
    Arrays.setAll(weights, i -> StrictMath.pow(i + 1, -exponent));
    for (int i = count - 1; i > 0; i--) {
      int other = random.nextInt(i + 1);
      double weight = weights[i];
      weights[i] = weights[other];
      weights[other] = weight;
    }
    draws = new Weighted(weights);
  }

  public int next(RandomGenerator random) {
    return draws.next(random);
  }
}
