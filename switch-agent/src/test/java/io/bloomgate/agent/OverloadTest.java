package io.bloomgate.agent;

import static io.bloomgate.agent.RunningSwitch.await;
import static io.bloomgate.agent.RunningSwitch.frame;
import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.message;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.agent.pipeline.Punts;
import io.bloomgate.agent.rig.Messages;
import io.bloomgate.agent.rig.Peer;
import io.bloomgate.rules.openflow.MessageType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The clock stands still, so each flood here comes at an endless rate. */
class OverloadTest extends SwitchTest {
  private static final int SOURCE_ADDRESS = 26;
  private static final int IN_PORT_OF_PUNT = 32;

  @BeforeEach
  void puntEverything() {
    peer.tell(flow("").priority(0).apply("controller"));
  }

  private void flood(int port, int packets, int flows, int length) {
    ByteBuffer packet = ByteBuffer.wrap(Arrays.copyOf(frame(WEB), length));
    for (int i = 0; i < packets; i++) {
      running.wiring.receive(port, packet.putInt(SOURCE_ADDRESS, i % flows).array());
    }
  }

  @Test
  void aLongBurstWaitsForASlowControllerWithNothingLostOrFolded() {
    flood(1, 50_000, 10, 128);
    for (int i = 0; i < 50_000; i++) {
      assertThat(ByteBuffer.wrap(peer.readRaw()).getInt(42 + SOURCE_ADDRESS)).isEqualTo(i % 10);
    }
    assertThat(running.metric("bloomgate_switch_drops")).isZero();
  }

  @Test
  void echoesAndOtherPortsPuntsOvertakeAFlood() {
    flood(1, 2_000, 2_000, 66);
    for (int i = 0; i < 2_000; i++) {
      peer.readRaw();
    }
    peer.ask();
    flood(1, 50_000, 50_000, 66);
    running.route(2, WEB);
    peer.send(message(MessageType.ECHO_REQUEST));
    boolean echoed = false;
    boolean otherPortHeard = false;
    int read = 0;
    for (; !echoed || !otherPortHeard; read++) {
      ByteBuffer next = ByteBuffer.wrap(peer.readRaw());
      echoed |= next.get(1) == MessageType.ECHO_REPLY;
      otherPortHeard |= next.get(1) == MessageType.PACKET_IN && next.getInt(IN_PORT_OF_PUNT) == 2;
    }
    assertThat(read).isLessThan(4_096 + 10);
  }

  @Test
  void nearItsLimitAPortFoldsRepeatsAndPastItDropsAndCountsThem() throws IOException {
    restart(new RunningSwitch(RunningSwitch.control(List.of(), new PuntLimits(10, 100))));
    puntEverything();
    flood(1, 1_000, 1, 66);
    assertThat(running.drops("punt_folded")).isEqualTo(1_000 - 75);
    flood(1, 101, 101, 66);
    assertThat(running.drops("punt_rate")).isEqualTo(100 - 25);
    flood(2, 5, 1, 66);
    running.advance(1);
    flood(1, 20, 20, 66);
    await("the punts", () -> running.metric("packet_ins") == 100 + 5 + 10);
    assertThat(running.metric("bloomgate_switch_drops")).isEqualTo(1_000 + 101 + 5 + 20 - 115);
  }

  @Test
  void aControllerThatStopsReadingCostsBoundedMemory() throws IOException {
    int offered = 60_000;
    flood(1, offered, offered, 1_500);
    assertThat(running.metric("waiting_punt_bytes")).isLessThan(Punts.SHARED_BYTES + 2_000);
    long dropped = running.drops("punt_queue_full");
    assertThat(dropped).isGreaterThan(offered / 2);
    flood(2, 10, 10, 1_500);
    assertThat(running.drops("punt_queue_full")).as("another port has room").isEqualTo(dropped);
    peer.close();
    await("the queues to empty", () -> running.metric("waiting_punt_bytes") == 0);
    assertThat(running.metric("packet_ins") + running.metric("bloomgate_switch_drops"))
        .isEqualTo(offered + 10);
  }

  @Test
  void requestsWaitWhileTheirRepliesAreUnreadAndOthersAreServed() throws IOException {
    byte[][] dumps = new byte[400][];
    Arrays.fill(dumps, Messages.multipart(12));
    peer.send(Messages.join(dumps), flow("tcp").bytes());
    peer.readRaw();
    Peer other = running.connect();
    assertThat(RunningSwitch.flows(other)).as("80 MB of replies come first").hasSize(1);
    other.close();
    await("the other peer to go", () -> running.metric("kind=\"listener\"") == 1);
    await(
        "the stalled peer to be closed",
        () -> {
          running.advance(20);
          return running.log.stream().anyMatch(line -> line.contains("stopped answering"));
        });
  }
}
