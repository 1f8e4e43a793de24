package io.bloomgate.agent.openflow;

import com.fasterxml.jackson.databind.JsonNode;
import io.bloomgate.agent.openflow.request.Edit;
import io.bloomgate.agent.openflow.request.Encoded;
import io.bloomgate.agent.openflow.request.FlowMod;
import io.bloomgate.agent.openflow.request.FlowSelector;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.agent.openflow.request.MeterMod;
import io.bloomgate.agent.openflow.request.Multipart;
import io.bloomgate.agent.openflow.request.Request;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Match;
import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;

/** What Ryu's JSON says that a request holds, as our records. Each object is {"Class": {...}}. */
final class JsonTwins {
  private JsonTwins() {}

  static String className(JsonNode wrapped) {
    return wrapped.fieldNames().next();
  }

  static JsonNode unwrap(JsonNode wrapped) {
    return wrapped.elements().next();
  }

  private static <T> List<T> each(JsonNode list, BiFunction<String, JsonNode, T> reader) {
    List<T> items = new ArrayList<>();
    list.forEach(wrapped -> items.add(reader.apply(className(wrapped), unwrap(wrapped))));
    return items;
  }

  private static int i(JsonNode node, String name) {
    return node.required(name).bigIntegerValue().intValue();
  }

  private static long l(JsonNode node, String name) {
    return node.required(name).bigIntegerValue().longValue();
  }

  private static byte[] data(JsonNode node) {
    return Base64.getDecoder().decode(node.required("data").asText());
  }

  /** The request, or null if only a switch sends such a message. */
  static Request request(String name, JsonNode n) {
    return switch (name) {
      case "OFPHello" ->
          new Request.Hello(4, numbers(unwrap(n.get("elements").get(0)).get("versions")));
      case "OFPErrorMsg" ->
          new Request.PeerError(i(n, "type"), i(n, n.has("exp_type") ? "exp_type" : "code"));
      case "OFPEchoRequest" -> new Request.Echo(data(n));
      case "OFPEchoReply" -> new Request.EchoReply(data(n));
      case "OFPFeaturesRequest" -> new Request.GetFeatures();
      case "OFPGetConfigRequest" -> new Request.GetConfig();
      case "OFPSetConfig" -> new Request.SetConfig(i(n, "flags"), i(n, "miss_send_len"));
      case "OFPBarrierRequest" -> new Request.Barrier();
      case "OFPGetAsyncRequest" -> new Request.GetAsync();
      case "OFPSetAsync" -> new Request.SetAsync(masks(n, 0), masks(n, 1));
      case "OFPRoleRequest" ->
          new Request.SetRole(Role.values()[i(n, "role")], l(n, "generation_id"));
      case "OFPQueueGetConfigRequest" -> new Request.GetQueues(i(n, "port"));
      case "OFPTableMod" -> new Request.TableMod(i(n, "table_id"), i(n, "config"));
      case "OFPPortMod" ->
          new Request.PortMod(
              i(n, "port_no"),
              value(n.get("hw_addr")).longValue(),
              i(n, "config"),
              i(n, "mask"),
              i(n, "advertise"));
      case "OFPPacketOut" ->
          new Request.PacketOut(i(n, "buffer_id"), i(n, "in_port"), actions(n), data(n));
      case "OFPFlowMod" -> flowMod(n);
      case "OFPGroupMod" ->
          new GroupMod(
              Edit.values()[i(n, "command")],
              GroupMod.Type.values()[i(n, "type")],
              i(n, "group_id"),
              new Encoded<>(
                  each(
                      n.get("buckets"),
                      (unused, b) ->
                          new GroupMod.Bucket(
                              i(b, "weight"), i(b, "watch_port"), i(b, "watch_group"), actions(b))),
                  null));
      case "OFPMeterMod" ->
          new MeterMod(
              Edit.values()[i(n, "command")],
              i(n, "flags"),
              i(n, "meter_id"),
              each(
                  n.get("bands"),
                  (kind, b) ->
                      new MeterMod.Band(
                          kind.endsWith("Drop"),
                          l(b, "rate"),
                          l(b, "burst_size"),
                          b.path("prec_level").asInt())));
      default -> name.endsWith("StatsRequest") ? multipart(name, n, i(n, "type")) : null;
    };
  }

  private static Request multipart(String name, JsonNode n, int type) {
    return switch (name) {
      case "OFPFlowStatsRequest", "OFPAggregateStatsRequest" ->
          new Multipart.OfFlows(
              type,
              new FlowSelector(
                  i(n, "table_id"),
                  match(n),
                  l(n, "cookie"),
                  l(n, "cookie_mask"),
                  i(n, "out_port"),
                  i(n, "out_group")));
      case "OFPPortStatsRequest" -> new Multipart.ById(type, i(n, "port_no"));
      case "OFPGroupStatsRequest" -> new Multipart.ById(type, i(n, "group_id"));
      case "OFPMeterStatsRequest", "OFPMeterConfigStatsRequest" ->
          new Multipart.ById(type, i(n, "meter_id"));
      case "OFPQueueStatsRequest" ->
          new Multipart.OfQueues(type, i(n, "port_no"), i(n, "queue_id"));
      case "OFPTableFeaturesStatsRequest" ->
          new Multipart.SetTables(
              type, each(n.get("body"), (unused, t) -> table(t)), i(n, "flags") != 0);
      case "OFPExperimenterStatsRequest" ->
          new Multipart.Vendor(type, i(n, "experimenter"), i(n, "exp_type"), data(n));
      default -> new Multipart.Whole(type);
    };
  }

  private static TableFeatures table(JsonNode t) {
    return new TableFeatures(
        i(t, "table_id"),
        t.get("name").asText(),
        l(t, "metadata_match"),
        l(t, "metadata_write"),
        i(t, "config"),
        i(t, "max_entries"),
        each(t.get("properties"), (unused, p) -> new TableFeatures.Property(i(p, "type"), ids(p))));
  }

  private static List<Integer> ids(JsonNode property) {
    List<Integer> ids = numbers(property.path("table_ids"));
    ids.addAll(each(property.path("instruction_ids"), (unused, id) -> i(id, "type")));
    ids.addAll(each(property.path("action_ids"), (unused, id) -> i(id, "type")));
    ids.addAll(
        each(
            property.path("oxm_ids"),
            (unused, id) ->
                0x8000_0000
                    | field(id.get("type")).oxmNumber() << 9
                    | i(id, "hasmask") << 8
                    | i(id, "length")));
    return ids;
  }

  private static List<Integer> numbers(JsonNode list) {
    List<Integer> numbers = new ArrayList<>();
    list.forEach(number -> numbers.add(number.asInt()));
    return numbers;
  }

  private static EventMasks masks(JsonNode n, int role) {
    return new EventMasks(
        n.get("packet_in_mask").get(role).asInt(),
        n.get("port_status_mask").get(role).asInt(),
        n.get("flow_removed_mask").get(role).asInt());
  }

  private static FlowMod flowMod(JsonNode n) {
    JsonNode[] byType = new JsonNode[7];
    n.get("instructions").forEach(each -> byType[i(unwrap(each), "type")] = unwrap(each));
    Instructions instructions =
        new Instructions(
            byType[6] == null ? Instructions.NO_METER : i(byType[6], "meter_id"),
            byType[4] == null ? List.of() : actions(byType[4]),
            byType[5] != null,
            byType[3] == null ? List.of() : actions(byType[3]),
            byType[2] == null ? 0 : l(byType[2], "metadata"),
            byType[2] == null ? 0 : l(byType[2], "metadata_mask"),
            byType[1] == null ? Instructions.NO_TABLE : i(byType[1], "table_id"));
    return new FlowMod(
        FlowMod.Command.values()[i(n, "command")],
        i(n, "table_id"),
        new Encoded<>(match(n), null),
        i(n, "priority"),
        l(n, "cookie"),
        l(n, "cookie_mask"),
        i(n, "idle_timeout"),
        i(n, "hard_timeout"),
        i(n, "flags"),
        i(n, "buffer_id"),
        i(n, "out_port"),
        i(n, "out_group"),
        new Encoded<>(instructions, null));
  }

  private static Match match(JsonNode n) {
    Match.Builder match = Match.builder();
    for (JsonNode wrapped : unwrap(n.get("match")).get("oxm_fields")) {
      Action.SetField term = term(unwrap(wrapped));
      match.masked(term.field(), term.high(), term.low(), -1L, -1L);
    }
    return match.build();
  }

  /** A field and its value. No standard sample has a mask. */
  static Action.SetField term(JsonNode tlv) {
    BigInteger value = value(tlv.get("value"));
    return new Action.SetField(
        field(tlv.get("field")), value.shiftRight(64).longValue(), value.longValue());
  }

  private static Field field(JsonNode name) {
    return Field.valueOf(name.asText().toUpperCase(Locale.ROOT));
  }

  private static BigInteger value(JsonNode value) {
    if (value.isNumber()) {
      return value.bigIntegerValue();
    } else if (value.asText().matches("(..:){5}..")) {
      return new BigInteger(value.asText().replace(":", ""), 16);
    }
    return new BigInteger(1, NetUtil.createByteArrayFromIpAddressString(value.asText()));
  }

  private static List<Action> actions(JsonNode holder) {
    return each(holder.get("actions"), JsonTwins::action);
  }

  static Action action(String name, JsonNode a) {
    return switch (name.substring("OFPAction".length())) {
      case "Output" -> new Action.Output(i(a, "port"), i(a, "max_len"));
      case "SetField" -> term(unwrap(a.get("field")));
      case "Group" -> new Action.Group(i(a, "group_id"));
      case "SetQueue" -> new Action.SetQueue(i(a, "queue_id"));
      case "PushVlan" -> new Action.PushVlan(i(a, "ethertype"));
      case "PushMpls" -> new Action.PushMpls(i(a, "ethertype"));
      case "PushPbb" -> new Action.PushPbb(i(a, "ethertype"));
      case "PopVlan" -> new Action.PopVlan();
      case "PopMpls" -> new Action.PopMpls(i(a, "ethertype"));
      case "PopPbb" -> new Action.PopPbb();
      case "SetMplsTtl" -> new Action.SetMplsTtl(i(a, "mpls_ttl"));
      case "SetNwTtl" -> new Action.SetIpTtl(i(a, "nw_ttl"));
      case "DecMplsTtl" -> new Action.DecMplsTtl();
      case "DecNwTtl" -> new Action.DecIpTtl();
      case "CopyTtlIn" -> new Action.CopyTtlIn();
      case "CopyTtlOut" -> new Action.CopyTtlOut();
      default -> throw new IllegalArgumentException(name);
    };
  }
}
