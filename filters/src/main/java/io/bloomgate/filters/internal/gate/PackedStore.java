package io.bloomgate.filters.internal.gate;

import io.bloomgate.filters.internal.gate.PackedImage.Geometry;
import java.util.Arrays;

/** Keeps the sorted hashes of a small table, and packs a new {@link PackedImage} at each change. */
final class PackedStore implements Store {
  private final long budget;
  private int[] sorted;
  private int count;
  private int different;
  private Program packedFor;
  private Image image;

  PackedStore(long budget, int rules) {
    this.budget = budget;
    this.sorted = new int[rules];
  }

  @Override
  public boolean add(long anchorHash, long hash, int hashes) {
    int shortHash = PackedImage.shortHash(hash);
    int at = Arrays.binarySearch(sorted, 0, count, shortHash);
    if (at < 0) {
      at = -at - 1;
      different++;
      image = null;
    }
    if (count == sorted.length) {
      sorted = Arrays.copyOf(sorted, count + count / 16 + 4);
    }
    System.arraycopy(sorted, at, sorted, at + 1, count++ - at);
    sorted[at] = shortHash;
    return false;
  }

  @Override
  public void remove(long anchorHash, long hash, int hashes) {
    int shortHash = PackedImage.shortHash(hash);
    int at = Arrays.binarySearch(sorted, 0, count, shortHash);
    System.arraycopy(sorted, at + 1, sorted, at, --count - at);
    if (Arrays.binarySearch(sorted, 0, count, shortHash) < 0) {
      different--;
      image = null;
    }
  }

  @Override
  public Image image(Plan plan, Program program) {
    if (image == null || packedFor != program) {
      Geometry geometry = geometry(plan);
      packedFor = program;
      image =
          geometry.buckets() == 0 ? Image.OPEN : new PackedImage(program, geometry, sorted, count);
    }
    return image;
  }

  private Geometry geometry(Plan plan) {
    return Geometry.fitting(different, budget - plan.bits());
  }

  @Override
  public double roughChance(Plan plan) {
    return chance(plan);
  }

  @Override
  public double chance(Plan plan) {
    Geometry geometry = geometry(plan);
    return geometry.buckets() == 0
        ? 1
        : 1 - StrictMath.pow(1 - geometry.chance(), plan.live().size());
  }

  /** The share of the list's bits that are needed to hold its hashes at 16 bits each. */
  @Override
  public double fill() {
    return Math.min(1, 16.0 * different / Math.max(1, Math.min(budget, PackedImage.MOST_BITS)));
  }

  @Override
  public long shadowBytes() {
    return (long) sorted.length * Integer.BYTES;
  }
}
