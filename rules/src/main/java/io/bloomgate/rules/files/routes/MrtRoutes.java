package io.bloomgate.rules.files.routes;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Records;
import io.bloomgate.rules.text.Addresses;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;

/** The unicast routes of an MRT file (RFC 6396 and 8050), in the order that bgpdump prints them. */
public final class MrtRoutes extends RouteReader {
  private static final int HEADER_BYTES = 12;
  private static final int TABLE_DUMP = 12;
  private static final int TABLE_DUMP_V2 = 13;
  private static final int BGP4MP = 16;
  private static final int BGP4MP_ET = 17;
  private static final int BGP_UPDATE = 2;
  private static final int NEXT_HOP = 3;
  private static final int MP_REACH = 14;
  private static final int MP_UNREACH = 15;
  private static final int AFI_IPV6 = 2;
  private static final int UNICAST = 1;

  private record Route(
      boolean ipv6, long high, long low, int length, boolean withdrawn, String hop) {}

  private final Records records;
  private final Queue<Route> decoded = new ArrayDeque<>();
  private boolean started;
  private ByteBuffer in;
  private long high;
  private long low;
  private long firstPeer;
  private boolean hasPeer;

  // What the last path attributes held; the places are -1 if they lacked the attribute.
  private String plainNextHop;
  private int reachStart;
  private int reachEnd;
  private int unreachStart;
  private int unreachEnd;

  MrtRoutes(Content content) {
    super(content);
    records = new Records(content.source(), "record");
  }

  /** The whole records read so far. */
  public long records() {
    return records.count();
  }

  @Override
  boolean advance() {
    while (decoded.isEmpty()) {
      if (!decodeRecord()) {
        return false;
      }
    }
    Route route = decoded.remove();
    prefix.set(route.ipv6, route.high, route.low, route.length);
    withdrawal = route.withdrawn;
    nextHop = route.hop;
    return true;
  }

  @Override
  public long line() {
    return 0;
  }

  @Override
  public InputException error(String cause) {
    return records.error(cause);
  }

  private boolean decodeRecord() {
    if (started) {
      records.countOne();
    }
    started = false;
    if (!records.need(HEADER_BYTES)) {
      return false;
    }
    long size = HEADER_BYTES + Integer.toUnsignedLong(records.bytes().getInt(records.start() + 8));
    if (!records.need(size)) {
      return false;
    }
    started = true;
    in = records.bytes().limit(records.start() + (int) size).position(records.start() + 4);
    try {
      decode(unsigned16(), unsigned16());
    } catch (BufferUnderflowException | IllegalArgumentException overrun) {
      throw error("a length inside it runs past its end; the file is damaged");
    }
    in.clear();
    records.skip((int) size);
    return true;
  }

  private void decode(int type, int subtype) {
    skip(type == BGP4MP_ET ? 8 : 4);
    switch (type) {
      case TABLE_DUMP -> decodeOldTableEntry(subtype == AFI_IPV6);
      case TABLE_DUMP_V2 -> {
        if (subtype == 2 || subtype == 4 || subtype == 8 || subtype == 10) {
          decodeTableEntries(subtype == 4 || subtype == 10, subtype >= 8);
        } else if (subtype != 1 && subtype != 7) {
          skipOtherFamily();
        }
      }
      case BGP4MP, BGP4MP_ET -> {
        if (subtype == 1 || subtype == 4 || (subtype >= 6 && subtype <= 11)) {
          boolean wideAs = subtype == 4 || subtype == 7 || subtype == 9 || subtype == 11;
          decodeMessage(wideAs, subtype >= 8);
        } else if (subtype != 0 && subtype != 5) {
          content.source().warn("BGP4MP records of subtype " + subtype + " are skipped");
        }
      }
      default -> throw error("type " + type + " is not a BGP table or update");
    }
  }

  private void skipOtherFamily() {
    skipped++;
    content.source().warn("routes that are not unicast IPv4 or IPv6 are skipped");
  }

  private void decodeOldTableEntry(boolean ipv6) {
    skip(4);
    readAddress(ipv6, ipv6 ? 16 : 4);
    int length = checkedLength(ipv6);
    long prefixHigh = high;
    long prefixLow = low;
    skip(5);
    readAddress(ipv6, ipv6 ? 16 : 4);
    notePeer(high * 31 + low);
    skip(2);
    decoded.add(new Route(ipv6, prefixHigh, prefixLow, length, false, readEntryNextHop()));
  }

  private void decodeTableEntries(boolean ipv6, boolean pathIds) {
    skip(4);
    int length = checkedLength(ipv6);
    readAddress(ipv6, (length + 7) / 8);
    long prefixHigh = high;
    long prefixLow = low;
    for (int entries = unsigned16(); entries > 0; entries--) {
      notePeer(unsigned16());
      skip(pathIds ? 8 : 4);
      decoded.add(new Route(ipv6, prefixHigh, prefixLow, length, false, readEntryNextHop()));
    }
  }

  /** RFC 6396 cuts MP_REACH_NLRI down to its next hop here, but some collectors keep it whole. */
  private String readEntryNextHop() {
    readAttributes();
    if (reachStart < 0 || reachStart == reachEnd) {
      return plainNextHop;
    }
    int end = in.position();
    String hop = nextHopAt(reachStart + (in.get(reachStart) == 0 ? 3 : 0));
    in.position(end);
    return hop;
  }

  private void decodeMessage(boolean wideAs, boolean pathIds) {
    skip(wideAs ? 10 : 6);
    int addressBytes = unsigned16() == AFI_IPV6 ? 16 : 4;
    readAddress(addressBytes == 16, addressBytes);
    long peer = high * 31 + low;
    skip(addressBytes + 18);
    if (in.get() != BGP_UPDATE) {
      return;
    }
    notePeer(peer);
    int withdrawnBytes = unsigned16();
    addPrefixes(false, in.position() + withdrawnBytes, pathIds, true, null);
    readAttributes();
    int announcedStart = in.position();
    if (unreachStart >= 0) {
      int family = unicastFamilyAt(unreachStart);
      if (family != 0) {
        addPrefixes(family == AFI_IPV6, unreachEnd, pathIds, true, null);
      }
    }
    in.position(announcedStart);
    addPrefixes(false, in.limit(), pathIds, false, plainNextHop);
    int family = reachStart < 0 ? 0 : unicastFamilyAt(reachStart);
    if (family != 0) {
      String hop = nextHopAt(in.position());
      skip(1);
      addPrefixes(family == AFI_IPV6, reachEnd, pathIds, false, hop);
    }
  }

  /** The address family of a multiprotocol attribute, or 0 if it is not unicast IP. */
  private int unicastFamilyAt(int position) {
    in.position(position);
    int family = unsigned16();
    if (in.get() == UNICAST && (family == 1 || family == AFI_IPV6)) {
      return family;
    }
    skipOtherFamily();
    return 0;
  }

  private void readAttributes() {
    int length = unsigned16();
    int end = in.position() + length;
    plainNextHop = null;
    reachStart = -1;
    unreachStart = -1;
    while (in.position() < end) {
      boolean longLength = (in.get() & 0x10) != 0;
      int code = in.get();
      int size = longLength ? unsigned16() : in.get() & 0xff;
      int start = in.position();
      if (code == NEXT_HOP && size == 4) {
        plainNextHop = readNextHop(false);
      } else if (code == MP_REACH) {
        reachStart = start;
        reachEnd = start + size;
      } else if (code == MP_UNREACH) {
        unreachStart = start;
        unreachEnd = start + size;
      }
      in.position(start + size);
    }
    if (in.position() != end) {
      throw new BufferUnderflowException();
    }
  }

  /** Reads a length and that many bytes. Of two IPv6 addresses the global one comes first. */
  private String nextHopAt(int position) {
    int size = in.position(position).get() & 0xff;
    String hop = size < 4 ? null : readNextHop(size >= 16);
    in.position(position + 1 + size);
    return hop;
  }

  private String readNextHop(boolean ipv6) {
    readAddress(ipv6, ipv6 ? 16 : 4);
    return Addresses.format(ipv6, high, low);
  }

  private void addPrefixes(boolean ipv6, int end, boolean pathIds, boolean withdrawn, String hop) {
    while (in.position() < end) {
      skip(pathIds ? 4 : 0);
      int length = checkedLength(ipv6);
      readAddress(ipv6, (length + 7) / 8);
      decoded.add(new Route(ipv6, high, low, length, withdrawn, hop));
    }
    if (in.position() != end) {
      throw new BufferUnderflowException();
    }
  }

  private void notePeer(long peer) {
    if (hasPeer && peer != firstPeer) {
      content.source().warn(BgpdumpRoutes.PEERS_MERGED);
    }
    firstPeer = hasPeer ? firstPeer : peer;
    hasPeer = true;
  }

  private int checkedLength(boolean ipv6) {
    int length = in.get() & 0xff;
    if (length > (ipv6 ? 128 : 32)) {
      throw error("a prefix has length " + length + "; the file is damaged");
    }
    return length;
  }

  /** Reads the first bytes of an address, whose other bytes are 0. */
  private void readAddress(boolean ipv6, int bytes) {
    high = 0;
    low = 0;
    for (int i = 0; i < (ipv6 ? 16 : 4); i++) {
      high = high << 8 | low >>> 56;
      low = low << 8 | (i < bytes ? in.get() & 0xff : 0);
    }
  }

  private int unsigned16() {
    return in.getShort() & 0xffff;
  }

  private void skip(int bytes) {
    in.position(in.position() + bytes);
  }
}
