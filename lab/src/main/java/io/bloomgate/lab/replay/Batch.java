package io.bloomgate.lab.replay;

import io.bloomgate.rules.Keys;
import java.io.IOException;

/** A run of packets that the table has seen, on its way to the filters. It is used again. */
final class Batch {
  private static final int PACKETS = 2_048;

  final long[][] keys = new long[PACKETS][Keys.WORDS];

  /** What each miss did to the table; null for a hit. */
  final Tcam.Change[] changes = new Tcam.Change[PACKETS];

  int size;

  /** Runs the next packets through the table, and tells whether more may follow. */
  boolean fill(Traffic traffic, Tcam tcam) throws IOException {
    int count = 0;
    while (count < PACKETS && traffic.next(keys[count])) {
      changes[count] = tcam.hits(keys[count]) ? null : tcam.missed(keys[count]);
      count++;
    }
    size = count;
    return count == PACKETS;
  }
}
