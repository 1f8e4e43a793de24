package io.bloomgate.agent.openflow;

import static io.bloomgate.agent.openflow.JsonTwins.className;
import static io.bloomgate.agent.openflow.JsonTwins.unwrap;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.agent.openflow.request.RequestDecoder;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.openflow.ActionCodec;
import io.bloomgate.rules.openflow.ErrorCode;
import io.bloomgate.rules.openflow.Oxm;
import io.bloomgate.rules.openflow.Refusal;
import io.bloomgate.testing.SharedData;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;

/** Messages that other implementations wrote. */
class PublicSamplesTest {
  private static final Set<Integer> ONLY_FROM_SWITCHES =
      Set.of(6, 8, 10, 11, 12, 19, 21, 23, 25, 27);

  /** The samples that hold some vendor's extension, or a field of OpenFlow 1.4. */
  private static final Map<String, ErrorCode> EXTENDED =
      Map.of(
          "4-2-ofp_flow_mod", ErrorCode.ACTION_BAD_EXPERIMENTER,
          "4-16-ofp_experimenter", ErrorCode.BAD_EXPERIMENTER,
          "4-45-ofp_meter_mod", ErrorCode.METER_BAD_BAND,
          "4-60-ofp_flow_mod", ErrorCode.MATCH_BAD_FIELD);

  private static byte[] sample(String name) throws IOException {
    return Files.readAllBytes(SharedData.path("openflow/ryu-of13/" + name + ".packet"));
  }

  private static JsonNode twin(String name) throws IOException {
    Path plain = SharedData.path("openflow/ryu-of13-json").resolve(name + ".packet.json");
    try (InputStream in =
        Files.exists(plain)
            ? Files.newInputStream(plain)
            : new GZIPInputStream(Files.newInputStream(Path.of(plain + ".gz")))) {
      return new ObjectMapper().readTree(in);
    }
  }

  /** The request, or the error. */
  private static Object decode(byte[] message) {
    try {
      return RequestDecoder.decode(Unpooled.wrappedBuffer(message));
    } catch (Refusal refusal) {
      return refusal.error();
    }
  }

  private static void assertEqualsTwin(String name, byte[] message, JsonNode twin) {
    assertThat(decode(message))
        .as(name)
        .usingRecursiveComparison()
        .withStrictTypeChecking()
        .withEqualsForType(List::equals, List.class)
        .ignoringFieldsMatchingRegexes(".*\\.bytes")
        .isEqualTo(JsonTwins.request(className(twin), unwrap(twin)));
  }

  @Test
  void eachSampleDecodesToItsTwinOrGetsItsError() throws IOException {
    List<String> names;
    try (Stream<Path> files = Files.list(SharedData.path("openflow/ryu-of13"))) {
      names = files.map(file -> file.getFileName().toString().replace(".packet", "")).toList();
    }
    int compared = 0;
    for (String name : names) {
      byte[] message = sample(name);
      if (ONLY_FROM_SWITCHES.contains((int) message[1])) {
        assertThat(decode(message)).as(name).isEqualTo(ErrorCode.BAD_TYPE);
      } else if (name.startsWith("ovs-ofctl")) {
        assertThat(decode(message))
            .as(name)
            .isIn(
                ErrorCode.MATCH_BAD_FIELD,
                ErrorCode.ACTION_BAD_EXPERIMENTER,
                ErrorCode.ACTION_BAD_SET_TYPE);
      } else if (EXTENDED.containsKey(name)) {
        assertThat(decode(message)).as(name).isEqualTo(EXTENDED.get(name));
      } else if (name.contains("onf_flow_monitor")) {
        assertThat(((Multipart.Vendor) decode(message)).experimenter()).isEqualTo(0x4f4e4600);
      } else {
        assertEqualsTwin(name, message, twin(name));
        compared++;
      }
    }
    assertThat(names).hasSize(87);
    assertThat(compared).isEqualTo(34);
  }

  @Test
  void theStandardBandsOfAnExtendedMeterDecodeToTheirTwins() throws IOException {
    JsonNode twin = twin("4-45-ofp_meter_mod");
    ((ArrayNode) unwrap(twin).get("bands")).remove(2);
    assertEqualsTwin("two bands", Arrays.copyOf(sample("4-45-ofp_meter_mod"), 48), twin);
  }

  @Test
  void theStandardActionsOfAnExtendedFlowDecodeToTheirTwins() throws IOException {
    ByteBuf in = Unpooled.wrappedBuffer(sample("4-2-ofp_flow_mod")).skipBytes(48 + 16 + 8);
    JsonNode actions =
        unwrap(unwrap(twin("4-2-ofp_flow_mod")).get("instructions").get(0)).get("actions");
    assertThat(actions).hasSize(18);
    for (JsonNode action : actions) {
      ByteBuf bytes = in.readSlice(unwrap(action).get("len").asInt());
      if (!className(action).contains("Experimenter")) {
        assertThat(ActionCodec.read(bytes.nioBuffer()))
            .containsExactly(JsonTwins.action(className(action), unwrap(action)));
      }
    }
  }

  @Test
  void theStandardFieldsOfAnExtendedMatchDecodeToTheirTwins() throws IOException {
    ByteBuffer in = ByteBuffer.wrap(sample("4-60-ofp_flow_mod")).position(48 + 4);
    JsonNode fields = unwrap(unwrap(twin("4-60-ofp_flow_mod")).get("match")).get("oxm_fields");
    for (int i = 0; i < 39; i++) {
      int header = in.getInt();
      Field field = Oxm.field(header);
      assertThat(header).isEqualTo(Oxm.header(field, false));
      assertThat(new Action.SetField(field, Oxm.readHigh(in, field), Oxm.readLow(in, field)))
          .isEqualTo(JsonTwins.term(unwrap(fields.get(i))));
    }
  }

  /** How many of a capture's messages to a switch decode, and how many get each error. */
  private static Map<String, Integer> outcomes(String capture) throws IOException {
    Map<String, Integer> outcomes = new TreeMap<>();
    for (byte[] message : CapturedMessages.in(SharedData.path("openflow/" + capture))) {
      if (message[0] != Wire.VERSION || !ONLY_FROM_SWITCHES.contains((int) message[1])) {
        Object result = decode(message);
        outcomes.merge(
            result instanceof ErrorCode error ? error.name() : "decoded", 1, Integer::sum);
      }
    }
    return outcomes;
  }

  @Test
  void capturedSessionsDecode() throws IOException {
    assertThat(outcomes("of13_odl_ovs_session.pcap")).isEqualTo(Map.of("decoded", 172));
    // One flow there has value bits outside its masks, which the specification makes an error.
    assertThat(outcomes("of13_ericsson.pcapng"))
        .isEqualTo(
            Map.of(
                "decoded", 67, "BAD_EXPERIMENTER", 2, "BAD_VERSION", 1, "MATCH_BAD_WILDCARDS", 1));
    // HELLOs and errors are read in any version.
    assertThat(outcomes("of10_s4810.pcap")).isEqualTo(Map.of("decoded", 4, "BAD_VERSION", 151));
  }
}
