package io.bloomgate.lab.bench.classify;

/** The mean of ratios. */
final class GeometricMean {
  private double logarithms;
  private int count;

  /** Counts a ratio, and returns it. */
  double add(double ratio) {
    logarithms += Math.log(ratio);
    count++;
    return ratio;
  }

  double value() {
    return Math.exp(logarithms / count);
  }
}
