package io.bloomgate.filters.internal.gate.planner;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds, again and again, the two clusters that are cheapest to join. Each cluster remembers its
 * best partner, and a dear cost is worked out only for the few that a cheap bound ranks first.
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
  private final boolean[] alive;
  private final int tried;
  private final int[] shortlist;
  private int size;

  /** Starts from these clusters, each of which tries so many partners at a time. */
  Agglomeration(List<T> clusters, Costs<T> costs, int tried) {
    this.tried = tried;
    shortlist = new int[tried];
    alive = new boolean[clusters.size()];
    Arrays.fill(alive, true);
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
    alive[pair.second] = false;
    partners[pair.second] = NONE;
    size--;
    for (int column = 0; column < kept; column++) {
      known[kept][column] = alive[column] ? bound(kept, column) : 0;
    }
    for (int row = pair.second + 1; row < partners.length; row++) {
      if (!alive[row]) {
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
    int count = 0;
    for (int column = 0; column < row; column++) {
      float cost = Math.abs(known[row][column]);
      if (alive[column] && (count < tried || cost < Math.abs(known[row][shortlist[tried - 1]]))) {
        int at = count < tried ? count++ : tried - 1;
        for (; at > 0 && cost < Math.abs(known[row][shortlist[at - 1]]); at--) {
          shortlist[at] = shortlist[at - 1];
        }
        shortlist[at] = column;
      }
    }
    int best = NONE;
    for (int i = 0; i < count; i++) {
      float limit = best == NONE ? Float.POSITIVE_INFINITY : Math.abs(known[row][best]);
      best = isCheaper(row, shortlist[i], limit) ? shortlist[i] : best;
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
