package io.bloomgate.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.core.topology.SwitchPort;
import io.bloomgate.rules.Policy;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TakeoverTest {
  private static final long SENDER = 0x020000000001L;
  private static final long RECEIVER = 0x020000000002L;
  private static final List<Long> SWITCHES = List.of(1L, 2L, 3L);
  private static final List<Integer> PORTS = List.of(1, 2, 3, 4);

  private final SimulatedNetwork network = new SimulatedNetwork();

  @BeforeEach
  void cacheAFlowAcrossThreeSwitchesAndLoseThemAll() {
    network.controller.policyChanged(Policy.OPEN, 1);
    network.cable(1, 3, 2, 2);
    network.cable(2, 3, 3, 2);
    SWITCHES.forEach(id -> network.connect(id, 100));
    network.pass(1_000);
    network.send(3, 1, Frames.arp(RECEIVER, Frames.BROADCAST));
    assertThat(lostIn(500)).isZero();
    SWITCHES.forEach(network.controller::switchDisconnected);
  }

  @Test
  void aCachedFlowLosesNothingWhileTheSwitchesComeOneByOne() {
    network.controller.takeOverGently(true);

    assertThat(lostAsSwitchesCome()).isZero();

    for (long id : SWITCHES) {
      assertThat(network.status(id))
          .matches(status -> status.entriesAgree() && status.filtersAgree())
          .matches(status -> status.policyVersion() == 1 && status.repairs() == 0);
    }
  }

  @Test
  void withoutCareItLosesPackets() {
    assertThat(lostAsSwitchesCome()).isPositive();
  }

  @Test
  void noVersionIsConfirmedOverOldEntriesAndANewPolicyEndsThemAtOnce() {
    network.controller.takeOverGently(true);
    network.controller.switchConnected(1, PORTS);
    network.pass(1_000);
    assertThat(network.status(1).policyVersion()).isZero();

    network.controller.policyChanged(new Policy(List.of(), List.of()), 2);
    network.pass(0);

    assertThat(network.status(1).policyVersion()).isEqualTo(2);
    assertThat(network.send(1, 1, Frames.udp(SENDER, RECEIVER, 1))).isEmpty();
  }

  @Test
  void aSwitchThatKeepsReconnectingCannotKeepItsOldEntries() {
    network.controller.policyChanged(new Policy(List.of(), List.of()), 2);
    network.controller.takeOverGently(true);
    for (int seconds = 0; seconds < 14; seconds++) {
      network.controller.switchConnected(1, PORTS);
      network.pass(1_000);
    }

    assertThat(network.status(1).policyVersion()).isEqualTo(2);
    assertThat(network.send(1, 1, Frames.udp(SENDER, RECEIVER, 1))).isEmpty();
  }

  private long lostAsSwitchesCome() {
    long lost = 0;
    for (long id : SWITCHES) {
      network.controller.switchConnected(id, PORTS);
      lost += lostIn(2_000);
    }
    return lost + lostIn(3_000);
  }

  /** Sends a packet at each tick. */
  private long lostIn(long millis) {
    long lost = 0;
    for (long left = millis; left > 0; left -= Controller.TICK_MILLIS) {
      network.inject(1, 1, Frames.udp(SENDER, RECEIVER, 1));
      lost +=
          1
              - network.pass(Controller.TICK_MILLIS).stream()
                  .filter(delivery -> delivery.port().equals(new SwitchPort(3, 1)))
                  .count();
    }
    return lost;
  }
}
