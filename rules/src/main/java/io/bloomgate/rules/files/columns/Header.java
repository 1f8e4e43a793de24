package io.bloomgate.rules.files.columns;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A row that names the columns below it. */
public final class Header {
  /** What a column may hold, with its names from the most telling to the least. */
  public enum Column {
    PREFIX(
        "prefix cidr ipprefix network subnet route destination dest dst net networkaddress range"
            + " iprange netblock ipaddress address addr ip"),
    LENGTH("prefixlength prefixlen masklength masklen netmask subnetmask genmask mask length len"),
    NEXT_HOP(
        "nexthop nexthopip nexthopaddress nh hop gateway gw via port outport outputport interface"
            + " iface dev origin originas asn as"),
    OPERATION("operation op update event action type"),
    INTERFACE("iface interface if netif dev"),
    ROUTE_FLAGS("flags flag"),
    SOURCE(
        "srcip sourceip ipsrc sourceaddress srcaddress srcaddr ipv4srcaddr sourceipv4address saddr"
            + " nwsrc sip sa ipv6src ipv6srcaddr sourceipv6address source src"),
    DESTINATION(
        "dstip destip destinationip ipdst destinationaddress dstaddress dstaddr ipv4dstaddr"
            + " destinationipv4address daddr nwdst dip da ipv6dst ipv6dstaddr destinationipv6address"
            + " destination dest dst ipaddress address addr ip host"),
    SOURCE_PORT(
        "srcport sourceport sport tpsrc l4src l4srcport srcports sourceports sp srcpt spt portsrc"
            + " sourcetransportport tcpsrcport udpsrcport sctpsrcport"),
    DESTINATION_PORT(
        "dstport destport destinationport dport tpdst l4dst l4dstport dstports destinationports dp"
            + " dstpt dpt portdst destinationtransportport tcpdstport udpdstport sctpdstport"),
    PROTOCOL("protocol proto ipproto nwproto prot pr pro protocolidentifier l4proto ipv6nxt"),
    ICMP_TYPE("icmptype icmpv6type itype ity"),
    ICMP_CODE("icmpcode icmpv6code icode ico"),
    PACKET_FLAGS("tcpflags");

    private final String names;

    Column(String names) {
      this.names = names;
    }
  }

  /** The columns of ClassBench's rules and traces, in their usual order. */
  public static final List<Column> FIVE_TUPLE =
      List.of(
          Column.SOURCE,
          Column.DESTINATION,
          Column.SOURCE_PORT,
          Column.DESTINATION_PORT,
          Column.PROTOCOL);

  private final String text;
  private final char separator;
  private final List<String> names;

  private final int leadingTabs;

  private Header(String text, int leadingTabs) {
    this.text = text;
    this.leadingTabs = leadingTabs;
    String joined =
        text.toLowerCase(Locale.ROOT)
            .replaceAll("(next) (hop)|(src|dst|source|destination) (ip|port|address)", "$1$2$3$4")
            .replaceAll("(ip|prefix|subnet) (address|length|mask)", "$1$2");
    this.separator = Cells.separatorOf(joined);
    Cells cells = new Cells().split(joined, separator);
    String[] found = new String[cells.count()];
    Arrays.setAll(found, i -> cells.text(i).replaceAll("[^a-z0-9]", ""));
    this.names = List.of(found);
  }

  /** The header that a line is, or null if it names no column that holds an address. */
  public static Header of(String line, int leadingTabs) {
    Header header = new Header(line, leadingTabs);
    boolean hasAddress =
        header.indexOf(Column.PREFIX) >= 0 || header.indexOf(Column.DESTINATION) >= 0;
    return hasAddress || header.indexOf(Column.NEXT_HOP) >= 0 ? header : null;
  }

  /** The column's place, or -1. */
  public int indexOf(Column column) {
    for (String name : column.names.split(" ", -1)) {
      int index = names.indexOf(name);
      if (index >= 0) {
        return index;
      }
    }
    return -1;
  }

  /** The places of all the columns that hold one thing, from the most telling name down. */
  public int[] indexesOf(Column column) {
    return Arrays.stream(column.names.split(" ", -1))
        .mapToInt(names::indexOf)
        .filter(index -> index >= 0)
        .toArray();
  }

  /** The columns' names, in lower case and with nothing but letters and digits. */
  public List<String> names() {
    return names;
  }

  /** The names that are none of a packet's five fields. */
  public List<String> unknownNames() {
    return names.stream()
        .filter(
            name ->
                FIVE_TUPLE.stream()
                    .noneMatch(column -> (" " + column.names + " ").contains(" " + name + " ")))
        .toList();
  }

  /** How many tabs were trimmed from its start. */
  public int leadingTabs() {
    return leadingTabs;
  }

  public String text() {
    return text;
  }

  /** The places of {@link #FIVE_TUPLE}, or null unless it names them all. */
  public int[] fiveTuple() {
    int[] places = FIVE_TUPLE.stream().mapToInt(this::indexOf).toArray();
    return Arrays.stream(places).allMatch(place -> place >= 0) ? places : null;
  }

  public int count() {
    return names.size();
  }

  public char separator() {
    return separator;
  }

  /** Whether a line is this header again, as where files were joined. */
  public boolean isRepeatedBy(CharSequence line) {
    return text.length() == line.length() && text.contentEquals(line);
  }
}
