package io.bloomgate.rules.files.format;

/** What an input turned out to be. */
public enum FileFormat {
  CLASSBENCH("a ClassBench rule set"),
  FLOWS("a list of ovs-ofctl flows"),
  ACCESS_LIST("a Cisco IOS access list"),
  POLICY_JSON("a policy in JSON"),
  /** Prefixes or addresses, as text or CSV, with or without next hops; or updates to them. */
  PREFIXES("a list of prefixes or addresses"),
  BGPDUMP("the output of bgpdump -m"),
  MRT("an MRT dump"),
  CISCO_CEF("a Cisco forwarding table"),
  JUNOS("a Junos forwarding table"),
  PCAP("a pcap capture"),
  PCAPNG("a pcapng capture"),
  TRACE("a ClassBench trace"),
  /** Nothing but comments and blank rows. */
  EMPTY("an empty file");

  private final String description;

  FileFormat(String description) {
    this.description = description;
  }

  /** Words for a message, such as "a pcap capture". */
  public String description() {
    return description;
  }
}
