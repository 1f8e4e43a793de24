package io.bloomgate.agent;

import static io.bloomgate.agent.RunningSwitch.await;
import static io.bloomgate.agent.rig.FlowMessage.flow;
import static io.bloomgate.agent.rig.Messages.hex;
import static io.bloomgate.agent.rig.Messages.message;
import static io.bloomgate.agent.rig.Messages.multipart;
import static io.bloomgate.agent.rig.Messages.role;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.agent.control.LocalRequests;
import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.agent.rig.Messages;
import io.bloomgate.agent.rig.Peer;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.openflow.MessageType;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.projectfloodlight.openflow.protocol.OFAsyncGetReply;
import org.projectfloodlight.openflow.protocol.OFControllerRole;
import org.projectfloodlight.openflow.protocol.OFEchoReply;
import org.projectfloodlight.openflow.protocol.OFFeaturesReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFPortState;
import org.projectfloodlight.openflow.protocol.OFPortStatsEntry;
import org.projectfloodlight.openflow.protocol.OFPortStatsReply;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.OFRoleReply;
import org.projectfloodlight.openflow.protocol.OFTableFeaturesStatsReply;

class ChannelTest extends SwitchTest {
  private static final int MASTER = 2;
  private static final int SLAVE = 3;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "04000010 00000001 00010008 00000012",
        "06000010 00000001 00010008 0000007e",
        "04000008 00000001",
        "06000008 00000001",
        "04000018 00000001 00630005 ff000000 00010008 00000010"
      })
  void agreesOnVersionFour(String hello) throws IOException {
    Peer other = running.dial();
    other.send(hex(hello));
    assertThat(other.readRaw()).isEqualTo(hex("04000010 00000000 00010008 00000010"));
    OFFeaturesReply features = other.ask(OFFeaturesReply.class, message(5));
    assertThat(features.getDatapathId().getLong()).isEqualTo(RunningSwitch.DATAPATH_ID);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"01000008 00000007", "06000010 00000007 00010008 00000062", "04050008 00000007"})
  void withNoCommonVersionSaysSoAndCloses(String hello) throws IOException {
    Peer other = running.dial();
    other.send(hex(hello));
    other.readRaw();
    byte[] error = other.readRaw();
    assertThat(error[1]).isEqualTo((byte) MessageType.ERROR);
    assertThat(error).containsSequence(hex("00000007 0000 0000"));
    assertThat(other.readRaw()).isNull();
  }

  @Test
  void lostFramingEndsThatConnectionOnly() throws IOException {
    peer.tell(flow("").apply("output:2"));
    Peer other = running.connect();
    other.send(hex("04020004 00000009"), message(2));
    assertThat(other.readRaw()).startsWith(hex("04010014 00000009 0001 0006"));
    assertThat(other.readRaw()).isNull();
    assertThat(running.route(1, WEB)).containsExactly(2);
    assertThat(peer.ask(OFEchoReply.class, message(2, hex("abcd"))).getData())
        .isEqualTo(hex("abcd"));
  }

  @Test
  void aMessageMayComeAByteAtATimeAndAnErrorIsNotAnswered() {
    for (byte each : Messages.join(flow("tcp").bytes(), message(1, hex("0001 0001")), message(1))) {
      peer.send(new byte[] {each});
    }
    assertThat(RunningSwitch.flows(peer)).hasSize(1);
  }

  @Test
  void aPeerThatClosesItsHalfStillGetsItsAnswers() throws IOException {
    for (int i = 0; i < 20; i++) {
      peer.send(multipart(12));
    }
    peer.endOutput();
    int lastParts = 0;
    for (byte[] part = peer.readRaw(); part != null; part = peer.readRaw()) {
      lastParts += part[11] == 0 ? 1 : 0;
    }
    assertThat(lastParts).isEqualTo(20);
  }

  @Test
  void everyMultipartReadsInAnotherCodec() {
    for (int type : List.of(0, 3, 7, 8, 11, 13)) {
      assertThat(peer.ask(multipart(type))).hasSize(1);
    }
    List<OFMessage> parts = peer.ask(multipart(12));
    assertThat(
            parts.stream()
                .flatMap(part -> ((OFTableFeaturesStatsReply) part).getEntries().stream()))
        .hasSize(254)
        .allMatch(table -> table.getMaxEntries() == 2_000);
    OFPortStatsEntry port =
        peer.ask(OFPortStatsReply.class, multipart(4, hex("00000002 00000000")))
            .getEntries()
            .getFirst();
    assertThat(
            List.of(
                port.getRxPackets(),
                port.getRxBytes(),
                port.getRxDropped(),
                port.getRxErrors(),
                port.getTxPackets(),
                port.getTxBytes(),
                port.getTxDropped(),
                port.getTxErrors()))
        .extracting(count -> count.getValue())
        .containsExactly(11L, 12L, 13L, 14L, 16L, 17L, 18L, 19L);
  }

  @Test
  void thereIsOneMasterAndASlaveOnlyReads() throws IOException {
    Peer other = running.connect();
    peer.ask(OFRoleReply.class, role(MASTER, Long.MAX_VALUE));
    assertThat(other.errorFor(role(MASTER, Long.MAX_VALUE - 1))).isEqualTo("11/0");
    other.ask(OFRoleReply.class, role(MASTER, Long.MIN_VALUE));
    OFRoleReply demoted = peer.ask(OFRoleReply.class, role(0, 0));
    assertThat(demoted.getRole()).isEqualTo(OFControllerRole.ROLE_SLAVE);
    assertThat(demoted.getGenerationId().getValue()).isEqualTo(Long.MIN_VALUE);
    assertThat(peer.errorFor(flow("").bytes())).isEqualTo("1/10");
    assertThat(peer.errorFor(Messages.packetOut(1, "flood", new byte[60]))).isEqualTo("1/10");
    assertThat(peer.errorFor(Messages.extension(2, new byte[0]))).isEqualTo("1/10");

    other.tell(flow("").apply("controller"));
    running.route(1, WEB);
    other.read(OFPacketIn.class);
    running.setLink(4, false);
    assertThat(peer.ask(OFPortStatus.class).getDesc().getState())
        .containsExactly(OFPortState.LINK_DOWN);
  }

  @Test
  void eachConnectionChoosesItsEvents() throws IOException {
    Peer other = running.connect();
    byte[] masks = hex("00000000 00000002 00000007 00000000 00000000 00000000");
    other.tell(message(MessageType.SET_ASYNC, masks));
    other.ask(OFRoleReply.class, role(SLAVE, 1));
    assertThat(other.ask(OFAsyncGetReply.class, message(26)).getPacketInMaskSlave()).isEqualTo(2);
    peer.tell(flow("").apply("controller"));
    running.route(1, WEB);
    peer.read(OFPacketIn.class);
    running.setLink(4, false);
    other.ask(OFPacketIn.class);
    peer.ask(OFPortStatus.class);
  }

  @Test
  void portsComeAndGoWhileItRuns() throws IOException {
    peer.tell(flow("").apply("flood"));
    assertThat(running.client().removePort("eth2")).isEqualTo(2);
    assertThat(peer.ask(OFPortStatus.class).getReason()).isEqualTo(OFPortReason.DELETE);
    assertThat(running.client().addPort("eth70", 70)).isEqualTo(70);
    assertThat(peer.ask(OFPortStatus.class).getDesc().getName()).isEqualTo("eth70");
    assertThat(running.route(1, WEB)).containsExactly(3, 4, 70);
    assertThat(running.client().addPort("eth9", 0)).isEqualTo(2);
    assertThatThrownBy(() -> running.client().removePort("eth2"))
        .isInstanceOf(InputException.class)
        .hasMessage("no port is named 'eth2'");
  }

  @Test
  void aLinkThatChangesAsTheSwitchStopsIsLeftAlone() {
    running.agent.close();

    assertThat(running.wiring.wasAskedOnceClosed()).isFalse();
  }

  @Test
  void theListenerTakesOnlySoManyConnections() throws IOException {
    for (int i = 1; i < 32; i++) {
      running.connect();
    }
    assertThat(running.dial().readRaw()).isNull();
    peer.close();
    await("the switch to notice", () -> running.metric("kind=\"listener\"") == 31);
    running.connect();
  }

  @Test
  void aPeerThatNeverGreetsIsClosed() throws IOException {
    Peer silent = running.dial();
    silent.readRaw();
    running.advance(16);
    assertThat(silent.readRaw()).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSilentControllerIsProbedDroppedAndDialledAgain(boolean standalone) throws IOException {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      server.setSoTimeout(60_000);
      restart(
          new RunningSwitch(
              new AgentSettings.Control(
                  List.of(Endpoint.toConnect("tcp:localhost:" + server.getLocalPort())),
                  List.of(RunningSwitch.ANY_PORT),
                  null,
                  standalone ? AgentSettings.FailMode.STANDALONE : AgentSettings.FailMode.SECURE,
                  PuntLimits.DEFAULT)));
      try (Peer controller = new Peer(server.accept()).greet()) {
        controller.tell(flow("").apply("output:2"));
        assertThat(controller.errorFor(Messages.extension(LocalRequests.REMOVE_PORT, hex("65"))))
            .isEqualTo("1/5");
        assertThat(running.route(1, WEB)).containsExactly(2);
        controller.stopAnsweringEchoes();
        running.advance(6);
        assertThat(controller.readRaw()[1]).isEqualTo((byte) MessageType.ECHO_REQUEST);
        running.advance(16);
        assertThat(controller.readRaw()).isNull();
      }
      try (Peer again = new Peer(server.accept())) {
        assertThat(running.route(1, "eth_dst=ff:ff:ff:ff:ff:ff"))
            .isEqualTo(standalone ? List.of(2, 3, 4) : List.of(2));
        again.greet();
        assertThat(running.route(1, WEB)).containsExactly(2);
      }
    }
  }

  @Test
  void aPortInUseGetsOneLine() {
    AgentSettings.Control taken =
        new AgentSettings.Control(
            List.of(),
            running.agent.listening(),
            null,
            AgentSettings.FailMode.SECURE,
            PuntLimits.DEFAULT);
    assertThatThrownBy(() -> new RunningSwitch(taken))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("give --listen another port");
  }
}
