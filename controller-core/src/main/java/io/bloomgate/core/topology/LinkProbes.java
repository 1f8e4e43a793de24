package io.bloomgate.core.topology;

import io.bloomgate.rules.EtherType;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * LLDP frames that name the port they left by. They are signed, because packets that arrive over a
 * link are past the policy: a host must not be able to pose as a switch.
 */
public final class LinkProbes {
  /** The first two bytes of a probe's Ethernet source. */
  public static final int SOURCE_PREFIX = 0x02bf;

  private static final int FRAME_BYTES = 60;
  private static final int SWITCH_ID_AT = 17;
  private static final int PORT_AT = 28;
  private static final int TIME_TO_LIVE_AT = 34;
  private static final int ASKING = 1;
  private static final int SIGNATURE_BYTES = 16;
  private static final byte LOCALLY_ASSIGNED = 7;
  private static final int CHASSIS_ID = 1;
  private static final int PORT_ID = 2;
  private static final int TIME_TO_LIVE = 3;
  private static final int DESCRIPTION = 6;

  private final Mac signer;

  LinkProbes(long secret) {
    try {
      signer = Mac.getInstance("HmacSHA256");
      signer.init(new SecretKeySpec(ByteBuffer.allocate(8).putLong(secret).array(), "HmacSHA256"));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has HmacSHA256", e);
    }
  }

  /**
   * A probe to LLDP's own address, which no bridge relays, or to all, which every bridge does.
   *
   * @param asks whether another controller that gets it should probe back at once
   */
  byte[] frameFrom(SwitchPort sender, boolean broadcast, boolean asks) {
    ByteBuffer frame = ByteBuffer.allocate(FRAME_BYTES);
    frame.putShort((short) (broadcast ? -1 : 0x0180)).putInt(broadcast ? -1 : 0xc200000e);
    frame.putShort((short) SOURCE_PREFIX).putInt((int) sender.switchId());
    frame.putShort((short) EtherType.LLDP);
    frame.putShort(header(CHASSIS_ID, 9)).put(LOCALLY_ASSIGNED).putLong(sender.switchId());
    frame.putShort(header(PORT_ID, 5)).put(LOCALLY_ASSIGNED).putInt(sender.port());
    frame
        .putShort(header(TIME_TO_LIVE, 2))
        .putShort((short) (asks ? ASKING : Topology.PROBES_BEFORE_EXPIRY));
    byte[] signature = signer.doFinal(frame.array());
    return frame
        .putShort(header(DESCRIPTION, SIGNATURE_BYTES))
        .put(signature, 0, SIGNATURE_BYTES)
        .array();
  }

  /** The port that a frame left by, if it is one of ours. */
  Optional<SwitchPort> senderOf(byte[] frame) {
    if (frame.length < FRAME_BYTES) {
      return Optional.empty();
    }
    ByteBuffer fields = ByteBuffer.wrap(frame);
    SwitchPort claimed = new SwitchPort(fields.getLong(SWITCH_ID_AT), fields.getInt(PORT_AT));
    return Optional.of(claimed)
        .filter(
            port ->
                MessageDigest.isEqual(
                    frameFrom(port, isBroadcast(frame), asks(frame)),
                    Arrays.copyOf(frame, FRAME_BYTES)));
  }

  static boolean asks(byte[] frame) {
    return ByteBuffer.wrap(frame).getShort(TIME_TO_LIVE_AT) == ASKING;
  }

  static boolean isBroadcast(byte[] frame) {
    return frame[0] == -1;
  }

  private static short header(int type, int length) {
    return (short) (type << 9 | length);
  }
}
