package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.files.columns.Cells;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.columns.Header.Column;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.text.Words;
import java.util.List;
import java.util.Set;

/**
 * Reads a row by its header, as the exports of nfdump, SiLK, nProbe and tshark have one.
 *
 * <p>A field may have several columns, of which a row fills one: tshark has a pair of ports for
 * each protocol, and nProbe a pair of addresses for each family.
 */
final class FlowExport {
  /** Names that only these tools use. NetFlow keeps an ICMP message where the ports would be. */
  private static final Set<String> NETFLOW_NAMES =
      Set.of("sa", "sip", "srcaddr", "ipv4srcaddr", "ipv6srcaddr");

  private static final List<String> PORT_PROTOCOLS = List.of("tcp", "udp", "sctp");
  private static final List<Integer> PORT_NUMBERS =
      List.of(IpProtocol.TCP, IpProtocol.UDP, IpProtocol.SCTP);
  private static final String LIKE_A_PORT = ".*(?<!ex|im|sup|re|trans)port.*";
  private static final int ANY_PROTOCOL = -1;

  private final Row row;
  private final Cells cells;
  private final int[] sources;
  private final int[] destinations;
  private final int[] sourcePorts;
  private final int[] destinationPorts;
  private final int[] protocols;
  private final int[] icmpTypes;
  private final int[] icmpCodes;
  private final int[] flags;

  /** For each column, the protocol that its name starts with. */
  private final int[] protocolOfColumn;

  private final boolean netflow;
  private final boolean tshark;

  /** nProbe's ICMP_TYPE is the type times 256, plus the code. */
  private final boolean typeHoldsCode;

  private final int columns;

  FlowExport(Header header, Row row, Source source) {
    this.row = row;
    this.cells = row.cells();
    sources = header.indexesOf(Column.SOURCE);
    destinations = header.indexesOf(Column.DESTINATION);
    sourcePorts = header.indexesOf(Column.SOURCE_PORT);
    destinationPorts = header.indexesOf(Column.DESTINATION_PORT);
    protocols = header.indexesOf(Column.PROTOCOL);
    icmpTypes = header.indexesOf(Column.ICMP_TYPE);
    icmpCodes = header.indexesOf(Column.ICMP_CODE);
    flags = header.indexesOf(Column.PACKET_FLAGS);
    protocolOfColumn = header.names().stream().mapToInt(FlowExport::protocolNamedIn).toArray();
    netflow = header.names().stream().anyMatch(NETFLOW_NAMES::contains);
    typeHoldsCode = netflow && header.names().contains("icmptype");
    columns = header.count();
    tshark = header.text().matches("(?i).*\\bip(v6)?\\.dst\\b.*");
    boolean portsNameProtocol =
        destinationPorts.length > 0 && protocolOfColumn[destinationPorts[0]] != ANY_PROTOCOL;
    // A list of destinations may have any other columns, but a table of flows must be clear.
    boolean flows = sources.length > 0;
    checkAbsent(header, sourcePorts, "(?!.*d(e?st))" + LIKE_A_PORT, flows, source);
    checkAbsent(header, destinationPorts, "(?!.*s(rc|ource))" + LIKE_A_PORT, flows, source);
    checkAbsent(header, protocols, ".*(proto|transport).*", flows && !portsNameProtocol, source);
    boolean hasProtocol = protocols.length > 0 || portsNameProtocol;
    if (flows && (!hasProtocol || sourcePorts.length == 0 || destinationPorts.length == 0)) {
      source.warn("the header names only some of the five fields; the others are taken as 0");
    }
  }

  private static int protocolNamedIn(String name) {
    for (int i = 0; i < PORT_PROTOCOLS.size(); i++) {
      if (name.startsWith(PORT_PROTOCOLS.get(i))) {
        return PORT_NUMBERS.get(i);
      }
    }
    return ANY_PROTOCOL;
  }

  private static void checkAbsent(
      Header header, int[] columns, String likeness, boolean stops, Source source) {
    for (String name : columns.length > 0 ? List.<String>of() : header.unknownNames()) {
      if (name.matches(likeness)) {
        String cause =
            "the column "
                + Words.quote(name)
                + " looks like a port or a protocol, but its name is not known";
        if (stops) {
          throw new InputException(
              cause + "; name it src_port, dst_port or protocol, or take it out");
        }
        source.warn(cause + ", so it is ignored");
      }
    }
  }

  void read(long[] key) {
    if (tshark) {
      if (cells.count() > columns) {
        throw new InputException(
            "the row has more columns than the header; give tshark -E occurrence=f");
      }
      cells.keepFirstValues();
    }
    int destination = addressColumn(destinations);
    int source = addressColumn(sources);
    if (tshark && cells.isEmpty(destination) && cells.isEmpty(source)) {
      return; // A frame that is not IP, such as ARP.
    }
    row.readAddresses(source, destination, key);
    int protocol = readProtocol();
    Field.IP_PROTO.set(key, protocol);
    boolean ipv6 = Field.ETH_TYPE.get(key) == EtherType.IPV6;
    int to = filled(destinationPorts, protocol);
    boolean icmp = protocol == (ipv6 ? IpProtocol.ICMPV6 : IpProtocol.ICMP);
    if (icmp) {
      readIcmpMessage(to, key);
    }
    if (!icmp || !(netflow || cells.text(to).contains("."))) {
      Field.L4_SRC.set(
          key, row.numberOrZero(filled(sourcePorts, protocol), "the source port", 0xffff));
      Field.L4_DST.set(key, row.numberOrZero(to, "the destination port", 0xffff));
    }
    if (tshark && protocol == IpProtocol.TCP) {
      Field.TCP_FLAGS.set(
          key, row.numberOrZero(filled(flags, protocol), "the flags", 0xffff) & 0xfff);
    }
  }

  /** nProbe fills the other family's columns with zeros. */
  private int addressColumn(int[] columns) {
    int chosen = columns.length == 0 ? Row.ABSENT : columns[0];
    for (int column : columns) {
      boolean zero = cells.is(column, "0.0.0.0") || cells.is(column, "::");
      if (!cells.isEmpty(column) && !zero && (column == chosen || row.isAddress(column))) {
        return column;
      }
      chosen = cells.isEmpty(chosen) ? column : chosen;
    }
    return chosen;
  }

  private int readProtocol() {
    int column = filled(protocols, ANY_PROTOCOL);
    if (column != Row.ABSENT || (protocols.length > 0 && !tshark)) {
      return row.protocol(column == Row.ABSENT ? protocols[0] : column);
    }
    if (filled(icmpTypes, ANY_PROTOCOL) != Row.ABSENT) {
      return cells.text(addressColumn(destinations)).contains(":")
          ? IpProtocol.ICMPV6
          : IpProtocol.ICMP;
    }
    int port = filled(destinationPorts, ANY_PROTOCOL);
    port = port == Row.ABSENT ? filled(sourcePorts, ANY_PROTOCOL) : port;
    return port == Row.ABSENT ? 0 : Math.max(0, protocolOfColumn[port]);
  }

  /** The first of some columns that has a value, and is not another protocol's. */
  private int filled(int[] columns, int protocol) {
    for (int column : columns) {
      int own = protocolOfColumn[column];
      if (!cells.isEmpty(column)
          && (own == ANY_PROTOCOL || protocol == ANY_PROTOCOL || own == protocol)) {
        return column;
      }
    }
    return Row.ABSENT;
  }

  /** With no column of its own, the message is in the destination port. */
  private void readIcmpMessage(int port, long[] key) {
    int type = filled(icmpTypes, ANY_PROTOCOL);
    long message;
    if (type == Row.ABSENT) {
      message = row.icmpMessage(port);
    } else if (icmpCodes.length == 0 && typeHoldsCode) {
      message = row.icmpMessage(type);
    } else {
      message =
          row.numberOrZero(type, "the ICMP type", 0xff) << 8
              | row.numberOrZero(filled(icmpCodes, ANY_PROTOCOL), "the ICMP code", 0xff);
    }
    Row.setIcmp(message, key);
  }
}
