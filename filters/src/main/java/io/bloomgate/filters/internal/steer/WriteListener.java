package io.bloomgate.filters.internal.steer;

import io.bloomgate.filters.Pattern;

/**
 * Hears the writes that take a chip through each update, in order. After any number of them, a
 * lookup finds every rule that is not itself being added or removed. So a chip may let lookups in
 * between any two, provided that each lookup sees a write either at all its stages or at none.
 */
public interface WriteListener {
  /**
   * A word of the image.
   *
   * @param memory its memory's name, as in the image; a memory grows to hold the address
   * @param word its bits, the least significant first
   */
  void wordWritten(String memory, int address, long[] word);

  /** A row of the TCAM, counted from row 0 of bank 0. */
  void rowWritten(int row, Pattern pattern, int priority);

  void rowErased(int row);
}
