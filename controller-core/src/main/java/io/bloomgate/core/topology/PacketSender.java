package io.bloomgate.core.topology;

import io.bloomgate.rules.Action;
import java.util.List;

/** Sends packets out of switches. No call blocks or calls back. */
public interface PacketSender {
  /** A PACKET_OUT. */
  void sendPacket(long switchId, int inPort, List<Action> actions, byte[] frame);
}
