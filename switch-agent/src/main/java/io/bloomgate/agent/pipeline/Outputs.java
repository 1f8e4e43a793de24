package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Port;

/** Sends a frame to one port, to all, or to where a learning bridge would. */
final class Outputs {
  private static final long MULTICAST = 1L << 40;

  /** The first of the 16 addresses that IEEE 802.1D keeps to one link. */
  private static final long LINK_LOCAL = 0x0180_c200_0000L;

  private final Datapath datapath;
  private final Effects effects;

  Outputs(Datapath datapath, Effects effects) {
    this.datapath = datapath;
    this.effects = effects;
  }

  /** To any port but the controller and the table. */
  void send(int port, int queue, Frame frame) {
    switch (port) {
      case Port.IN_PORT -> sendOut(frame.inPort(), queue, frame);
      case Port.FLOOD, Port.ALL -> flood(queue, frame);
      case Port.NORMAL -> bridge(queue, frame);
      default -> {
        if (port == frame.inPort()) {
          effects.drop(Drop.OUTPUT_TO_INGRESS);
        } else {
          sendOut(port, queue, frame);
        }
      }
    }
  }

  private void sendOut(int number, int queue, Frame frame) {
    SwitchPort port = datapath.ports().get(number);
    if (port == null) {
      effects.drop(Drop.NO_SUCH_PORT);
    } else if (port.forwards()) {
      effects.send(port, queue, frame);
    } else {
      effects.drop(Drop.OUTPUT_DISABLED);
    }
  }

  private void flood(int queue, Frame frame) {
    for (SwitchPort port : datapath.ports().array()) {
      if (port.number() != frame.inPort() && port.forwards()) {
        effects.send(port, queue, frame);
      }
    }
  }

  private void bridge(int queue, Frame frame) {
    long[] key = frame.key();
    long source = Field.ETH_SRC.get(key);
    long destination = Field.ETH_DST.get(key);
    long vlan = Field.VLAN_VID.get(key) & ~Field.VLAN_PRESENT;
    if ((destination & ~0xfL) == LINK_LOCAL) {
      effects.drop(Drop.RESERVED_ADDRESS);
      return;
    }
    if ((source & MULTICAST) == 0 && datapath.ports().get(frame.inPort()) != null) {
      effects.learn(MacTable.address(source, vlan), frame.inPort());
    }
    int known = datapath.macTable.portOf(MacTable.address(destination, vlan), effects.now());
    SwitchPort port = known == MacTable.UNKNOWN ? null : datapath.ports().get(known);
    if (port == null || !port.isLive()) {
      flood(queue, frame);
    } else {
      send(known, queue, frame);
    }
  }
}
