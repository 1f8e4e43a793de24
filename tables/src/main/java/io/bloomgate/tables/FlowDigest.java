package io.bloomgate.tables;

import static io.bloomgate.filters.internal.Hashing.combine;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.openflow.ActionCodec;
import java.util.List;

/** A hash of a flow that switch and controller compute alike. A table's digest is their sum. */
final class FlowDigest {
  private FlowDigest() {}

  static long of(Flow flow) {
    Instructions instructions = flow.instructions();
    long hash = combine(flow.match().pattern().fingerprint(), flow.priority());
    hash = combine(hash, flow.cookie());
    hash = combine(hash, instructions.meterId());
    hash = combine(hash, of(instructions.apply()));
    hash = combine(hash, instructions.clear() ? 1 : 0);
    hash = combine(hash, of(instructions.write()));
    hash = combine(combine(hash, instructions.metadata()), instructions.metadataMask());
    return combine(hash, instructions.gotoTable());
  }

  private static long of(List<Action> actions) {
    long hash = 0;
    for (Action action : actions) {
      hash = combine(hash, of(action));
    }
    return hash;
  }

  /** Released switches compute this too, so its values must never change. */
  private static long of(Action action) {
    if (action instanceof Action.Forward) {
      return -1;
    }
    ActionCodec.Head head = ActionCodec.headOf(action);
    long hash = head.argumentBytes() == 0 ? head.type() : combine(head.type(), head.argument());
    return switch (action) {
      case Action.Output a -> combine(hash, a.port() == Port.CONTROLLER ? a.maxLength() : 0);
      case Action.SetField a -> combine(combine(hash, a.high()), a.low());
      default -> hash;
    };
  }
}
