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
    SOURCE("srcip sourceip ipsrc sourceaddress srcaddress srcaddr saddr nwsrc sip sa source src"),
    DESTINATION(
        "dstip destip destinationip ipdst destinationaddress dstaddress dstaddr daddr nwdst dip da"
            + " destination dest dst ipaddress address addr ip host"),
    SOURCE_PORT("srcport sourceport sport tpsrc l4src l4srcport srcports sourceports sp"),
    DESTINATION_PORT(
        "dstport destport destinationport dport tpdst l4dst l4dstport dstports destinationports dp"),
    PROTOCOL("protocol proto ipproto nwproto prot pr");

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

  private Header(String text) {
    this.text = text;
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
  public static Header of(String line) {
    Header header = new Header(line);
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
