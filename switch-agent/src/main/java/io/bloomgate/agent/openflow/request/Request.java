package io.bloomgate.agent.openflow.request;

import io.bloomgate.agent.openflow.EventMasks;
import io.bloomgate.agent.openflow.Role;
import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.rules.Action;
import java.util.List;

/** A message from a controller. */
@SuppressWarnings("ArrayRecordComponent") // Payloads are passed on, never compared.
public sealed interface Request permits Request.Change, Request.Plain, Multipart {
  /** A request that a controller in the slave role may not make. */
  sealed interface Change extends Request
      permits FlowMod, GroupMod, MeterMod, PacketOut, PortMod, TableMod, SetConfig {}

  /** A request that concerns only its own connection, or only reads. */
  sealed interface Plain extends Request {}

  /** Opens a connection; {@code versions} is empty if the peer sent no bitmap. */
  record Hello(int highestVersion, List<Integer> versions) implements Plain {
    public boolean allows(int version) {
      return versions.isEmpty() ? highestVersion >= version : versions.contains(version);
    }
  }

  /** The peer did not like a message of ours. */
  record PeerError(int type, int code) implements Plain {}

  /** Asks for its data back. */
  record Echo(byte[] data) implements Plain {}

  /** Answers an echo of ours. */
  record EchoReply(byte[] data) implements Plain {}

  /** Asks for the datapath id and capabilities. */
  record GetFeatures() implements Plain {}

  /** Asks what {@link SetConfig} set. */
  record GetConfig() implements Plain {}

  /** Asks for an answer once all earlier requests have taken effect. */
  record Barrier() implements Plain {}

  /** Asks for the queues of a port, or of {@link Wire#ANY}. */
  record GetQueues(int port) implements Plain {}

  /** Asks for a role, or with {@link Role#NO_CHANGE} what it is. */
  record SetRole(Role role, long generation) implements Plain {}

  /** Asks what {@link SetAsync} set. */
  record GetAsync() implements Plain {}

  /** Chooses the events that the connection gets in each role. */
  record SetAsync(EventMasks master, EventMasks slave) implements Plain {}

  /** Sets the handling of IP fragments. */
  record SetConfig(int flags, int missSendLength) implements Change {}

  /** Runs actions on a frame. */
  record PacketOut(int bufferId, int inPort, List<Action> actions, byte[] frame)
      implements Change {}

  /** Changes the bits of a port's configuration that are in the mask. */
  record PortMod(int port, long mac, int config, int mask, int advertise) implements Change {}

  /** Configures a table, though OpenFlow 1.3 has nothing left to configure. */
  record TableMod(int tableId, int config) implements Change {}
}
