package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Edits;
import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.openflow.PortDescription;
import io.bloomgate.agent.openflow.reply.Event.PacketIn;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.table.FlowEntry;
import io.bloomgate.agent.table.Group;
import io.bloomgate.agent.table.Program;
import io.bloomgate.agent.table.Step;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.packet.Fragments;
import java.util.stream.IntStream;

/** Section 5 of the specification: tables, instructions, actions and groups, for one thread. */
final class Pipeline {
  /** How deep groups may nest. */
  static final int MAX_DEPTH = 32;

  /** How many buckets one packet may run. */
  private static final int MAX_BUCKETS = 4096;

  /** Where a packet-out's own punts say that they come from. */
  private static final int NO_TABLE = 0xff;

  private static final Action[] SET_DSCP =
      IntStream.range(0, 64)
          .mapToObj(dscp -> new Action.SetField(Field.IP_DSCP, 0, dscp))
          .toArray(Action[]::new);

  private final Datapath datapath;
  private final Effects effects;
  private final Outputs outputs;
  private final Buckets buckets;
  private final Frame[] copies = new Frame[MAX_DEPTH + 1];
  private final Step[] actionSet = new Step[Step.SLOTS];

  // The packet's state.
  private long usedSlots;
  private int queue;
  private int depth;
  private int bucketsLeft;

  // What a punt would say of its origin.
  private int tableId;
  private int reason;
  private long cookie;

  Pipeline(Datapath datapath, Effects effects) {
    this.datapath = datapath;
    this.effects = effects;
    outputs = new Outputs(datapath, effects);
    buckets = new Buckets(datapath.ports());
  }

  /** Takes a frame from its port, which only a trace may leave null. */
  void receive(Frame frame, SwitchPort port) {
    begin();
    if (port != null && isDeaf(port)) {
      effects.drop(Drop.RECEIVE_DISABLED);
    } else if (frame.isFragment() && datapath.fragmentMode() == Datapath.DROP_FRAGMENTS) {
      effects.drop(Drop.FRAGMENT);
    } else if (datapath.bridging() == Datapath.Bridging.ALWAYS) {
      outputs.send(Port.NORMAL, 0, frame);
    } else {
      walkTables(frame);
    }
  }

  /** Whether {@link #receive} is sure to take a port's unfragmented frames to table 0. */
  boolean leadsToTables(SwitchPort port) {
    return !isDeaf(port) && datapath.bridging() != Datapath.Bridging.ALWAYS;
  }

  /** Takes a frame on from table 0, where it has met this entry or none. */
  void resume(Frame frame, FlowEntry entry) {
    begin();
    walkFrom(entry, frame);
  }

  private static boolean isDeaf(SwitchPort port) {
    return port.hasAny(PortDescription.DOWN | PortDescription.NO_RECEIVE);
  }

  /** Runs a controller's own actions. */
  void execute(Step[] steps, Frame frame) {
    begin();
    comeFromPacketOut();
    run(steps, frame);
  }

  private void begin() {
    queue = 0;
    depth = 0;
    bucketsLeft = MAX_BUCKETS;
  }

  private void comeFromPacketOut() {
    tableId = NO_TABLE;
    reason = PacketIn.ACTION;
    cookie = PacketIn.NO_COOKIE;
  }

  private void walkTables(Frame frame) {
    if (frame.isFragment() && Fragments.hidesHeaders(frame.key())) {
      effects.drop(Drop.HIDDEN_HEADERS);
      return;
    }
    walkFrom(effects.lookup(datapath.tables().get(0), frame, frame.length()), frame);
  }

  private void walkFrom(FlowEntry first, Frame frame) {
    int receivedLength = frame.length();
    usedSlots = 0;
    tableId = 0;
    FlowEntry entry = first;
    while (true) {
      if (entry == null) {
        miss(frame);
        return;
      }
      reason = entry.isMiss() ? PacketIn.NO_MATCH : PacketIn.ACTION;
      cookie = entry.cookie();
      if (!follow(entry.program(), frame)) {
        return;
      }
      if (entry.program().gotoTable() == Instructions.NO_TABLE) {
        break;
      }
      tableId = entry.program().gotoTable();
      entry = effects.lookup(datapath.tables().get(tableId), frame, receivedLength);
    }
    if (usedSlots != 0) {
      runActionSet(frame);
    }
  }

  private void miss(Frame frame) {
    if (tableId == 0 && datapath.bridging() == Datapath.Bridging.ON_MISS) {
      outputs.send(Port.NORMAL, queue, frame);
    } else {
      effects.drop(Drop.TABLE_MISS);
    }
  }

  /** Like all that return a boolean here, tells whether the frame goes on. */
  private boolean follow(Program program, Frame frame) {
    if (program.meter() != null && !obey(effects.measure(program.meter(), frame), frame)) {
      return false;
    }
    if (!run(program.apply(), frame)) {
      return false;
    }
    if (program.clearsOrWritesMetadata()) {
      Instructions instructions = program.instructions();
      usedSlots = instructions.clear() ? 0 : usedSlots;
      frame.writeMetadata(instructions.metadata(), instructions.metadataMask());
    }
    for (Step step : program.write()) {
      actionSet[step.slot()] = step;
      usedSlots |= 1L << step.slot();
    }
    return true;
  }

  private boolean obey(MeterMod.Band band, Frame frame) {
    if (band == null) {
      return true;
    } else if (band.drops()) {
      effects.drop(Drop.METER);
      return false;
    }
    // Only the assured-forwarding code points of RFC 2597 have a drop precedence, from 1 to 3.
    int dscp = (int) Field.IP_DSCP.get(frame.key());
    int precedence = dscp >> 1 & 3;
    boolean assured = dscp >= 8 && dscp < 40 && dscp % 2 == 0 && precedence > 0;
    if (assured && Prerequisite.IP.isMetBy(frame.key())) {
      Edits.apply(frame, SET_DSCP[(dscp & ~7) | Math.min(3, precedence + band.precedence()) << 1]);
    }
    return true;
  }

  private void runActionSet(Frame frame) {
    effects.beginActionSet();
    cookie = PacketIn.NO_COOKIE;
    boolean hasGroup = (usedSlots & 1L << Step.GROUP) != 0;
    long left = hasGroup ? usedSlots & ~(1L << Step.OUTPUT) : usedSlots;
    while (left != 0 && run(actionSet[Long.numberOfTrailingZeros(left)], frame)) {
      left &= left - 1;
    }
  }

  private boolean run(Step[] steps, Frame frame) {
    for (Step step : steps) {
      if (!run(step, frame)) {
        return false;
      }
    }
    return true;
  }

  private boolean run(Step step, Frame frame) {
    effects.beginStep(step);
    switch (step.slot()) {
      case Step.OUTPUT -> output(((Action.Output) step.action()).port(), frame);
      case Step.GROUP -> enter(step.group(), frame);
      case Step.SET_QUEUE -> queue = ((Action.SetQueue) step.action()).queueId();
      default -> {
        return edit(step.action(), frame);
      }
    }
    return true;
  }

  private boolean edit(Action action, Frame frame) {
    Edits.Outcome outcome = Edits.apply(frame, action);
    if (outcome == Edits.Outcome.TOO_LONG) {
      effects.drop(Drop.TOO_LONG);
    } else if (outcome == Edits.Outcome.INVALID_TTL) {
      effects.drop(Drop.INVALID_TTL);
      if (datapath.punts().isWanted(PacketIn.INVALID_TTL)) {
        effects.punt(frame, PacketIn.INVALID_TTL, tableId, cookie);
      }
    }
    return outcome == Edits.Outcome.DONE;
  }

  private void output(int port, Frame frame) {
    if (port == Port.CONTROLLER || (port == Port.IN_PORT && frame.inPort() == Port.CONTROLLER)) {
      effects.punt(frame, reason, tableId, cookie);
    } else if (port == Port.TABLE) {
      int outerQueue = queue;
      walkTables(copyAt(++depth, frame));
      depth--;
      queue = outerQueue;
      comeFromPacketOut();
    } else {
      outputs.send(port, queue, frame);
    }
  }

  private void enter(Group group, Frame frame) {
    effects.enterGroup(group, frame);
    Group.Contents contents = group.contents();
    Group.Bucket[] all = contents.buckets();
    switch (contents.source().type()) {
      case ALL, INDIRECT -> {
        for (int i = 0; i < all.length; i++) {
          if (!runBucket(contents, i, frame)) {
            return;
          }
        }
      }
      case SELECT -> runBucket(contents, buckets.select(all, group.id(), frame.key()), frame);
      case FAST_FAILOVER -> runBucket(contents, buckets.firstLive(all), frame);
    }
  }

  /** A bucket's edits are its own: the frame goes on as it was. */
  private boolean runBucket(Group.Contents group, int index, Frame frame) {
    if (index == Buckets.NONE || depth >= MAX_DEPTH || bucketsLeft == 0) {
      effects.drop(index == Buckets.NONE ? Drop.NO_BUCKET : Drop.TOO_MANY_GROUPS);
      return false;
    }
    bucketsLeft--;
    effects.enterBucket(group, index, frame);
    Step[] steps = group.buckets()[index].steps();
    boolean edits = steps.length > 0 && steps[0].slot() < Step.SET_QUEUE;
    int outerQueue = queue;
    long outerCookie = cookie;
    cookie = PacketIn.NO_COOKIE;
    depth++;
    run(steps, edits ? copyAt(depth, frame) : frame);
    depth--;
    queue = outerQueue;
    cookie = outerCookie;
    return true;
  }

  private Frame copyAt(int level, Frame frame) {
    if (copies[level] == null) {
      copies[level] = new Frame();
    }
    copies[level].copyFrom(frame);
    return copies[level];
  }
}
