package io.bloomgate.lab.replay;

import io.bloomgate.rules.Keys;
import java.io.IOException;
import java.util.Optional;

/** A run of packets that the table has seen, on its way to the filters. It is used again. */
final class Batch {
  private static final int PACKETS = 2_048;

  final long[][] keys = new long[PACKETS][Keys.WORDS];

  /** What each miss did to the table; null for a hit. */
  final Tcam.Change[] changes = new Tcam.Change[PACKETS];

  int size;

  /** Takes the next packets, through the table if one is given. Tells whether more may follow. */
  boolean fill(Traffic traffic, Optional<Tcam> table) throws IOException {
    int count = 0;
    while (count < PACKETS && traffic.next(keys[count])) {
      long[] key = keys[count];
      changes[count] = table.map(tcam -> tcam.hits(key) ? null : tcam.missed(key)).orElse(null);
      count++;
    }
    size = count;
    return count == PACKETS;
  }
}
