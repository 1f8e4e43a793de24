package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Records;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The packets of a pcap file, in either byte order. */
final class PcapFrames extends TrafficReader {
  /** Alexey Kuznetzov's format, which has 8 more bytes before each packet. */
  private static final int MODIFIED = 0xa1b2cd34;

  private static final int FILE_HEADER_BYTES = 24;

  private final Records records;
  private final LinkLayers linkLayers = new LinkLayers();
  private final int packetHeaderBytes;
  private final int linkType;

  PcapFrames(Content content) {
    super(content);
    records = new Records(content.source(), "packet");
    if (content.source().head().length < FILE_HEADER_BYTES || !records.need(FILE_HEADER_BYTES)) {
      throw content.source().error("the capture is cut off inside its header");
    }
    ByteBuffer bytes = records.bytes();
    bytes.order(bytes.get(0) == (byte) 0xa1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    packetHeaderBytes = bytes.getInt(0) == MODIFIED ? 24 : 16;
    linkType = bytes.getInt(20) & 0xffff;
    records.skip(FILE_HEADER_BYTES);
  }

  @Override
  public byte[] frame() {
    return linkLayers.frame();
  }

  @Override
  public boolean next(long[] key) {
    if (!records.need(packetHeaderBytes)) {
      return false;
    }
    long length = Integer.toUnsignedLong(records.bytes().getInt(records.start() + 8));
    if (!records.need(packetHeaderBytes + length)) {
      return false;
    }
    linkLayers.parse(linkType, records, packetHeaderBytes, (int) length, key);
    records.skip(packetHeaderBytes + (int) length);
    records.countOne();
    return true;
  }
}
