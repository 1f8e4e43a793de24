package io.bloomgate.rules.text;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The names that OpenFlow and Open vSwitch give to fields. */
final class FieldNames {
  private static final Map<String, Field> FIELDS = fields();

  /** Fields of Open vSwitch that OpenFlow 1.3 lacks. */
  private static final Pattern EXTENSION =
      Pattern.compile(
          "x{0,2}reg\\d+|pkt_reg\\d+|(ct|tun|nsh|gtpu|erspan)_\\w+|conj_id|pkt_mark|skb_priority"
              + "|(nw|ip)_ttl|mpls_ttl|dp_hash|recirc_id|actset_output|packet_type"
              + "|nd_reserved|nd_options_type|igmp_\\w+|rarp|nsp|nsi|nshc\\d");

  private FieldNames() {}

  private static Map<String, Field> fields() {
    Map<String, Field> names = new HashMap<>();
    for (Field field : Field.values()) {
      names.put(field.label(), field);
    }
    names.put("in_port_oxm", Field.IN_PORT);
    names.put("dl_src", Field.ETH_SRC);
    names.put("dl_dst", Field.ETH_DST);
    names.put("dl_type", Field.ETH_TYPE);
    names.put("dl_vlan_pcp", Field.VLAN_PCP);
    names.put("nw_src", Field.IPV4_SRC);
    names.put("nw_dst", Field.IPV4_DST);
    names.put("ip_src", Field.IPV4_SRC);
    names.put("ip_dst", Field.IPV4_DST);
    names.put("nw_proto", Field.IP_PROTO);
    names.put("nw_ecn", Field.IP_ECN);
    names.put("nw_frag", Field.IP_FRAG);
    names.put("tp_src", Field.L4_SRC);
    names.put("tp_dst", Field.L4_DST);
    names.put("icmp_type", Field.ICMPV4_TYPE);
    names.put("icmp_code", Field.ICMPV4_CODE);
    names.put("ipv6_label", Field.IPV6_FLABEL);
    names.put("nd_target", Field.IPV6_ND_TARGET);
    names.put("nd_sll", Field.IPV6_ND_SLL);
    names.put("nd_tll", Field.IPV6_ND_TLL);
    names.put("tun_id", Field.TUNNEL_ID);
    return Map.copyOf(names);
  }

  /** The field with this name, in any case, with or without a prefix such as NXM_OF_. */
  static Field of(String name) {
    Field field = FIELDS.get(name);
    if (field != null) {
      return field;
    }
    String plain = name.toLowerCase(Locale.ROOT).replaceFirst("^(nxm|oxm)_(of|nx)_", "");
    field = FIELDS.get(plain);
    if (field != null) {
      return field;
    }
    if (EXTENSION.matcher(plain).matches()) {
      String kind = plain.startsWith("ct_") ? "a connection-tracking" : "an Open vSwitch";
      throw new UnsupportedRuleException(
          Words.quote(name) + " is " + kind + " field, which OpenFlow 1.3 lacks");
    }
    throw new InputException("unknown field " + Words.quote(name));
  }
}
