package io.bloomgate.filters.internal.gate.planner;

import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.Hashing;
import io.bloomgate.filters.internal.gate.shape.Lanes.Lane;
import io.bloomgate.filters.internal.gate.shape.Traits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Where misses are likely to fall, judged from the rules alone. A miss is taken to be a packet of a
 * rule like those that are held, so one packet is made up from each sampled rule, and stands for a
 * miss to all the others.
 */
final class NearMisses {
  /** How many of the packets nearest to a rule are remembered. */
  static final int NEAREST = 4;

  private static final int MOST_PACKETS = 2048;

  /** The weight, in packets, of the belief that any prefix length may be where a miss turns off. */
  private static final double SMOOTHING = 0.3;

  private final Vectors vectors;
  private final List<Pattern> sources = new ArrayList<>();

  /** By word, then by packet. */
  private final long[][] packets;

  /** By lane, the packets' bits from the top, sorted as unsigned numbers are. */
  private final long[][] sortedLanes;

  /** The bits in which not all packets agree. */
  private final long[] varying;

  private final int[] distances;
  private int surveyed;
  private int close;

  NearMisses(ShapeHistogram histogram, Vectors vectors, Traits traits, int keyWords) {
    this.vectors = vectors;
    int every = Math.ceilDiv(histogram.sampled, MOST_PACKETS);
    int seen = 0;
    for (ShapeHistogram.Bin bin : histogram.bins) {
      for (Pattern rule : bin.sample) {
        if (seen++ % every == 0) {
          sources.add(rule);
        }
      }
    }
    packets = new long[vectors.length][sources.size()];
    varying = new long[vectors.length];
    distances = new int[sources.size()];
    long[] allTests = traits.compile(-1);
    long[] key = new long[keyWords];
    for (int i = 0; i < sources.size(); i++) {
      Pattern rule = sources.get(i);
      for (int word = 0; word < keyWords; word++) {
        key[word] = rule.value(word) | (Hashing.combine(i, word) & ~rule.mask().word(word));
      }
      long[] packet = vectors.valueOf(key, Traits.of(allTests, key));
      for (int word = 0; word < packet.length; word++) {
        packets[word][i] = packet[word];
        varying[word] |= packet[word] ^ packets[word][0];
      }
    }
    sortedLanes = vectors.lanes.stream().map(this::sorted).toArray(long[][]::new);
  }

  private long[] sorted(Lane lane) {
    long[] values = new long[sources.size()];
    Arrays.setAll(values, i -> lane.leading(packets[lane.word()][i]) ^ Long.MIN_VALUE);
    Arrays.sort(values);
    return values;
  }

  /** How many of a mask's bits tell any two packets apart. */
  int varyingBits(long[] mask) {
    return Vectors.commonBits(mask, varying);
  }

  int packets() {
    return sources.size();
  }

  /**
   * Adds, for each prefix length up to the table's, the share of the packets that agree with a
   * value on that prefix of a lane. The rule's own packet is left out.
   */
  void addShares(int lane, long[] value, double weight, double[] byLength) {
    Lane bits = vectors.lanes.get(lane);
    long[] sorted = sortedLanes[lane];
    long leading = bits.leading(value[bits.word()]);
    int from = 0;
    int to = sorted.length;
    byLength[0] += weight;
    for (int length = 1; length < byLength.length; length++) {
      if (to - from > 1) {
        long bit = Long.MIN_VALUE >>> (length - 1);
        int split = firstAtLeast(sorted, from, to, ((leading & -bit) | bit) ^ Long.MIN_VALUE);
        from = (leading & bit) == 0 ? from : split;
        to = (leading & bit) == 0 ? split : to;
      }
      double unseen = SMOOTHING * (2.0 - (double) length / bits.width());
      byLength[length] += weight * Math.min(1, (Math.max(0, to - from - 1) + unseen) / packets());
    }
  }

  private static int firstAtLeast(long[] sorted, int from, int to, long value) {
    int low = from;
    int high = to;
    if (sorted[low] >= value || sorted[high - 1] < value) {
      return sorted[low] >= value ? low : high;
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** For the packets that come nearest to matching a rule, the bits in which they fail to. */
  List<long[]> nearestConflicts(long[] value, long[] mask) {
    Arrays.fill(distances, 0);
    for (int word = 0; word < mask.length; word++) {
      addDistances(packets[word], value[word], mask[word]);
    }
    long[] nearest = new long[NEAREST];
    Arrays.fill(nearest, Long.MAX_VALUE);
    int farthest = Integer.MAX_VALUE;
    for (int i = 0; i < distances.length; i++) {
      if (distances[i] < farthest && distances[i] > 0) {
        nearest[NEAREST - 1] = (long) distances[i] << Integer.SIZE | i;
        Arrays.sort(nearest);
        farthest = (int) (nearest[NEAREST - 1] >>> Integer.SIZE);
      }
    }
    surveyed++;
    close += (nearest[0] >>> Integer.SIZE) * Byte.SIZE <= varyingBits(mask) ? 1 : 0;
    List<long[]> conflicts = new ArrayList<>();
    for (long near : nearest) {
      if (near != Long.MAX_VALUE) {
        long[] conflict = new long[mask.length];
        Arrays.setAll(conflict, word -> (packets[word][(int) near] ^ value[word]) & mask[word]);
        conflicts.add(conflict);
      }
    }
    return conflicts;
  }

  /** Of the rules asked about, the share that a packet misses by at most one bit in eight. */
  double closeness() {
    return (double) close / Math.max(1, surveyed);
  }

  private void addDistances(long[] words, long value, long mask) {
    for (int i = 0; i < distances.length; i++) {
      distances[i] += Long.bitCount((words[i] ^ value) & mask);
    }
  }
}
