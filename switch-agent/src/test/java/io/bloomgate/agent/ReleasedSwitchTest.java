package io.bloomgate.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.testing.Released;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A released client's view of today's switch, in bytes, so that no shared codec hides a change. */
class ReleasedSwitchTest extends SwitchTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String SETTINGS =
      "05626c6f6f6d 0000000000007d00 000007d0 0000000000000009 047463616d";

  /** The filter's name is a label and a part of each report, and the release ran {@code gate}. */
  @BeforeEach
  void runTheReleasedFilter() throws IOException {
    restart(new RunningSwitch(2_000, "gate", RunningSwitch.control(List.of(), PuntLimits.DEFAULT)));
  }

  @Test
  void everyMetricIsKept() throws IOException {
    try (InputStream in =
        URI.create(running.agent.metricsUrl().orElseThrow()).toURL().openStream()) {
      Released.assertKept("metrics.txt", Released.series(new String(in.readAllBytes(), UTF_8)));
    }
  }

  /** Each reply is a pattern, in which "...." is an item's length. */
  @ParameterizedTest
  @CsvSource({
    "REPORT, 1, '', .... 00 000007d0 00000000 0467617465 0000000000007d00 000007d0 .*",
    "CONFIGURE, 2, 03 " + SETTINGS + ", .... 03 000007d0 00000000 " + SETTINGS + " .*",
    "TRACE of text, 3, 01 696e5f706f72743d312c6970, .... 00 00 .* 01 00 .* 09 00 .*",
    "TRACE of a frame, 3, 00 00000001 020000000002 020000000001 88b5, .... 00 00 .*",
    "ADD_PORT, 4, 00000007 65746835, 00000007",
    "REMOVE_PORT, 5, 65746832, 00000002",
    "BREAK_FILTER of an empty table, 6, 00, 00000000 .+"
  })
  void everyRequestIsAnswered(String name, int type, String body, String reply) throws IOException {
    String header = "ffff00000000" + "0000000000bf" + HEX.toHexDigits(type);
    byte[] request = HEX.parseHex(header + body.replace(" ", ""));
    int port = running.agent.listening().getFirst().port();
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.setSoTimeout(60_000);
      ByteBuffer out = ByteBuffer.allocate(16 + request.length).putLong(0x0400_0008_00000001L);
      out.putShort((short) 0x0412).putShort((short) (8 + request.length)).putInt(2).put(request);
      socket.getOutputStream().write(out.array());
      DataInputStream in = new DataInputStream(socket.getInputStream());
      while (true) {
        int length = in.readInt() & 0xffff;
        int xid = in.readInt();
        String answer = HEX.formatHex(in.readNBytes(length - 8));
        if (xid == 2) {
          assertThat(answer).as(name).matches(header + reply.replace(" ", ""));
          return;
        }
      }
    }
  }
}
