package io.bloomgate.agent.table;

import io.bloomgate.agent.openflow.request.Encoded;
import io.bloomgate.rules.Instructions;
import java.util.Arrays;

/** Compiles instructions, and shares recent results, since a table has few distinct ones. */
final class Programs {
  /** A prime, as the hash of similar bytes is poor in its low bits. */
  private static final int SLOTS = 1021;

  /** What is kept here is outside the {@link MemoryBudget}, and outlives its flows. */
  private static final int MAX_KEPT_BYTES = 1024;

  private final Program[] recent = new Program[SLOTS];
  private final Groups groups;
  private final Meters meters;

  Programs(Groups groups, Meters meters) {
    this.groups = groups;
    this.meters = meters;
  }

  Program compile(Encoded<Instructions> source) {
    if (source.bytes().length > MAX_KEPT_BYTES) {
      return compileAfresh(source);
    }
    int slot = Math.floorMod(Arrays.hashCode(source.bytes()), SLOTS);
    if (recent[slot] == null || !Arrays.equals(recent[slot].source().bytes(), source.bytes())) {
      recent[slot] = compileAfresh(source);
    }
    return recent[slot];
  }

  private Program compileAfresh(Encoded<Instructions> source) {
    Instructions instructions = source.value();
    int meterId = instructions.meterId();
    Meter meter = meterId == Instructions.NO_METER ? null : meters.require(meterId);
    Step[] apply = groups.compiler().asList(instructions.apply());
    Step[] write = groups.compiler().asSet(instructions.write(), false);
    return new Program(source, meter, apply, write);
  }

  /** For when a group or a meter has gone that a program may hold. */
  void forget() {
    Arrays.fill(recent, null);
  }
}
