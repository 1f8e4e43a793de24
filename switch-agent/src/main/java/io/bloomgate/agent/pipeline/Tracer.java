package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.openflow.PortDescription;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.table.FlowEntry;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.agent.table.Group;
import io.bloomgate.agent.table.Meter;
import io.bloomgate.agent.table.Step;
import io.bloomgate.filters.Probe;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.text.PortNames;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.energy.Energy;
import io.bloomgate.tables.extension.Trace;
import io.bloomgate.tables.extension.Trace.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Writes down a packet's way through the pipeline. Nothing is sent, counted or learnt. */
public final class Tracer {
  private static final int MAX_STEPS = 2_000;

  private final Datapath datapath;
  private final Pipeline pipeline;
  private final List<Trace.Step> steps = new ArrayList<>();
  private long[] original;
  private int tableId;

  /** For the control thread. */
  public Tracer(Datapath datapath) {
    this.datapath = datapath;
    pipeline = new Pipeline(datapath, new Notes());
  }

  /** The steps that a frame would take now. The frame is edited on the way. */
  public List<Trace.Step> trace(Frame frame) {
    steps.clear();
    tableId = 0;
    original = frame.key().clone();
    add(Kind.PACKET, describe(original));
    pipeline.receive(frame, datapath.ports().get(frame.inPort()));
    if (steps.size() >= MAX_STEPS) {
      steps.add(new Trace.Step(Kind.NOTE, tableId, 0, Energy.NONE, "the rest is left out"));
    } else if (steps.stream().noneMatch(Tracer::isFate)) {
      add(Kind.DROP, "no action sends it anywhere");
    }
    return List.copyOf(steps);
  }

  private static boolean isFate(Trace.Step step) {
    return step.kind() == Kind.OUTPUT || step.kind() == Kind.PUNT || step.kind() == Kind.DROP;
  }

  private void add(Kind kind, String text) {
    if (steps.size() < MAX_STEPS) {
      steps.add(new Trace.Step(kind, tableId, 0, Energy.NONE, text));
    }
  }

  private String changes(Frame frame) {
    return Arrays.equals(original, frame.key()) ? "" : " as " + describe(frame.key());
  }

  /** Every port is physical, so naming it twice would say nothing. */
  private static String describe(long[] key) {
    long[] shown = key.clone();
    Field.IN_PHY_PORT.set(shown, 0);
    return RuleText.formatPacket(shown);
  }

  /** In the manner of {@code ovs-ofctl dump-flows}. */
  private final class Notes implements Effects {
    @Override
    public long now() {
      return datapath.now();
    }

    @Override
    public FlowEntry lookup(FlowTable table, Frame frame, int receivedLength) {
      tableId = table.id();
      int probe = table.flows().probe(frame.key());
      boolean passed = Probe.passed(probe);
      FlowEntry hit = table.flows().search(frame.key());
      FlowEntry taken = passed && hit != null ? hit : table.flows().missEntry();
      Kind ifPassed = hit == null ? Kind.FALSE_POSITIVE : Kind.HIT;
      Kind ifStopped = hit == null ? Kind.NEGATIVE : Kind.FALSE_NEGATIVE;
      steps.add(
          new Trace.Step(
              passed ? ifPassed : ifStopped,
              tableId,
              Probe.wordsRead(probe),
              table.flows().energyOf(frame.key()),
              taken == null ? "" : RuleText.formatFlow(taken.flow())));
      return taken;
    }

    @Override
    public MeterMod.Band measure(Meter meter, Frame frame) {
      String id = Integer.toUnsignedString(meter.source().meterId());
      add(Kind.ACTION, "meter:" + id + " (taken to be within its rate)");
      return null;
    }

    @Override
    public void beginActionSet() {
      add(Kind.NOTE, "action set");
    }

    @Override
    public void beginStep(Step step) {
      add(Kind.ACTION, RuleText.formatActions(List.of(step.action())));
    }

    @Override
    public void enterBucket(Group.Contents group, int index, Frame frame) {
      String type = group.source().type().name().toLowerCase(Locale.ROOT);
      String id = Integer.toUnsignedString(group.source().groupId());
      add(Kind.NOTE, "group " + id + " (" + type + "), bucket " + index);
    }

    @Override
    public void send(SwitchPort port, int queue, Frame frame) {
      String name = "port " + PortNames.format(port.number()) + " (" + port.name() + ")";
      add(Kind.OUTPUT, name + (queue == 0 ? "" : ", queue " + queue) + changes(frame));
    }

    @Override
    public void punt(Frame frame, int reason, int fromTable, long cookie) {
      SwitchPort port = datapath.ports().get(frame.inPort());
      if (port != null && port.hasAny(PortDescription.NO_PACKET_IN)) {
        drop(Drop.PUNT_DISABLED);
      } else {
        add(Kind.PUNT, "the controller" + changes(frame));
      }
    }

    @Override
    public void drop(Drop reason) {
      add(Kind.DROP, reason.description());
    }
  }
}
