package io.bloomgate.filters.internal.gate.store;

import io.bloomgate.filters.internal.gate.image.GateImage;
import io.bloomgate.filters.internal.gate.image.Program;
import io.bloomgate.filters.internal.gate.planner.Plan;

/** The writer's side of the memory that holds the rules' hashes. Deletes are exact. */
public interface HashStore {
  /**
   * Adds a key, which may be there already.
   *
   * @return whether it landed where the memory is too crowded to filter
   */
  boolean add(long anchorHash, long hash, int hashes);

  void remove(long anchorHash, long hash, int hashes);

  /** What probes should read from now on; the same as before if that still serves. */
  GateImage image(Plan plan, Program program);

  /** The share of keys that pass by chance, quickly and as if the memory were evenly filled. */
  double roughChance(Plan plan);

  /** The share of keys that pass by chance. */
  double chance(Plan plan);

  double fill();

  /** The memory as probes read it. Not to be changed. */
  long[] memory();

  long shadowBytes();
}
