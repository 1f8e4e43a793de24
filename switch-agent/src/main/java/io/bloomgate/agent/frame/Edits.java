package io.bloomgate.agent.frame;

import io.bloomgate.rules.Action;

/**
 * Carries out the actions that change a frame. An edit of a header that the frame lacks does
 * nothing. Checksums are updated rather than recomputed, so a damaged packet stays damaged.
 */
public final class Edits {
  /** What became of the frame. */
  public enum Outcome {
    DONE,
    /** A TTL of 0 or 1 was to be lowered. The frame is unchanged and must go no further. */
    INVALID_TTL,
    /** A push would pass {@link Frame#MAX_LENGTH}. The frame is unchanged and must be dropped. */
    TOO_LONG
  }

  private Edits() {}

  /** Applies any action but output, group, set-queue and forward. Allocates nothing. */
  public static Outcome apply(Frame frame, Action action) {
    // A pattern switch would search its cases in a library call, for every packet.
    if (action instanceof Action.SetField set) {
      FieldEdits.set(frame, set.field(), set.high(), set.low());
    } else if (action instanceof Action.DecIpTtl) {
      return TtlEdits.decrementIp(frame) ? Outcome.DONE : Outcome.INVALID_TTL;
    } else if (action instanceof Action.PushVlan push) {
      return pushed(TagEdits.pushVlan(frame, push.etherType()));
    } else if (action instanceof Action.PopVlan) {
      TagEdits.popVlan(frame);
    } else if (action instanceof Action.PushMpls push) {
      return pushed(TagEdits.pushMpls(frame, push.etherType()));
    } else if (action instanceof Action.PopMpls pop) {
      TagEdits.popMpls(frame, pop.etherType());
    } else if (action instanceof Action.PushPbb push) {
      return pushed(TagEdits.pushPbb(frame, push.etherType()));
    } else if (action instanceof Action.PopPbb) {
      TagEdits.popPbb(frame);
    } else if (action instanceof Action.DecMplsTtl) {
      return TtlEdits.decrementMpls(frame) ? Outcome.DONE : Outcome.INVALID_TTL;
    } else if (action instanceof Action.SetMplsTtl set) {
      TtlEdits.setMpls(frame, set.ttl());
    } else if (action instanceof Action.SetIpTtl set) {
      TtlEdits.setIp(frame, set.ttl());
    } else if (action instanceof Action.CopyTtlOut) {
      TtlEdits.copyOut(frame);
    } else if (action instanceof Action.CopyTtlIn) {
      TtlEdits.copyIn(frame);
    } else {
      throw new IllegalArgumentException(action + " does not edit a frame");
    }
    return Outcome.DONE;
  }

  /** Puts back the outer VLAN tag that the kernel took out of a received frame. */
  public static Outcome restoreVlan(Frame frame, int etherType, int control) {
    return pushed(TagEdits.insertVlan(frame, etherType, control));
  }

  private static Outcome pushed(boolean fitted) {
    return fitted ? Outcome.DONE : Outcome.TOO_LONG;
  }
}
