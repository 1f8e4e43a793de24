package io.bloomgate.agent.table;

import io.bloomgate.agent.openflow.request.Encoded;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Instructions;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Instructions made ready for the packet path. Flows that say the same mostly share one.
 *
 * @param source the instructions
 * @param meter the meter, or null
 * @param apply steps run at once
 * @param write steps for the action set, at most one to a slot
 * @param groups the groups that the steps name, each once
 * @param gotoTable as in the instructions, which a packet then need not fetch from memory
 * @param clearsOrWritesMetadata whether a packet must read the instructions after all
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed, never compared.
public record Program(
    Encoded<Instructions> source,
    Meter meter,
    Step[] apply,
    Step[] write,
    List<Group> groups,
    int gotoTable,
    boolean clearsOrWritesMetadata) {

  Program(Encoded<Instructions> source, Meter meter, Step[] apply, Step[] write) {
    this(
        source,
        meter,
        apply,
        write,
        ActionCompiler.groupsIn(apply, write),
        source.value().gotoTable(),
        source.value().clear() || source.value().metadataMask() != 0);
  }

  public Instructions instructions() {
    return source.value();
  }

  boolean outputsTo(int port) {
    return Stream.concat(Arrays.stream(apply), Arrays.stream(write))
        .anyMatch(step -> step.action() instanceof Action.Output output && output.port() == port);
  }

  boolean usesGroup(int groupId) {
    return groups.stream().anyMatch(group -> group.id() == groupId);
  }

  /** Adds to the count of flows that use its meter and groups. */
  void countUsers(int change) {
    if (meter != null) {
      meter.flows += change;
    }
    for (Group group : groups) {
      group.flows += change;
    }
  }
}
