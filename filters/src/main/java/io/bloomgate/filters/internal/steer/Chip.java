package io.bloomgate.filters.internal.steer;

import java.util.List;

/** What a forest asks of the chip, beyond writing its image. */
interface Chip {
  /** For a forest that is only being planned. */
  Chip NONE = new Chip() {};

  default void write(Row row, int bank) {}

  /** Copies rows to a bank, has the image lead there, and only then erases the old copies. */
  default void move(List<Row> rows, int bank, Runnable relink) {
    relink.run();
  }

  /** The last link to some word is gone, and the word may be written over. */
  default void unlinked() {}

  default void alwaysSearched(int bank, boolean always) {}
}
