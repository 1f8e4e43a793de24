package io.bloomgate.tables;

import static io.bloomgate.filters.internal.Hashing.combine;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Port;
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

  /** The first number of each is OpenFlow's action type. */
  private static long of(Action action) {
    return switch (action) {
      case Action.Output a ->
          combine(combine(0, a.port()), a.port() == Port.CONTROLLER ? a.maxLength() : 0);
      case Action.CopyTtlOut a -> 11;
      case Action.CopyTtlIn a -> 12;
      case Action.SetMplsTtl a -> combine(15, a.ttl());
      case Action.DecMplsTtl a -> 16;
      case Action.PushVlan a -> combine(17, a.etherType());
      case Action.PopVlan a -> 18;
      case Action.PushMpls a -> combine(19, a.etherType());
      case Action.PopMpls a -> combine(20, a.etherType());
      case Action.SetQueue a -> combine(21, a.queueId());
      case Action.Group a -> combine(22, a.groupId());
      case Action.SetIpTtl a -> combine(23, a.ttl());
      case Action.DecIpTtl a -> 24;
      case Action.SetField a ->
          combine(combine(combine(25, a.field().oxmNumber()), a.high()), a.low());
      case Action.PushPbb a -> combine(26, a.etherType());
      case Action.PopPbb a -> 27;
      case Action.Forward a -> -1;
    };
  }
}
