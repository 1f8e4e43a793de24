package io.bloomgate.agent.pipeline;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.frame.Segmenter;
import io.bloomgate.agent.openflow.PortDescription;
import io.bloomgate.agent.openflow.reply.Event.PacketIn;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.port.FrameHandler;
import io.bloomgate.agent.table.Batches;
import io.bloomgate.agent.table.FlowEntry;
import io.bloomgate.agent.table.FlowTable;
import io.bloomgate.agent.table.Group;
import io.bloomgate.agent.table.Meter;
import io.bloomgate.agent.table.Step;
import io.bloomgate.agent.table.Tables;
import io.bloomgate.rules.Field;
import io.bloomgate.tables.TableReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/** One thread's pipeline, with its effects carried out: packets are counted and sent. */
public final class Worker implements FrameHandler {
  private final Datapath datapath;
  private final Egress egress;
  private final Runnable onPuntsQueued;
  private final Consumer<PacketIn> direct;
  private final Pipeline pipeline;
  private final Batches.Mark batch;
  private final Segmenter segmenter = new Segmenter();
  private final List<TableReader<FlowEntry>> readers =
      new ArrayList<>(Collections.nCopies(Tables.COUNT, null));
  private final long[][] keys = new long[BATCH][];
  private final FlowEntry[] firstEntries = new FlowEntry[BATCH];
  private SwitchPort ingress;
  private int lookedUp;
  private long now;
  private boolean hasQueuedPunts;

  @SuppressWarnings("UnusedVariable") // Storing it is what keeps the reads.
  private int prefetched;

  private Worker(
      Datapath datapath, Egress egress, Runnable onPuntsQueued, Consumer<PacketIn> direct) {
    this.datapath = datapath;
    this.egress = egress;
    this.onPuntsQueued = onPuntsQueued;
    this.direct = direct;
    batch = datapath.tables().newBatchMark();
    pipeline = new Pipeline(datapath, new RealEffects());
  }

  /** For a forwarding thread. Its punts wait in {@link Punts}, and it says when it adds some. */
  public static Worker forPorts(Datapath datapath, Egress egress, Runnable onPuntsQueued) {
    return new Worker(datapath, egress, onPuntsQueued, null);
  }

  /** For the control thread. Its punts are handed over at once, so they precede a later barrier. */
  public static Worker forPacketOut(Datapath datapath, Egress egress, Consumer<PacketIn> punts) {
    return new Worker(datapath, egress, null, punts);
  }

  /** Looks the frames up in table 0, and fetches what they will need, so that the waits overlap. */
  @Override
  public void beginBatch(Frame[] frames, int count) {
    batch.begin();
    now = datapath.now();
    ingress = count == 0 ? null : datapath.ports().get(frames[0].inPort());
    lookedUp = 0;
    if (count == 1 || ingress == null || !pipeline.leadsToTables(ingress)) {
      return;
    }
    // A fragment may be dropped before table 0, so it and those behind it go one by one.
    while (lookedUp < count && !frames[lookedUp].isFragment()) {
      keys[lookedUp] = frames[lookedUp].key();
      lookedUp++;
    }
    readerOf(datapath.tables().get(0)).lookupAll(keys, lookedUp, firstEntries);
    int sum = 0;
    for (int i = 0; i < lookedUp; i++) {
      sum += firstEntries[i] == null ? 0 : firstEntries[i].prefetch();
    }
    prefetched = sum;
    countFirstEntries(frames);
  }

  /** A count is an atomic add, which would wait for the last frame's edits to reach memory. */
  private void countFirstEntries(Frame[] frames) {
    FlowTable table = datapath.tables().get(0);
    int packets = 0;
    long bytes = 0;
    for (int i = 0; i < lookedUp; i++) {
      packets++;
      bytes += frames[i].length();
      if (i + 1 == lookedUp || firstEntries[i + 1] != firstEntries[i]) {
        count(table, firstEntries[i], packets, bytes);
        packets = 0;
        bytes = 0;
      }
    }
  }

  @Override
  public void onFrame(int place, Frame frame) {
    if (place < lookedUp) {
      pipeline.resume(frame, firstEntries[place]);
    } else if (ingress == null) {
      // A batch may outlive its port, which may have been configured to take nothing.
      datapath.drops().count(Drop.PORT_REMOVED);
    } else {
      pipeline.receive(frame, ingress);
    }
  }

  @Override
  public void endBatch() {
    batch.end();
    if (hasQueuedPunts) {
      hasQueuedPunts = false;
      onPuntsQueued.run();
    }
  }

  /** Runs a packet-out. What it sends leaves at the next flush of the egress. */
  public void execute(Step[] steps, Frame frame) {
    now = datapath.now();
    pipeline.execute(steps, frame);
  }

  private TableReader<FlowEntry> readerOf(FlowTable table) {
    if (readers.get(table.id()) == null) {
      readers.set(table.id(), table.flows().newReader(datapath.auditEvery()));
    }
    return readers.get(table.id());
  }

  private void count(FlowTable table, FlowEntry entry, int packets, long bytes) {
    if (entry != null) {
      entry.count(packets, bytes, now);
      if (entry.isMiss()) {
        table.countMissEntryUses(packets);
      }
    }
  }

  private final class RealEffects implements Effects {
    @Override
    public long now() {
      return now;
    }

    @Override
    public FlowEntry lookup(FlowTable table, Frame frame, int receivedLength) {
      FlowEntry entry = readerOf(table).lookup(frame.key());
      prefetched = entry == null ? 0 : entry.prefetch();
      count(table, entry, 1, receivedLength);
      return entry;
    }

    @Override
    public MeterMod.Band measure(Meter meter, Frame frame) {
      return meter.measure(frame.segmentCount(), frame.length(), now);
    }

    @Override
    public void enterGroup(Group group, Frame frame) {
      group.counter().add(1, frame.length());
    }

    @Override
    public void enterBucket(Group.Contents group, int index, Frame frame) {
      group.buckets()[index].counter().add(1, frame.length());
    }

    @Override
    public void learn(long address, int port) {
      datapath.macTable.learn(address, port, now);
    }

    @Override
    public void send(SwitchPort port, int queue, Frame frame) {
      if (queue != 0) {
        port.queue(queue).add(1, frame.length());
      }
      egress.send(port.number(), frame);
    }

    @Override
    public void punt(Frame frame, int reason, int tableId, long cookie) {
      SwitchPort port = datapath.ports().get(frame.inPort());
      Drop refusal = refusalToPunt(port, frame, reason);
      if (refusal != null) {
        drop(refusal);
        return;
      }
      long metadata = Field.METADATA.get(frame.key());
      long tunnelId = Field.TUNNEL_ID.get(frame.key());
      for (byte[] bytes : segmenter.wireFrames(frame)) {
        PacketIn punt =
            new PacketIn(reason, tableId, cookie, frame.inPort(), metadata, tunnelId, bytes);
        if (direct != null) {
          direct.accept(punt);
        } else {
          port.punts.add(punt);
          hasQueuedPunts = true;
        }
      }
    }

    private Drop refusalToPunt(SwitchPort port, Frame frame, int reason) {
      if (port != null && port.hasAny(PortDescription.NO_PACKET_IN)) {
        return Drop.PUNT_DISABLED;
      } else if (!datapath.punts().isWanted(reason)) {
        return Drop.PUNT_NO_CONTROLLER;
      } else if (direct != null) {
        return null;
      }
      return port == null ? Drop.PUNT_PORT_REMOVED : datapath.punts().admit(port, frame, now);
    }

    @Override
    public void drop(Drop reason) {
      datapath.drops().count(reason);
    }
  }
}
