package io.bloomgate.agent;

import io.bloomgate.agent.frame.Edits;
import io.bloomgate.agent.frame.Frame;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.openflow.Oxm;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.testing.SamplePacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Jazzer's way into the packet parser and the edits: four bytes choose edits, and the rest is a
 * frame. Nothing may throw, and nothing past the frame's end may be read or written.
 */
public final class FrameFuzzer {
  private static final int CHOICES = 4;
  private static final int ROOM = 128;
  private static final byte FENCE = 0x45;
  private static final List<Action> EDITS =
      Stream.concat(
              RuleText.parseActions(
                  "push_vlan:0x88a8,pop_vlan,push_mpls:0x8847,pop_mpls:0x0800,pop_mpls:0x86dd,push_pbb:0x88e7,"
                      + "pop_pbb,copy_ttl_in,copy_ttl_out,dec_ttl,dec_mpls_ttl,mod_nw_ttl:9,set_mpls_ttl:9")
                  .stream(),
              Stream.of(Field.values())
                  .filter(field -> field.oxmNumber() > 2 && Oxm.isSettable(field))
                  .map(field -> new Action.SetField(field, 0, 0x8100_0611L & field.bits().ones())))
          .toList();

  private FrameFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length < CHOICES) {
      return;
    }
    byte[] bytes = Arrays.copyOfRange(input, CHOICES, input.length);
    byte[] memory = new byte[ROOM + bytes.length + ROOM];
    Arrays.fill(memory, FENCE);
    Frame frame = new Frame();
    frame.wrap(ByteBuffer.wrap(memory).put(ROOM, bytes), 0, ROOM, bytes.length, 1);
    for (int i = 0; i <= CHOICES; i++) {
      long[] alone = PacketParser.keyOf(frame.toBytes(), 1);
      Field.TUNNEL_ID.set(alone, Field.TUNNEL_ID.get(frame.key()));
      if (!Arrays.equals(frame.key(), alone)) {
        throw new AssertionError("the key depends on what lies around the frame");
      }
      if (i < CHOICES) {
        Edits.apply(frame, EDITS.get(Byte.toUnsignedInt(input[i]) % EDITS.size()));
      }
    }
    for (int i = ROOM + bytes.length; i < memory.length; i++) {
      if (memory[i] != FENCE) {
        throw new AssertionError("an edit wrote past the frame");
      }
    }
  }

  /** Good inputs to start from. */
  static List<byte[]> seeds() {
    Random random = new Random(1);
    return Stream.generate(() -> SamplePacket.any(random).bytes())
        .limit(60)
        .map(
            frame ->
                ByteBuffer.allocate(CHOICES + frame.length)
                    .putInt(random.nextInt())
                    .put(frame)
                    .array())
        .toList();
  }
}
