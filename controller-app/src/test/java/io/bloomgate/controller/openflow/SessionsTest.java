package io.bloomgate.controller.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.FutureCallback;
import io.bloomgate.core.Controller;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Port;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.opendaylight.openflowjava.protocol.api.connection.OutboundQueue;
import org.opendaylight.yang.gen.v1.urn.opendaylight.openflow.protocol.rev130731.OfHeader;
import org.opendaylight.yangtools.yang.common.Uint32;

class SessionsTest {
  private static final int FRAME_BYTES = 1024 - PuntQuota.OVERHEAD_BYTES;
  private static final int FRAMES_THAT_FIT = (int) (PuntQuota.BYTES_PER_SWITCH / 1024);

  private final Queue<Consumer<Controller>> inbox = new ArrayDeque<>();
  private final Sessions sessions = new Sessions(inbox::add);
  private final Controller controller = new Controller(sessions, 1);

  @Test
  void aFloodAtOneSwitchIsCutAndCountedAndLeavesRoomForProbesAndOtherSwitches() {
    connect(1);
    connect(2);
    byte[] probe = new byte[60];
    probe[12] = (byte) 0x88;
    probe[13] = (byte) 0xcc;

    for (int sent = 0; sent < FRAMES_THAT_FIT + 10; sent++) {
      sessions.packetIn(1, 1, new byte[FRAME_BYTES]);
    }
    sessions.packetIn(1, 1, probe);
    sessions.packetIn(2, 1, new byte[FRAME_BYTES]);
    assertThat(inbox).hasSize(FRAMES_THAT_FIT + 2);
    drain();
    sessions.packetIn(1, 1, new byte[FRAME_BYTES]);

    assertThat(inbox).hasSize(1);
    assertThat(sessions.droppedPunts(1)).isEqualTo(10);
    assertThat(sessions.droppedPunts(2)).isZero();
  }

  @Test
  void aSwitchThatStopsReadingIsSentOnlySoMuch() {
    UnreadQueue queue = connect(1);

    for (int sent = 0; sent < 2 * FRAMES_THAT_FIT; sent++) {
      sessions.sendPacket(1, Port.CONTROLLER, List.of(Action.Output.to(1)), new byte[1024]);
    }
    sessions.packetIn(1, 1, new byte[60]);

    assertThat(queue.callbacks).hasSizeLessThan(FRAMES_THAT_FIT + 10);
    assertThat(inbox).isEmpty();
  }

  @Test
  void whatAnEndedSessionLeftBehindNeverReachesTheController() {
    connect(1);
    UnreadQueue second = new UnreadQueue();
    sessions.opened(new Connection(1, second));
    sessions.packetIn(1, 1, new byte[60]);
    inbox.remove().accept(controller);
    Consumer<Controller> stalePunt = inbox.remove();
    second.callbacks.getFirst().onSuccess(null);
    drain();

    stalePunt.accept(controller);

    assertThat(controller.status()).singleElement().matches(status -> status.punts() == 0);
  }

  private UnreadQueue connect(long switchId) {
    UnreadQueue queue = new UnreadQueue();
    sessions.opened(new Connection(switchId, queue));
    drain();
    queue.callbacks.getFirst().onSuccess(null);
    drain();
    return queue;
  }

  private void drain() {
    while (!inbox.isEmpty()) {
      inbox.remove().accept(controller);
    }
  }

  /** The queue of a switch that reads nothing. */
  private static final class UnreadQueue implements OutboundQueue {
    final List<FutureCallback<OfHeader>> callbacks = new ArrayList<>();

    @Override
    public Uint32 reserveEntry() {
      return Uint32.valueOf(callbacks.size());
    }

    @Override
    public void commitEntry(Uint32 xid, OfHeader message, FutureCallback<OfHeader> callback) {
      callbacks.add(callback);
    }

    @Override
    public void commitEntry(
        Uint32 xid,
        OfHeader message,
        FutureCallback<OfHeader> callback,
        Function<OfHeader, Boolean> isComplete) {
      callbacks.add(callback);
    }
  }
}
