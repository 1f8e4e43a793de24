package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Records;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** The packets of a pcapng file, over all its sections and interfaces. */
final class PcapngFrames extends TrafficReader {
  private static final int SECTION = 0x0a0d0d0a;
  private static final int INTERFACE = 1;
  private static final int OLD_PACKET = 2;
  private static final int SIMPLE_PACKET = 3;
  private static final int ENHANCED_PACKET = 6;
  private static final int BYTE_ORDER_MAGIC = 0x1a2b3c4d;
  private static final int SMALLEST_BLOCK = 12;
  private static final int MAX_INTERFACES = 1 << 16;

  private final Records records;
  private final LinkLayers linkLayers = new LinkLayers();
  private final List<Integer> linkTypes = new ArrayList<>();

  PcapngFrames(Content content) {
    super(content);
    records = new Records(content.source(), "packet");
  }

  @Override
  public byte[] frame() {
    return linkLayers.frame();
  }

  @Override
  public boolean next(long[] key) {
    while (records.need(SMALLEST_BLOCK)) {
      int type = word(0);
      if (type == SECTION) {
        startSection();
      }
      int length = word(4);
      if (length < SMALLEST_BLOCK || length % 4 != 0) {
        throw damaged("a block's length is impossible");
      }
      if (!records.need(length)) {
        return false;
      }
      if (word(length - 4) != length) {
        throw damaged("a block's two lengths differ");
      }
      boolean isPacket = readBlock(type, length, key);
      records.skip(length);
      if (isPacket) {
        records.countOne();
        return true;
      }
    }
    return false;
  }

  private void startSection() {
    if (word(8) != BYTE_ORDER_MAGIC) {
      boolean big = records.bytes().order() == ByteOrder.BIG_ENDIAN;
      records.bytes().order(big ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    }
    linkTypes.clear();
  }

  private boolean readBlock(int type, int length, long[] key) {
    switch (type) {
      case INTERFACE -> {
        if (linkTypes.size() == MAX_INTERFACES) {
          throw damaged("it has over " + MAX_INTERFACES + " interfaces");
        }
        linkTypes.add(halfWord(8));
        return false;
      }
      case ENHANCED_PACKET, OLD_PACKET -> {
        int captured = length < 32 ? -1 : word(20);
        readPacket(type == OLD_PACKET ? halfWord(8) : word(8), 28, captured, length, key);
        return true;
      }
      case SIMPLE_PACKET -> {
        readPacket(0, 12, Math.min(word(8), length - 16), length, key);
        return true;
      }
      default -> {
        return false;
      }
    }
  }

  private void readPacket(int interfaceId, int offset, int captured, int blockLength, long[] key) {
    if (captured < 0 || captured > blockLength - offset - 4) {
      throw damaged("the packet is longer than its block");
    }
    if (interfaceId < 0 || interfaceId >= linkTypes.size()) {
      throw damaged("the packet's interface is not described");
    }
    linkLayers.parse(linkTypes.get(interfaceId), records, offset, captured, key);
  }

  private RuntimeException damaged(String cause) {
    return records.error(cause + "; the capture is damaged");
  }

  private int word(int offset) {
    return records.bytes().getInt(records.start() + offset);
  }

  private int halfWord(int offset) {
    return records.bytes().getShort(records.start() + offset) & 0xffff;
  }
}
