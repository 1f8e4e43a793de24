package io.bloomgate.filters.internal.gate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds, again and again, the two clusters that are cheapest to join. Each cluster remembers its
 * best partner, and a dear cost is worked out only where a cheap bound does not rule the pair out.
 */
final class Agglomeration<T> {
  /** What it costs to join two clusters; never negative. */
  interface Costs<T> {
    /** At most {@link #exact}, and quick. */
    double bound(T a, T b);

    double exact(T a, T b);
  }

  /** Two clusters by their places, and the cost of joining them. */
  record Pair(int first, int second, double cost) {}

  private static final int NONE = -1;

  private final Costs<T> costs;
  private final List<T> clusters;

  /** For each cluster, against each one before it: a bound, or an exact cost with its sign set. */
  private final float[][] known;

  private final int[] partners;
  private int size;

  Agglomeration(List<T> clusters, Costs<T> costs) {
    this.costs = costs;
    this.clusters = new ArrayList<>(clusters);
    size = clusters.size();
    known = new float[size][];
    partners = new int[size];
    for (int row = 0; row < size; row++) {
      known[row] = new float[row];
      for (int column = 0; column < row; column++) {
        known[row][column] = bound(row, column);
      }
    }
    Arrays.setAll(partners, this::bestPartner);
  }

  int size() {
    return size;
  }

  T get(int place) {
    return clusters.get(place);
  }

  List<T> clusters() {
    return clusters.stream().filter(cluster -> cluster != null).toList();
  }

  /** The cheapest pair, or null if no two can be joined. */
  Pair cheapest() {
    int best = NONE;
    for (int row = 0; row < partners.length; row++) {
      if (partners[row] != NONE && (best == NONE || costOfRow(row) < costOfRow(best))) {
        best = row;
      }
    }
    return best == NONE ? null : new Pair(best, partners[best], costOfRow(best));
  }

  void join(Pair pair, T joined) {
    int kept = pair.first;
    clusters.set(kept, joined);
    clusters.set(pair.second, null);
    partners[pair.second] = NONE;
    size--;
    for (int column = 0; column < kept; column++) {
      known[kept][column] = clusters.get(column) == null ? 0 : bound(kept, column);
    }
    for (int row = pair.second + 1; row < partners.length; row++) {
      if (clusters.get(row) == null) {
        continue;
      }
      if (row > kept) {
        known[row][kept] = bound(row, kept);
      }
      if (partners[row] == kept || partners[row] == pair.second || partners[row] == NONE) {
        partners[row] = bestPartner(row);
      } else if (row > kept && isCheaper(row, kept, costOfRow(row))) {
        partners[row] = kept;
      }
    }
  }

  private float bound(int row, int column) {
    return (float) Math.max(0, costs.bound(clusters.get(row), clusters.get(column)));
  }

  private float costOfRow(int row) {
    return Math.abs(known[row][partners[row]]);
  }

  private int bestPartner(int row) {
    int best = NONE;
    for (int column = 0; column < row; column++) {
      if (clusters.get(column) != null
          && (best == NONE || Math.abs(known[row][column]) < Math.abs(known[row][best]))) {
        best = column;
      }
    }
    if (best == NONE || !isCheaper(row, best, Float.POSITIVE_INFINITY)) {
      return NONE;
    }
    for (int column = 0; column < row; column++) {
      if (clusters.get(column) != null && isCheaper(row, column, Math.abs(known[row][best]))) {
        best = column;
      }
    }
    return best;
  }

  private boolean isCheaper(int row, int column, float limit) {
    float cost = known[row][column];
    if (Float.floatToRawIntBits(cost) >= 0 && cost < limit) {
      cost = -(float) Math.max(0, costs.exact(clusters.get(row), clusters.get(column)));
      known[row][column] = cost;
    }
    return Math.abs(cost) < limit;
  }
}
