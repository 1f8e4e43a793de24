package io.bloomgate.rules.files.acl;

import static io.bloomgate.rules.files.acl.ConfigLine.pattern;

import java.util.List;
import java.util.regex.Pattern;

/** The lines of a configuration that concern its lists, and those that are known not to. */
final class Statements {
  private static final String NO = "(?<no>no )?";

  static final Pattern HEADING =
      pattern(
          NO
              + "(?<family>ip|ipv4|ipv6) access-list (?:(?:standard|extended) )?"
              + "(?!(?:standard|extended)$)(?<name>\\S+)");

  static final Pattern SHOWN_HEADING =
      pattern(
          "(?:(?:standard|extended) )?(?<family>ip|ipv4|ipv6) access list (?<name>\\S+)"
              + "(?: [(\\[].*)?");

  /** A numbered list's entry, an ASA's, or the removal of one or of its list. */
  static final Pattern ONE_LINE =
      pattern(
          NO
              + "(?<family>ipv6 )?access-list (?<name>\\S+)(?: line (?<line>\\d{1,9}))?"
              + "(?: (?<kind>extended|standard)(?= ))?(?: (?<entry>.*))?");

  static final Pattern CLEARING = pattern("clear config(?:ure)? access-list(?: (?<name>\\S+))?");

  static final Pattern RESEQUENCING =
      pattern(
          "(?:(?<ios>ip|ipv6) access-list resequence|resequence (?:access-list )?(?<other>ip|ipv4|ipv6)"
              + "(?: access-list)?) (?<name>\\S+) (?<first>\\d{1,9}) (?<step>[1-9]\\d{0,8})");

  /** An ASA's name for an address. */
  static final Pattern ALIAS = pattern("name (?<address>[\\da-f]*[.:]\\S+) (?<name>\\S+)(?: .*)?");

  /** Inside a list: an entry or a remark, or the removal of one. */
  static final Pattern ENTRY =
      pattern(
          NO
              + "(?:(?:seq(?:uence)? )?(?<sequence>\\d+)(?: |$))?"
              + "(?<entry>(?:permit|deny|evaluate|dynamic|remark)(?: .*)?)?");

  static final Pattern RESEQUENCING_INSIDE =
      pattern("resequence(?: (?<first>\\d{1,9})(?: (?<step>[1-9]\\d{0,8}))?)?");

  /** Inside a list, these change no match. */
  static final Pattern HARMLESS_INSIDE =
      pattern(
          "(no )?((statistics|counters) per-entry|hardware statistics)$|description |fragment-rules$"
              + "|Warning: displaying stale|Total rules configured|(Configured|Active) on "
              + "|(do |sh(ow)? )");

  static final Pattern UNSUPPORTED_INSIDE =
      pattern("fragments (permit|deny)-all$|no fragment-rules$|ignore routable$");

  /** These look like a list's lines, and filter nothing that a switch forwards. */
  static final Pattern HARMLESS =
      pattern(
          "(no )?(access-list (compiled|rate-limit|dynamic-extended|alert-interval|deny-flow-max"
              + "|cached ACL|\\S+ (\\d+ elements|ethertype|webtype))\\b"
              + "|ip(v[46])? access-list (log-update|logging|helper|persistent|match-local-traffic"
              + "|maximum|detailed|icmp-off|default-permit|global)( |$))");

  /** Blocks whose own permits and denies are for something other than IP packets. */
  static final Pattern OTHER_LIST =
      pattern(
          "(no )?((mac|arp|ipx|mpls|ethernet-services) access-list |ip(v6)? access-list role-based "
              + "|(ip|ipv4|ipv6) prefix-list |role name |route-map "
              + "|(Extended )?(MAC|ARP|IPX \\w+|Bridge address|Type code|Rate-limit|AS path"
              + "|Reflexive IP(v6)?|Role-based IP(v6)?) access list )");

  /** A list with one of these numbers is for MAC addresses, IPX and the like. */
  static final Pattern OTHER_NUMBER = pattern("[2-9]\\d\\d|1[0-2]\\d\\d");

  private static final String DOTTED = "\\d+(\\.\\d+){3}";
  private static final String ADDRESS = "(any[46]?|host|object(-group)?|" + DOTTED + "|\\S*::)";
  private static final String PROTOCOL = "(ip|ipv4|ipv6|tcp|udp|icmp)";

  /** What only an entry of an IP list holds. */
  static final Pattern IP_WORDS =
      pattern("(.* )?(" + PROTOCOL + " |" + DOTTED + ")|\\S+ any( log)?$");

  /** A line of a list, which no indentation makes a part of another block. */
  static final Pattern LIST_START = pattern("(no )?(ip(v[46])? )?access-list ");

  static final Pattern PART_OF_AN_ENTRY =
      pattern(".*(\\bany\\b|\\d\\.\\d+\\.\\d)|\\S*(permit|deny)");

  static final Pattern ADDRESS_WORDS = pattern("(.* )?" + ADDRESS + "\\b");

  /** Commands that end a block, even in a configuration that has lost its indentation. */
  private static final Pattern COMMAND =
      pattern(
          "(no )?(aaa|access-group|alias|archive|arp|banner|bgp|boot|cdp|class-map|clear|clock|commit"
              + "|conf(ig(ure)?)?|control-plane|copy|crypto|cts|description|do|enable|end|errdisable"
              + "|event|ex(it?)?|feature|hardware|hostname|http|icmp|int(erface)?|ip|ipv4|ipv6|key"
              + "|license|line|lldp|logging|mac|management|match|mls|monitor|mpls|mtu|names?|nat|ntp"
              + "|pager|policy-map|privilege|quit|radius(-server)?|redundancy|root|route|route-map"
              + "|route-policy|router|same-security-traffic|scheduler|service(-policy)?|sh(ow)?"
              + "|snmp-server|spanning-tree|ssh|system|tacacs(-server)?|telnet|threat-detection"
              + "|time-range|track|username|version|vlan|vrf|vtp|wr(ite)?)( |$)");

  /** An entry's protocol and two addresses, among a line's first words. */
  private static final Pattern BODY =
      pattern("(\\S+ ){0,3}" + PROTOCOL + " " + ADDRESS + "\\S* (.* )?" + ADDRESS);

  private static final Pattern BARE_BODY =
      pattern("(\\S+ \\d+ (permit|deny) )?" + PROTOCOL + " " + ADDRESS);
  private static final Pattern VERDICT_AND_ADDRESS =
      pattern("(\\S+ ){0,5}\\S*(permit|deny) (.* )?" + ADDRESS);
  private static final Pattern OTHER_RECORD =
      pattern(DOTTED + "|\\S+=.*\\bactions?=|\\S*\\(config");

  private Statements() {}

  static boolean isCommand(ConfigLine line) {
    return line.startsWith(COMMAND) && !line.startsWith(BODY);
  }

  /** Whether a line that is no statement may be an entry or a heading, damaged. */
  static boolean mayBeDamaged(ConfigLine line) {
    List<String> words = line.lowerCaseWords();
    words = words.subList(words.getFirst().equals("no") ? 1 : 0, words.size());
    boolean ofIp = words.size() > 1 && words.getFirst().matches("ip(v[46])?");
    if (!words.isEmpty() && resembles(words.get(ofIp ? 1 : 0), "access-list")) {
      return true;
    }
    if (line.startsWith(COMMAND)) {
      return line.startsWith(BODY) && line.startsWith(BARE_BODY);
    }
    return line.startsWith(BODY)
        || line.startsWith(VERDICT_AND_ADDRESS)
        || line.startsWith(OTHER_RECORD)
        || (words.size() > 1 && words.get(1).equals("access-list"));
  }

  /** Inside another block, only a line with all the parts of an entry is suspect. */
  static boolean mayBeDamagedEntry(ConfigLine line) {
    return !line.startsWith(COMMAND)
        && line.startsWith(BODY)
        && line.startsWith(VERDICT_AND_ADDRESS);
  }

  /** Whether a word is a keyword with a slip of up to two letters in one place. */
  private static boolean resembles(String word, String keyword) {
    int shortest = Math.min(word.length(), keyword.length());
    int head = 0;
    while (head < shortest && word.charAt(head) == keyword.charAt(head)) {
      head++;
    }
    int tail = 0;
    while (head + tail < shortest
        && word.charAt(word.length() - 1 - tail) == keyword.charAt(keyword.length() - 1 - tail)) {
      tail++;
    }
    return Math.max(word.length(), keyword.length()) - head - tail <= 2;
  }
}
