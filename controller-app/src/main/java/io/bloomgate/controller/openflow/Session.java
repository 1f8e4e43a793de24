package io.bloomgate.controller.openflow;

import io.bloomgate.core.Controller;
import io.bloomgate.core.channel.FlowError;
import io.bloomgate.core.channel.InstalledFlow;
import io.bloomgate.core.channel.SwitchChannel;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.openflow.MessageType;
import io.bloomgate.rules.packet.Fragments;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.extension.Extension;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One switch's session: the controller's messages as bytes, and the answers back on its thread. */
final class Session implements SwitchChannel, Connection.Events {
  private static final Logger LOG = LoggerFactory.getLogger(Session.class);

  final Map<Integer, String> portNames = new ConcurrentHashMap<>();

  private final long id;
  private final Connection connection;
  private final MessageEncoder encoder;
  private final Sessions.Inbox inbox;
  private final PuntQuota quota;
  private final boolean inCluster;
  private final AtomicLong droppedPunts = new AtomicLong();
  private volatile int puntsBelow;
  private volatile boolean ended;

  Session(
      long id,
      Connection connection,
      MessageEncoder encoder,
      Sessions.Inbox inbox,
      PuntQuota quota,
      boolean inCluster) {
    this.inCluster = inCluster;
    this.id = id;
    this.connection = connection;
    this.encoder = encoder;
    this.inbox = inbox;
    this.quota = quota;
  }

  /** Asks for the switch's ports, and then tells the controller of it. */
  void start() {
    List<Integer> ports = new ArrayList<>();
    request(
        encoder.portsRequest(),
        reply -> {
          MessageDecoder.addPortsThatAreUp(reply, ports);
          MessageDecoder.namePorts(reply, portNames);
        },
        answered ->
            post(
                controller -> {
                  log(answered ? "connected, with ports " + ports + " up" : "it hides its ports");
                  controller.switchConnected(id, this, ports);
                }));
  }

  /** No event of this session reaches the controller after this. */
  void end() {
    ended = true;
    connection.detach();
  }

  /** In a cluster only a new connection brings a new election, and with it the master's role. */
  @Override
  public void demoted() {
    if (inCluster && !ended) {
      fail(new IllegalStateException("another node has made itself the switch's master"));
    }
  }

  void hangUp() {
    connection.close();
  }

  long droppedPunts() {
    return droppedPunts.get();
  }

  @Override
  public boolean packetIn(ByteBuffer message) {
    int table = MessageDecoder.tableOfPacket(message);
    if (table >= puntsBelow) {
      return false;
    }
    if (MessageDecoder.isForItsTtl(message)) {
      // It has met the policy already, and dec_ttl has dropped it.
      return true;
    }
    int port = MessageDecoder.portOfPacket(message);
    byte[] frame = MessageDecoder.frameOf(message);
    if (connection.isBackedUp() || !quota.acquire(frame)) {
      droppedPunts.incrementAndGet();
    } else {
      inbox.post(
          controller -> {
            quota.release(frame);
            if (!ended) {
              controller.packetIn(id, table, port, frame);
            }
          });
    }
    return true;
  }

  @Override
  public boolean flowRemoved(ByteBuffer message) {
    Optional<InstalledFlow> last =
        MessageDecoder.removedFlow(message).filter(flow -> flow.table() < puntsBelow);
    last.ifPresent(flow -> post(controller -> controller.flowRemoved(id, flow)));
    return last.isPresent();
  }

  @Override
  public void portStatus(ByteBuffer message) {
    int port = MessageDecoder.portOfStatus(message);
    boolean up = MessageDecoder.saysUp(message);
    portNames.remove(port);
    if (up) {
      MessageDecoder.namePorts(message, portNames);
    }
    post(controller -> controller.portChanged(id, port, up));
  }

  @Override
  public void addFlow(int table, Flow flow, Consumer<FlowError> refused) {
    connection.send(
        encoder.addFlow(table, flow),
        new Connection.Answer() {
          @Override
          public void error(int type, int code) {
            answer(refused, MessageDecoder.flowError(type, code));
          }
        });
  }

  @Override
  public void deleteFlow(int table, Flow flow) {
    connection.send(encoder.deleteFlow(table, flow), null);
  }

  @Override
  public void deleteFlows(int table, long cookie, long cookieMask) {
    connection.send(encoder.deleteFlows(table, cookie, cookieMask), null);
  }

  @Override
  public void sendPacket(int inPort, List<Action> actions, byte[] frame) {
    // Other switches' packets would otherwise pile up for one that has stopped reading.
    byte[] message = connection.isBackedUp() ? null : encoder.packetOut(inPort, actions, frame);
    if (message == null) {
      droppedPunts.incrementAndGet();
    } else {
      connection.send(message, null);
    }
  }

  @Override
  public void barrier(LongConsumer reached) {
    connection.send(
        encoder.bare(MessageType.BARRIER_REQUEST),
        new Connection.Answer() {
          @Override
          public void error(int type, int code) {
            fail(
                new IllegalStateException(
                    "it refused a barrier: " + MessageDecoder.flowError(type, code).text()));
          }

          @Override
          public void done(long millis) {
            post(controller -> reached.accept(millis));
          }
        });
  }

  @Override
  public void readFlows(int table, Consumer<Optional<List<InstalledFlow>>> read) {
    List<InstalledFlow> flows = new ArrayList<>();
    request(
        encoder.flowsRequest(table),
        reply -> MessageDecoder.addFlows(reply, flows),
        answered -> answer(read, answered ? Optional.of(flows) : Optional.empty()));
  }

  @Override
  public void readTableSizes(Consumer<List<Integer>> read) {
    int[] tables = {1};
    Map<Integer, Integer> sizes = new HashMap<>();
    request(
        encoder.bare(MessageType.FEATURES_REQUEST),
        reply -> tables[0] = MessageDecoder.tablesIn(reply),
        answered -> {});
    request(
        encoder.tableFeaturesRequest(),
        reply -> MessageDecoder.addTableSizes(reply, sizes),
        answered -> {});
    // The two replies may come in either order.
    request(
        encoder.bare(MessageType.BARRIER_REQUEST),
        reply -> {},
        answered ->
            answer(
                read,
                IntStream.range(0, tables[0])
                    .takeWhile(table -> sizes.isEmpty() || sizes.containsKey(table))
                    .mapToObj(table -> sizes.getOrDefault(table, 0))
                    .toList()));
  }

  @Override
  public void readReports(Consumer<List<TableReport>> read) {
    List<TableReport> reports = new ArrayList<>();
    request(
        encoder.extensionRequest(Extension.REPORT, new byte[0]),
        reply -> MessageDecoder.addReports(reply, reports),
        answered -> answer(read, List.copyOf(reports)));
  }

  @Override
  public void configure(int table, TableSettings settings) {
    byte[] body = Extension.encode(new Extension.Configure(table, settings));
    request(
        encoder.extensionRequest(Extension.CONFIGURE, body),
        reply -> {},
        answered -> {
          if (!answered) {
            log("table " + table + " did not take " + settings);
          }
        });
  }

  @Override
  public void useTree(int table, BankTree tree) {
    request(
        encoder.extensionRequest(Extension.TREE, Extension.encode(new Extension.Tree(table, tree))),
        reply -> {},
        answered -> {
          if (!answered) {
            log("table " + table + " did not take a tree of " + tree.leaves() + " leaves");
          }
        });
  }

  @Override
  public void setMeter(int meterId, Action.RateLimit limit, Consumer<Boolean> taken) {
    // Deleting a meter would delete its flows, so it is added, which may fail, and then changed.
    connection.send(encoder.meter(false, meterId, limit), null);
    connection.send(encoder.bare(MessageType.BARRIER_REQUEST), null);
    connection.send(
        encoder.meter(true, meterId, limit),
        new Connection.Answer() {
          @Override
          public void error(int type, int code) {
            answer(taken, false);
          }

          @Override
          public void done(long millis) {
            answer(taken, true);
          }
        });
  }

  @Override
  public void setFragments(Fragments handling, Consumer<Boolean> taken) {
    int[] flags = {-1};
    connection.send(encoder.setConfig(handling.flags), null);
    connection.send(encoder.bare(MessageType.BARRIER_REQUEST), null);
    request(
        encoder.bare(MessageType.GET_CONFIG_REQUEST),
        reply -> flags[0] = MessageDecoder.fragmentFlagsIn(reply),
        answered -> answer(taken, flags[0] == handling.flags));
  }

  @Override
  public void takePuntsBelow(int table) {
    puntsBelow = table;
  }

  @Override
  public void log(String text) {
    LOG.info("Switch {}: {}", Long.toUnsignedString(id), text);
  }

  @Override
  public void fail(RuntimeException fault) {
    LOG.error(
        "Switch {} cannot be served, and must connect again", Long.toUnsignedString(id), fault);
    ended = true;
    connection.close();
  }

  /** Both run on the I/O thread. {@code over} learns whether the switch gave a reply. */
  private void request(byte[] message, Consumer<ByteBuffer> each, Consumer<Boolean> over) {
    connection.send(
        message,
        new Connection.Answer() {
          private boolean replied;

          @Override
          public void part(ByteBuffer reply) {
            replied = true;
            each.accept(reply);
          }

          @Override
          public void error(int type, int code) {
            over.accept(false);
          }

          @Override
          public void done(long millis) {
            over.accept(replied);
          }
        });
  }

  private <T> void answer(Consumer<T> asker, T answer) {
    post(controller -> asker.accept(answer));
  }

  private void post(Consumer<Controller> event) {
    inbox.post(
        controller -> {
          try {
            if (!ended) {
              event.accept(controller);
            }
          } catch (RuntimeException fault) {
            fail(fault);
            controller.switchDisconnected(id);
          }
        });
  }
}
