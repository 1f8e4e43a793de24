package io.bloomgate.agent.table;

import io.bloomgate.agent.openflow.Encoded;
import io.bloomgate.rules.Instructions;
import java.util.Arrays;

/** Compiles instructions, and shares recent results, since a table has few distinct ones. */
final class Programs {
  /** A prime, as the hash of similar bytes is poor in its low bits. */
  private static final int SLOTS = 1021;

  private final Program[] recent = new Program[SLOTS];
  private final Groups groups;
  private final Meters meters;

  Programs(Groups groups, Meters meters) {
    this.groups = groups;
    this.meters = meters;
  }

  Program compile(Encoded<Instructions> source) {
    int slot = Math.floorMod(Arrays.hashCode(source.bytes()), SLOTS);
    if (recent[slot] == null || !Arrays.equals(recent[slot].source().bytes(), source.bytes())) {
      Instructions instructions = source.value();
      int meterId = instructions.meterId();
      Meter meter = meterId == Instructions.NO_METER ? null : meters.require(meterId);
      Step[] apply = groups.compiler().asList(instructions.apply());
      Step[] write = groups.compiler().asSet(instructions.write(), false);
      recent[slot] = new Program(source, meter, apply, write);
    }
    return recent[slot];
  }

  /** For when a group or a meter has gone that a program may hold. */
  void forget() {
    Arrays.fill(recent, null);
  }
}
