package io.bloomgate.agent.frame;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.packet.PacketParser;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * A mutable Ethernet frame with its key. One thread uses it, for one packet after another.
 *
 * <p>A received frame is a view of the port's ring and is edited in place, so it is valid only
 * until its handler returns. It may be unfinished: hosts leave checksums and segmentation to their
 * card, and then one frame of up to 64 KB stands for many. Edits and ports keep that work pending;
 * whoever needs the bytes as a wire would carry them asks a {@link Segmenter}.
 */
public final class Frame {
  /** The longest frame: a full IP datagram with room for any sensible stack of tags. */
  public static final int MAX_LENGTH = 65 * 1024;

  private static final int SHORTEST_ON_A_WIRE = 60;
  private static final int HEADROOM = 128;
  private static final int ORDINARY_LENGTH = 2048;
  private static final int METADATA_WORD = Field.METADATA.bits().word();
  private static final int TUNNEL_WORD = Field.TUNNEL_ID.bits().word();

  final Offload offload = new Offload();
  private final PacketParser parser = new PacketParser();
  private final CRC32C crc = new CRC32C();
  private final long[] key = Keys.empty();
  private ByteBuffer storage = ByteBuffer.allocate(0);
  private ByteBuffer buffer = storage;
  private int floor;
  private int start;
  private int length;
  private int inPort;
  private boolean parsed;

  /** A new frame with a copy of these bytes. On a busy path, {@link #load} an old one instead. */
  public static Frame of(byte[] bytes, int inPort) {
    Frame frame = new Frame();
    frame.load(bytes, inPort);
    return frame;
  }

  /** Becomes a copy of a finished frame of at most {@link #MAX_LENGTH} bytes. */
  public void load(byte[] bytes, int inPort) {
    useStorage(bytes.length);
    buffer.put(start, bytes);
    reset(inPort);
  }

  /** Becomes a view of a finished frame, which may grow down to index {@code floor}. */
  public void wrap(ByteBuffer bytes, int floor, int start, int length, int inPort) {
    this.buffer = bytes;
    this.floor = floor;
    this.start = start;
    this.length = length;
    reset(inPort);
  }

  /** Becomes an independent copy of another frame, with its metadata and pending offloads. */
  public void copyFrom(Frame other) {
    copyHeadOf(other, other.length, other.length);
    offload.copyFrom(other.offload);
  }

  /** The frame's fields as they are now. Ask again after an edit; do not write to the array. */
  public long[] key() {
    if (!parsed) {
      long metadata = key[METADATA_WORD];
      long tunnelId = key[TUNNEL_WORD];
      parser.parse(buffer, start, length, inPort, key);
      key[METADATA_WORD] = metadata;
      key[TUNNEL_WORD] = tunnelId;
      parsed = true;
    }
    return key;
  }

  public int length() {
    return length;
  }

  public int inPort() {
    return inPort;
  }

  /** The write-metadata instruction: replaces the bits of the metadata that the mask has. */
  public void writeMetadata(long value, long mask) {
    key[METADATA_WORD] = (key[METADATA_WORD] & ~mask) | (value & mask);
  }

  public boolean isFragment() {
    return headers().isFragment();
  }

  /** Whether a header is cut off or contradicts itself. Such a frame is still switched. */
  public boolean isMalformed() {
    return headers().isMalformed();
  }

  /** Whether no checksum or segmentation is pending. */
  public boolean isFinished() {
    return !offload.isChecksumPending() && !offload.isSegmented();
  }

  /** How many frames this one would be on a wire: 1 unless its segmentation is pending. */
  public int segmentCount() {
    return offload.isSegmented() ? Segmenter.count(this) : 1;
  }

  /** A copy of the bytes as they stand, with any offload still pending. */
  public byte[] toBytes() {
    byte[] bytes = new byte[length];
    buffer.get(start, bytes);
    return bytes;
  }

  /** The buffer that holds the bytes, from {@link #start}. An edit may move them to another. */
  public ByteBuffer buffer() {
    return buffer;
  }

  public int start() {
    return start;
  }

  PacketParser headers() {
    key();
    return parser;
  }

  void setInPort(int port) {
    inPort = port;
    parsed = false;
  }

  void setTunnelId(long id) {
    key[TUNNEL_WORD] = id;
  }

  int get8(int offset) {
    return buffer.get(start + offset) & 0xff;
  }

  int get16(int offset) {
    return buffer.getChar(start + offset);
  }

  int get32(int offset) {
    return buffer.getInt(start + offset);
  }

  long get64(int offset) {
    return buffer.getLong(start + offset);
  }

  /** Stores the low {@code count} bytes of a value, most significant first. */
  void put(int offset, int count, long value) {
    for (int i = 0; i < count; i++) {
      buffer.put(start + offset + i, (byte) (value >>> (8 * (count - 1 - i))));
    }
    parsed = false;
  }

  int crc32c(int from, int to) {
    crc.reset();
    crc.update(buffer.limit(start + to).position(start + from));
    buffer.clear();
    return (int) crc.getValue();
  }

  /** Opens a gap by moving the bytes before it, unless the frame would grow too long. */
  boolean insert(int offset, int count) {
    if (length + count > MAX_LENGTH) {
      return false;
    }
    if (start - count < floor) {
      moveToStorage();
    }
    buffer.put(start - count, buffer, start, offset);
    start -= count;
    length += count;
    parsed = false;
    return true;
  }

  /** Closes a gap. A frame that was long enough for Ethernet is padded, so that it still is. */
  void remove(int offset, int count) {
    buffer.put(start + count, buffer, start, offset);
    start += count;
    length -= count;
    parsed = false;
    int padding = SHORTEST_ON_A_WIRE - length;
    if (padding > 0 && padding <= count && !offload.isSegmented()) {
      moveToStorage();
      while (length < SHORTEST_ON_A_WIRE) {
        buffer.put(start + length++, (byte) 0);
      }
      offload.checksummedLength += offload.isChecksumPending() ? padding : 0;
    }
  }

  /** Becomes a finished frame of {@code newLength} bytes that begins as another does. */
  void copyHeadOf(Frame other, int headLength, int newLength) {
    useStorage(newLength);
    buffer.put(start, other.buffer, other.start, headLength);
    reset(other.inPort);
    key[METADATA_WORD] = other.key[METADATA_WORD];
    key[TUNNEL_WORD] = other.key[TUNNEL_WORD];
  }

  private void moveToStorage() {
    ByteBuffer old = buffer;
    int oldStart = start;
    useStorage(length);
    buffer.put(start, old, oldStart, length);
  }

  private void useStorage(int newLength) {
    if (newLength > MAX_LENGTH) {
      throw new IllegalArgumentException(
          "a frame of " + newLength + " bytes is longer than " + MAX_LENGTH);
    }
    if (storage.capacity() < HEADROOM + newLength) {
      int room = newLength <= ORDINARY_LENGTH ? ORDINARY_LENGTH : MAX_LENGTH;
      // Direct like the rings, so that the compiled packet path sees one kind of buffer.
      storage = ByteBuffer.allocateDirect(HEADROOM + room);
    }
    buffer = storage;
    floor = 0;
    start = HEADROOM;
    length = newLength;
  }

  private void reset(int port) {
    inPort = port;
    parsed = false;
    key[METADATA_WORD] = 0;
    key[TUNNEL_WORD] = 0;
    offload.clear();
  }
}
