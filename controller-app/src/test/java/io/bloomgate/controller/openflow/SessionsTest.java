package io.bloomgate.controller.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.Controller;
import io.bloomgate.core.cache.Eviction;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.core.sync.TableChoice;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.openflow.MessageType;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SessionsTest {
  private static final String FRAMER = "framer";
  private static final int FRAME_BYTES = 1024 - PuntQuota.OVERHEAD_BYTES;
  private static final int FRAMES_THAT_FIT = (int) (PuntQuota.BYTES_PER_SWITCH / 1024);

  private final Queue<Consumer<Controller>> inbox = new ArrayDeque<>();
  private final Sessions sessions = new Sessions(inbox::add, new Sessions.Room(false));
  private final Controller controller = new Controller(1);

  @Test
  void aFloodAtOneSwitchIsCutAndCountedAndLeavesRoomForProbesAndOtherSwitches() {
    EmbeddedChannel one = connect(1);
    EmbeddedChannel other = connect(2);
    byte[] probe = new byte[60];
    probe[12] = (byte) 0x88;
    probe[13] = (byte) 0xcc;

    for (int sent = 0; sent < FRAMES_THAT_FIT + 10; sent++) {
      one.writeInbound(packetIn(0, new byte[FRAME_BYTES]));
    }
    one.writeInbound(packetIn(0, probe));
    other.writeInbound(packetIn(0, new byte[FRAME_BYTES]));
    assertThat(inbox).hasSize(FRAMES_THAT_FIT + 2);
    drain();
    one.writeInbound(packetIn(0, new byte[FRAME_BYTES]));

    assertThat(inbox).hasSize(1);
    assertThat(sessions.droppedPunts(1)).isEqualTo(10);
    assertThat(sessions.droppedPunts(2)).isZero();
  }

  @Test
  void aSwitchThatStopsReadingIsSentOnlySoMuch() {
    EmbeddedChannel channel = channel();
    long[] written = {0};
    channel
        .pipeline()
        .addFirst(
            new ChannelOutboundHandlerAdapter() {
              @Override
              public void write(ChannelHandlerContext context, Object bytes, ChannelPromise never) {
                written[0] += ((ByteBuf) bytes).readableBytes();
              }
            });
    Connection connection = new Connection(channel, 0, Runnable::run);
    Session session =
        new Session(
            1,
            connection,
            new MessageEncoder(),
            inbox::add,
            new PuntQuota(new AtomicLong()),
            false);
    connection.attach(FRAMER, session);
    session.takePuntsBelow(1);

    for (int sent = 0; sent < 2 * FRAMES_THAT_FIT; sent++) {
      session.sendPacket(Port.CONTROLLER, List.of(Action.Output.to(1)), new byte[1024]);
    }
    channel.writeInbound(packetIn(0, new byte[60]));

    assertThat(written[0]).isBetween(1024L, 1024L * (FRAMES_THAT_FIT + 10));
    assertThat(inbox).isEmpty();
  }

  @Test
  void whatAnEndedSessionLeftBehindNeverReachesTheController() {
    connect(1).writeInbound(packetIn(0, new byte[60]));
    Consumer<Controller> stalePunt = inbox.remove();
    connect(1);

    stalePunt.accept(controller);

    assertThat(controller.status()).singleElement().matches(status -> status.punts() == 0);
  }

  @Test
  void otherApplicationsGetTheirOwnPuntsAndRepliesAndNoneOfOurs() {
    controller.settingsChanged(
        id ->
            new SwitchSettings(
                true, true, OptionalInt.empty(), Eviction.FREQUENCY, TableChoice.NONE));
    EmbeddedChannel channel = connect(1);

    channel.writeInbound(packetIn(0, new byte[60]));
    assertThat(channel.inboundMessages()).isEmpty();

    channel.writeInbound(packetIn(1, new byte[60]), message(MessageType.BARRIER_REPLY, 7, 0));
    assertThat(channel.inboundMessages()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whatWaitsForTheEndOfABatchLeavesBeforeTheConnectionIsLetGo(boolean hangsUp) {
    EmbeddedChannel channel = channel();
    Connection connection = new Connection(channel, 0, never -> {});
    Session session = new Session(1, connection, new MessageEncoder(), inbox::add, null, false);
    connection.attach(FRAMER, session);
    session.barrier(millis -> {});
    channel.runPendingTasks();
    assertThat(channel.outboundMessages()).isEmpty();

    if (hangsUp) {
      session.hangUp();
    } else {
      session.end();
    }
    channel.runPendingTasks();

    assertThat(channel.<ByteBuf>readOutbound().readableBytes()).isEqualTo(8);
  }

  @ParameterizedTest
  @ValueSource(ints = {0x0fff_fffe, Integer.MAX_VALUE - 1, -2})
  void aSessionOutlastsItsTransactionIds(int first) {
    EmbeddedChannel channel = channel();
    Connection connection = new Connection(channel, first, Runnable::run);
    Session session = new Session(1, connection, new MessageEncoder(), inbox::add, null, false);
    connection.attach(FRAMER, session);
    List<Long> reached = new ArrayList<>();

    for (int barrier = 0; barrier < 5; barrier++) {
      session.barrier(reached::add);
      channel.writeInbound(message(MessageType.BARRIER_REPLY, nextXid(channel), 0));
    }
    drain();

    assertThat(reached).hasSize(5);
    assertThat(channel.inboundMessages()).isEmpty();
  }

  @Test
  void aMessageThatCannotBeReadEndsTheSession() {
    EmbeddedChannel channel = connect(1);

    channel.writeInbound(message(MessageType.PACKET_IN, 0, 9));

    assertThat(channel.isOpen()).isFalse();
  }

  private EmbeddedChannel connect(long switchId) {
    EmbeddedChannel channel = channel();
    sessions.startServing();
    sessions.opened(switchId, channel, FRAMER);
    drain();
    channel.writeInbound(message(MessageType.MULTIPART_REPLY, nextXid(channel), 8));
    drain();
    return channel;
  }

  private static EmbeddedChannel channel() {
    EmbeddedChannel channel = new EmbeddedChannel();
    channel.pipeline().addLast(FRAMER, new ChannelInboundHandlerAdapter());
    return channel;
  }

  private static int nextXid(EmbeddedChannel channel) {
    channel.runPendingTasks();
    return channel.<ByteBuf>readOutbound().getInt(4);
  }

  private static ByteBuf message(int type, int xid, int bodyBytes) {
    return Unpooled.buffer()
        .writeByte(4)
        .writeByte(type)
        .writeShort(8 + bodyBytes)
        .writeInt(xid)
        .writeZero(bodyBytes);
  }

  private static ByteBuf packetIn(int table, byte[] frame) {
    ByteBuf message = message(MessageType.PACKET_IN, 0, 16).setByte(15, table);
    message.writeInt(0x0001000c).writeInt(0x80000004).writeInt(1).writeZero(6).writeBytes(frame);
    return message.setShort(2, message.readableBytes());
  }

  private void drain() {
    while (!inbox.isEmpty()) {
      inbox.remove().accept(controller);
    }
  }
}
