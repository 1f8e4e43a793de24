package io.bloomgate.agent.table;

import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_ARGUMENT;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_OUT_GROUP;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_OUT_PORT;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_BAD_QUEUE;
import static io.bloomgate.rules.openflow.ErrorCode.ACTION_MATCH_INCONSISTENT;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;

/** Checks actions against what the switch has, and turns them into {@link Step}s. */
public final class ActionCompiler {
  /** The queues of each port, numbered from 0. */
  public static final int QUEUES = 8;

  private static final Step[] NO_STEPS = {};

  private final IntFunction<Group> groups;

  /** Flows share their outputs, which then stay in the processor's cache. */
  private final Step[] recentOutputs = new Step[64];

  ActionCompiler(IntFunction<Group> groups) {
    this.groups = groups;
  }

  /** The steps of a PACKET_OUT, the only place that may output to {@link Port#TABLE}. */
  public Step[] forPacketOut(List<Action> actions) {
    return compile(actions, true);
  }

  Step[] asList(List<Action> actions) {
    return compile(actions, false);
  }

  /**
   * In the order of an action set, with the last of each kind. A bucket's set is complete, so its
   * group overrides its output here and now.
   */
  Step[] asSet(List<Action> actions, boolean forBucket) {
    if (actions.isEmpty()) {
      return NO_STEPS;
    }
    Step[] slots = new Step[Step.SLOTS];
    for (Step step : asList(actions)) {
      slots[step.slot()] = step;
    }
    if (forBucket && slots[Step.GROUP] != null) {
      slots[Step.OUTPUT] = null;
    }
    return Arrays.stream(slots).filter(Objects::nonNull).toArray(Step[]::new);
  }

  private Step[] compile(List<Action> actions, boolean allowTable) {
    Step[] steps = actions.isEmpty() ? NO_STEPS : new Step[actions.size()];
    for (int i = 0; i < steps.length; i++) {
      Action action = actions.get(i);
      check(action, allowTable);
      Group group = action instanceof Action.Group named ? group(named.groupId()) : null;
      steps[i] =
          action instanceof Action.Output output
              ? shared(output)
              : new Step(Step.slotOf(action), action, group);
    }
    return steps;
  }

  private Step shared(Action.Output output) {
    int slot = Math.floorMod(output.port(), recentOutputs.length);
    Step step = recentOutputs[slot];
    if (step == null || !step.action().equals(output)) {
      step = new Step(Step.OUTPUT, output, null);
      recentOutputs[slot] = step;
    }
    return step;
  }

  private Group group(int id) {
    Group group = groups.apply(id);
    if (group == null) {
      throw ACTION_BAD_OUT_GROUP.because("there is no group " + Integer.toUnsignedString(id));
    }
    return group;
  }

  private static void check(Action action, boolean allowTable) {
    if (action instanceof Action.Output output) {
      // A port that is not there yet may be added later.
      int port = output.port();
      boolean reserved = port >= Port.IN_PORT && port <= Port.LOCAL;
      ACTION_BAD_OUT_PORT.unless(Port.isPhysical(port) || reserved, "no port has that number");
      ACTION_BAD_OUT_PORT.unless(
          allowTable || port != Port.TABLE, "only a packet-out may output to the table");
    } else if (action instanceof Action.SetQueue queue) {
      ACTION_BAD_QUEUE.unless(
          queue.queueId() >= 0 && queue.queueId() < QUEUES, "a port has " + QUEUES + " queues");
    } else if (action instanceof Action.PushVlan push) {
      checkTag(push.etherType(), EtherType.VLAN, EtherType.QINQ);
    } else if (action instanceof Action.PushMpls push) {
      checkTag(push.etherType(), EtherType.MPLS, EtherType.MPLS_MULTICAST);
    } else if (action instanceof Action.PushPbb push) {
      checkTag(push.etherType(), EtherType.PBB, EtherType.PBB);
    }
  }

  private static void checkTag(int etherType, int allowed, int alsoAllowed) {
    ACTION_BAD_ARGUMENT.unless(
        etherType == allowed || etherType == alsoAllowed, "that tag cannot have that type");
  }

  /** Refuses a set-field whose field the match, and the tags pushed since, do not ensure. */
  static void checkPrerequisites(Match match, Program program) {
    long[] known = match.pattern().toKey(Keys.WORDS);
    checkPrerequisites(known, program.apply());
    checkPrerequisites(known, program.write());
  }

  private static void checkPrerequisites(long[] known, Step[] steps) {
    for (Step step : steps) {
      Action action = step.action();
      if (action instanceof Action.SetField set && !set.field().prerequisite().isMetBy(known)) {
        throw ACTION_MATCH_INCONSISTENT.because(
            "the match lacks the prerequisite of set-field " + set.field().label());
      } else if (action instanceof Action.PushVlan
          || (action instanceof Action.SetField set && set.field() == Field.VLAN_VID)) {
        Field.VLAN_VID.set(known, Field.VLAN_PRESENT);
      } else if (action instanceof Action.PushMpls push) {
        Field.ETH_TYPE.set(known, push.etherType());
      } else if (action instanceof Action.PopMpls pop) {
        Field.ETH_TYPE.set(known, pop.etherType());
      } else if (action instanceof Action.PushPbb push) {
        Field.ETH_TYPE.set(known, push.etherType());
      }
    }
  }

  static List<Group> groupsIn(Step[] first, Step[] second) {
    Step[] all = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, all, first.length, second.length);
    return Arrays.stream(all).map(Step::group).filter(Objects::nonNull).distinct().toList();
  }
}
