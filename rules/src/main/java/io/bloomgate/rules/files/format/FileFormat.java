package io.bloomgate.rules.files.format;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.Words;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** What an input turned out to be, and its names for {@code --format}. */
public enum FileFormat {
  CLASSBENCH("a ClassBench rule set", "classbench"),
  FLOWS("a list of ovs-ofctl flows", "flows"),
  /** All its names but the first choose a dialect too. */
  ACCESS_LIST("an access list", "access-list", "ios", "ios-xr", "nx-os", "eos", "asa"),
  IPTABLES("a set of iptables rules", "iptables", "ip6tables"),
  IPSET("the output of ipset save", "ipset"),
  POLICY_JSON("a policy in JSON", "policy-json"),
  POLICY_TEXT("the output of policy show", "policy-text"),
  CLOUD_JSON("a cloud's published ranges", "cloud-json"),
  /** Prefixes or addresses, as text or CSV, with or without next hops; or updates to them. */
  PREFIXES("a list of prefixes or addresses", "prefixes", "ip-route"),
  SHOW_IP_ROUTE("the output of show ip route", "show-ip-route"),
  BGPDUMP("the output of bgpdump -m", "bgpdump"),
  MRT("an MRT dump", "mrt"),
  CISCO_CEF("a Cisco forwarding table", "cef"),
  JUNOS("a Junos forwarding table", "junos"),
  PCAP("a pcap capture"),
  PCAPNG("a pcapng capture"),
  TRACE("a ClassBench trace"),
  NFDUMP("nfdump's listing of flows"),
  /** Nothing but comments and blank rows. */
  EMPTY("an empty file");

  private final String description;

  @SuppressWarnings("ImmutableEnumChecker") // Made by List.of.
  private final List<String> names;

  FileFormat(String description, String... names) {
    this.description = description;
    this.names = List.of(names);
  }

  /** Words for a message, such as "a pcap capture". */
  public String description() {
    return description;
  }

  public static List<String> allNames() {
    return Arrays.stream(values()).flatMap(format -> format.names.stream()).toList();
  }

  /** Whether a user means one of {@link #allNames}, whatever the case and the hyphens. */
  public static boolean isNamed(String name, String given) {
    return name.replace("-", "").equals(given.toLowerCase(Locale.ROOT).replaceAll("[-_]", ""));
  }

  static FileFormat named(String given) {
    for (FileFormat format : values()) {
      if (format.names.stream().anyMatch(name -> isNamed(name, given))) {
        return format;
      }
    }
    throw new InputException(
        "--format takes %s, not %s".formatted(String.join(", ", allNames()), Words.quote(given)));
  }
}
