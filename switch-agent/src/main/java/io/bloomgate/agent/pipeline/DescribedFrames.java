package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Edits;
import io.bloomgate.agent.frame.Frame;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.packet.FrameWriter;
import io.bloomgate.rules.packet.PacketParser;
import io.bloomgate.rules.text.RuleText;
import java.util.List;

/** Makes a frame that has the fields of a described packet, so that actions can edit it. */
public final class DescribedFrames {
  private static final List<Field> OUTLINE =
      List.of(
          Field.VLAN_VID,
          Field.ETH_TYPE,
          Field.IP_PROTO,
          Field.ICMPV6_TYPE,
          Field.IP_FRAG,
          Field.TCP_FLAGS);

  private DescribedFrames() {}

  /**
   * Makes a frame the packet that some rule text describes.
   *
   * @throws InputException if the text is wrong, or no frame can be made for it
   */
  public static void load(String text, Frame frame) {
    long[] key = RuleText.parsePacket(text);
    if (Field.ETH_TYPE.get(key) == 0) {
      Field.ETH_TYPE.set(key, PacketParser.NO_ETHER_TYPE);
    }
    // The other fields are written as edits, so that checksums follow them as they would an action.
    long[] outline = Keys.empty();
    for (Field field : OUTLINE) {
      field.set(outline, field.prerequisite().isMetBy(key) ? field.get(key) : 0);
    }
    frame.load(FrameWriter.frameOf(outline), (int) Field.IN_PORT.get(key));
    frame.writeMetadata(Field.METADATA.get(key), -1L);
    for (Field field : Field.values()) {
      if (isWritable(field) && differs(field, key, frame)) {
        Edits.apply(frame, new Action.SetField(field, field.getHigh(key), field.get(key)));
      }
    }
    for (Field field : Field.values()) {
      boolean given = field.isIn(key);
      if (given && differs(field, key, frame)) {
        throw new InputException(
            "cannot make up a frame with that " + field.label() + "; trace a captured one");
      }
    }
  }

  private static boolean isWritable(Field field) {
    return field.oxmNumber() >= 0 && field != Field.IN_PHY_PORT && field != Field.IPV6_EXTHDR;
  }

  private static boolean differs(Field field, long[] key, Frame frame) {
    return field.prerequisite().isMetBy(key)
        && (field.get(key) != field.get(frame.key())
            || field.getHigh(key) != field.getHigh(frame.key()));
  }
}
