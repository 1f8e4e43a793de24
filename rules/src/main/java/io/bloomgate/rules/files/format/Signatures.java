package io.bloomgate.rules.files.format;

import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/** The bytes, keys and lines by which formats are known. */
final class Signatures {
  /** What only one format has. That is null for one that is known and not read. */
  record Signature(FileFormat format, String description, Pattern pattern) {}

  /** A row of addresses and numbers, which has no signature. */
  private static final Pattern NUMBERS = Pattern.compile("@?\\d[\\p{XDigit}x.:/,;\\s]*");

  /** The first twelve bytes, in hexadecimal. */
  private static final List<Signature> BYTES =
      List.of(
          of(FileFormat.PCAP, "a1b2(c3d4|3c4d|cd34)|(d4c3|4d3c|34cd)b2a1"),
          of(FileFormat.PCAPNG, "0a0d0d0a.{8}(1a2b3c4d|4d3c2b1a)"),
          // A time, a type of table or update, a subtype, and a length that UTF-16 cannot give.
          of(FileFormat.MRT, ".{8}00(0c|0d|10|11)000[0-9a-c]00(0[0-8]|[89a-f].).{4}"));

  /** A class apart, so that a file of numbers does not wait for these patterns. */
  private static final class Worded {
    /** What may stand near the start of JSON that is no policy. */
    static final List<Signature> KEYS =
        List.of(
            of(FileFormat.POLICY_JSON, "(?s).*\"(bloomgate:\\w+|rules?|default[-_]actions)\"\\s*:"),
            of(
                FileFormat.CLOUD_JSON,
                "(?s).*\"(syncToken|ip_prefix|ipv[46]_?prefix(es)?|addressPrefixes|changeNumber"
                    + "|last_updated_timestamp|ipv[46]_cidrs|ipv6_addresses|serviceArea"
                    + "|verifiable_password_authentication)\"\\s*:"),
            unread("the output of ip -j route; leave out -j", "(?s).*\\{\\s*\"dst\"\\s*:"),
            unread("an nftables ruleset", "(?s).*\"nftables\"\\s*:"));

    /** How a line starts, after any prompt. */
    static final List<Signature> LINES =
        List.of(
            of(
                FileFormat.BGPDUMP,
                "\"?(TABLE_DUMP|BGP4MP)\\w*\"?[|,;\t]|[^|]*\\|[\\d.]+\\|(A|B|W|STATE)\\|"),
            of(FileFormat.JUNOS, "Routing table: *\\S+\\.\\w+|Destination +Type +RtRef"),
            of(FileFormat.CISCO_CEF, "Prefix\\s+Next Hop\\s+Interface$"),
            of(
                FileFormat.POLICY_TEXT,
                "otherwise: actions=|\\S.*: priority=\\d+(,\\S+)? actions="
                    + "|\\[\\S+]( at switch \\d+)?( in port \\d+)?: priority=\\d+$"),
            of(
                FileFormat.ACCESS_LIST,
                "\"?((no\\s+)?((ip|ipv4|ipv6)\\s+)?access-l(is?t?)?\\s|(\\w+ )?IP(v4|v6)? access list\\s"
                    + "|(\\d+\\s+)?(permit|deny)\\s|object-group\\s|object (network|service)\\s"
                    + "|Building configuration|(ASA|PIX) Version|crypto (pki|ca)\\s)"),
            of(
                FileFormat.IPTABLES,
                "\"?(\\*(filter|nat|mangle|raw|security)\"?$|:\\S+\\s+(ACCEPT|DROP|-)(\\s|$)"
                    + "|(\\[\\d+:\\d+]\\s+)?-[AINP]\\s+\\S|(sudo\\s+|\\w+=\"?)?(/\\S*/)?ip6?tables\\b"
                    + "(-legacy|-nft)?(\\s+(-t \\w+\\s+|-w\\s+)*(-[AINPF]|--[afinp])|\"?$))"),
            of(
                FileFormat.IPSET,
                "\"?(sudo\\s+)?(ipset\\s+)?(create\\s+(-\\S+\\s+)?\\S+\\s+(hash|bitmap|list):"
                    + "|add\\s+(-\\S+\\s+)?(?!default\\s)[a-z][^\\s:/]*\\s+[\\da-f]*[.:]\\S*\\d)"),
            of(FileFormat.FLOWS, "(OFPST|NXST)_FLOW|.*\\badd-flow\\s|[\\w,\"]+=.*[\\s,]actions?="),
            of(
                FileFormat.SHOW_IP_ROUTE,
                "Gateway of last resort|Codes: \\w+ - |IP(v6)? Rout(e|ing) Table (for VRF|- )"
                    + "|\\S+, ubest/mbest|\\S+ is (variably )?subnetted"
                    + "|[a-z][\\w*>+% ]{0,10}\\s[\\da-f.:/ ]+(\\[\\d+/\\d+]|is directly connected)"),
            of(FileFormat.NFDUMP, "Date (first seen|flow start)\\s.*Src IP Addr:Port"),
            unread("an nftables ruleset", "table (ip6?|inet|bridge) \\S+ \\{|(nft )?add rule\\s"),
            unread(
                "the output of iptables -L; use iptables-save", "Chain \\S+ \\((policy|\\d+ ref)"),
            unread("the output of ipset list; use ipset save", "Type: (hash|bitmap|list):"),
            unread("the output of ufw status; use iptables-save", "To\\s+Action\\s+From$"),
            unread(
                "a Junos configuration", "set (firewall|system|version)\\s|(firewall|system) \\{"),
            unread("the output of show route; use its forwarding-table", "\\S+: \\d+ destinations"),
            unread("the detail of one route; show the whole table", "Routing entry for\\s"),
            unread("the output of show ip bgp; use show ip route or MRT", "BGP table version is"),
            unread("a Huawei or H3C access list", "acl (number|name|basic|advanced|\\d+)\\b"),
            unread("a pf ruleset", "(block|pass)( drop| return)? (in|out|quick|all)\\b"),
            unread("a FortiOS configuration", "config (firewall|system)\\s"),
            unread("a RouterOS configuration", "/ip(v6)?[ /]firewall"),
            unread("XML or HTML", "<(\\?xml|!doctype|html)"));
  }

  private Signatures() {}

  private static Signature of(FileFormat format, String regex) {
    return new Signature(
        format, format.description(), Pattern.compile(regex, Pattern.CASE_INSENSITIVE));
  }

  private static Signature unread(String description, String regex) {
    return new Signature(null, description, Pattern.compile(regex, Pattern.CASE_INSENSITIVE));
  }

  static Signature ofBytes(byte[] head) {
    return first(BYTES, HexFormat.of().formatHex(head, 0, Math.min(head.length, 12)));
  }

  static Signature ofJson(String head) {
    return first(Worded.KEYS, head);
  }

  static Signature ofLine(String line) {
    return NUMBERS.matcher(line).matches() ? null : first(Worded.LINES, line);
  }

  private static Signature first(List<Signature> signatures, String text) {
    for (Signature signature : signatures) {
      if (signature.pattern.matcher(text).lookingAt()) {
        return signature;
      }
    }
    return null;
  }
}
