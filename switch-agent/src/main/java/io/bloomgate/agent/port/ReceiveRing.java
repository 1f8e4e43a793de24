package io.bloomgate.agent.port;

import io.bloomgate.agent.frame.Edits;
import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.frame.VirtioHeader;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * A packet socket and the ring into which the kernel writes its frames.
 *
 * <p>The ring is TPACKET_V2, which hands over each frame at once; V3 would hold it until a block
 * fills or a timer ends. A frame too long for a slot leaves a marker there and waits whole in the
 * socket's queue, so that order is kept. One forwarding thread reads; the synchronized methods are
 * for other threads, and are never called for a frame.
 */
final class ReceiveRing implements AutoCloseable {
  /** What {@link #read} found in a slot. */
  enum Slot {
    FRAME,
    DROPPED,
    UNUSABLE
  }

  /** The room before a long frame, for tags to be pushed into. */
  static final int LANDING_HEADROOM = 128;

  private static final int SLOT_SIZE = 2048;
  private static final int SLOTS = 1024;
  private static final int BLOCK_SIZE = 64 * 1024;
  private static final int SLOT_HEADROOM = 64;
  private static final int CACHE_LINE = 64;

  private static final int QUEUE_BYTES = 8 << 20;

  // struct tpacket2_hdr
  private static final int LENGTH = 4;
  private static final int CAPTURED_LENGTH = 8;
  private static final int FRAME_OFFSET = 12;
  private static final int VLAN_CONTROL = 24;
  private static final int VLAN_TYPE = 26;
  private static final int HEADER_LENGTH = 32;
  private static final int STATUS_USER = 1;
  private static final int STATUS_QUEUED = 1 << 1;
  private static final int STATUS_VLAN = 1 << 4;

  private static final int SO_ERROR = 4;
  private static final int SO_RCVBUF = 8;
  private static final int SO_RCVBUFFORCE = 33;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final int PACKET_DROP_MEMBERSHIP = 2;
  private static final int PACKET_RX_RING = 5;
  private static final int PACKET_STATISTICS = 6;
  private static final int PACKET_COPY_THRESH = 7;
  private static final int PACKET_VERSION = 10;
  private static final int PACKET_RESERVE = 12;
  private static final int PACKET_IGNORE_OUTGOING = 23;
  private static final int TPACKET_V2 = 1;
  private static final short PACKET_MR_PROMISC = 1;
  private static final short ETH_P_ALL = 3;

  private static final VarHandle STATUS =
      MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.nativeOrder());

  final int socket = Libc.packetSocket();
  private final NativeMemory ring;
  private final NativeMemory scratch;
  private int next;
  private boolean closed;

  @SuppressWarnings("UnusedVariable") // Storing it is what keeps the reads.
  private int prefetched;

  ReceiveRing() {
    try {
      set(PACKET_VERSION, TPACKET_V2);
      set(PACKET_RESERVE, SLOT_HEADROOM);
      set(PACKET_COPY_THRESH, 1);
      set(PACKET_IGNORE_OUTGOING, 1);
      Libc.setBufferSize(socket, SO_RCVBUFFORCE, SO_RCVBUF, QUEUE_BYTES);
      set(PACKET_RX_RING, BLOCK_SIZE, SLOTS * SLOT_SIZE / BLOCK_SIZE, SLOT_SIZE, SLOTS);
      ring = NativeMemory.mapRing(socket, SLOTS * SLOT_SIZE, 0);
    } catch (IllegalArgumentException e) {
      Libc.close(socket);
      throw e;
    }
    scratch = NativeMemory.allocate(Libc.LINK_ADDRESS_LENGTH + Integer.BYTES);
  }

  boolean hasFrame() {
    return (statusAt(next) & STATUS_USER) != 0;
  }

  /** How many frames wait, up to a limit. A long one ends the count, as they share one landing. */
  int waiting(int most) {
    for (int count = 0; count < most; count++) {
      int status = statusAt(next + count);
      if ((status & STATUS_USER) == 0) {
        return count;
      } else if ((status & STATUS_QUEUED) != 0) {
        return count + 1;
      }
    }
    return most;
  }

  /**
   * Touches the first bytes of the frames that wait. Another processor wrote them, and in so short
   * a loop the waits for them overlap. It writes a spare byte, so that an edit need not wait
   * either.
   */
  void prefetch(int count) {
    int sum = 0;
    for (int i = 0; i < count; i++) {
      int slot = offsetOf(next + i);
      int spare = slot + ring.fields.getChar(slot + FRAME_OFFSET) - VirtioHeader.LENGTH - 1;
      ring.fields.put(spare, (byte) 0);
      sum += ring.fields.get(spare + CACHE_LINE);
    }
    prefetched = sum;
  }

  /** Points a frame at one of those that wait, which is read into {@code landing} if it is long. */
  Slot read(int place, Frame frame, int inPort, NativeMemory landing) {
    ByteBuffer header = ring.fields;
    int slot = offsetOf(next + place);
    int status = header.getInt(slot);
    int length = header.getInt(slot + LENGTH);
    NativeMemory memory = ring;
    int floor = slot + HEADER_LENGTH;
    int start = slot + header.getChar(slot + FRAME_OFFSET);
    if ((status & STATUS_QUEUED) != 0) {
      if (receiveQueued(landing) != length + VirtioHeader.LENGTH || length > Frame.MAX_LENGTH) {
        return Slot.UNUSABLE;
      }
      memory = landing;
      floor = 0;
      start = LANDING_HEADROOM;
    } else if (header.getInt(slot + CAPTURED_LENGTH) < length) {
      return Slot.DROPPED;
    }
    frame.wrap(memory.bytes, floor, start, length, inPort);
    if (!VirtioHeader.read(memory.fields, start - VirtioHeader.LENGTH, frame)) {
      return Slot.UNUSABLE;
    }
    if ((status & STATUS_VLAN) == 0) {
      return Slot.FRAME;
    }
    int type = header.getChar(slot + VLAN_TYPE);
    Edits.Outcome outcome = Edits.restoreVlan(frame, type, header.getChar(slot + VLAN_CONTROL));
    return outcome == Edits.Outcome.DONE ? Slot.FRAME : Slot.UNUSABLE;
  }

  /** Gives the first slots back to the kernel. */
  void release(int count) {
    for (int i = 0; i < count; i++) {
      STATUS.setRelease(ring.fields, offsetOf(next++), 0);
    }
  }

  /** Hears every frame of this interface from now on. False if it has just gone. */
  synchronized boolean listenTo(int interfaceIndex) {
    int old = boundInterface();
    if (old == interfaceIndex) {
      return true;
    }
    if (old > 0) {
      setPromiscuous(PACKET_DROP_MEMBERSHIP, old);
    }
    clearScratch().putShort(0, (short) Libc.AF_PACKET).putInt(4, interfaceIndex);
    scratch.bytes.putShort(2, ETH_P_ALL);
    return Libc.bind(socket, scratch.address, Libc.LINK_ADDRESS_LENGTH) == 0
        && setPromiscuous(PACKET_ADD_MEMBERSHIP, interfaceIndex);
  }

  /** Forgets that the interface went down; until then every wait on the socket ends at once. */
  synchronized void clearError() {
    getOption(Libc.SOL_SOCKET, SO_ERROR, Integer.BYTES);
  }

  /** How many frames found the ring full since the last call. */
  synchronized long takeKernelDrops() {
    return closed
        ? 0
        : Integer.toUnsignedLong(getOption(Libc.SOL_PACKET, PACKET_STATISTICS, 8).getInt(4));
  }

  @Override
  public synchronized void close() {
    closed = true;
    ring.close();
    scratch.close();
    Libc.close(socket);
  }

  private static int offsetOf(int number) {
    return (number & (SLOTS - 1)) * SLOT_SIZE;
  }

  private int statusAt(int number) {
    return (int) STATUS.getAcquire(ring.fields, offsetOf(number));
  }

  private long receiveQueued(NativeMemory landing) {
    long address = landing.address + LANDING_HEADROOM - VirtioHeader.LENGTH;
    while (true) {
      long length =
          Libc.recv(socket, address, Frame.MAX_LENGTH + VirtioHeader.LENGTH, Libc.MSG_TRUNC);
      // A link that went down is reported once, ahead of the frame, which must still be taken.
      if (length >= 0 || (Libc.errno() != Libc.ENETDOWN && Libc.errno() != Libc.EINTR)) {
        return length;
      }
    }
  }

  private int boundInterface() {
    clearScratch().putInt(Libc.LINK_ADDRESS_LENGTH, Libc.LINK_ADDRESS_LENGTH);
    Libc.getsockname(socket, scratch.address, scratch.address + Libc.LINK_ADDRESS_LENGTH);
    return scratch.fields.getInt(4);
  }

  private boolean setPromiscuous(int option, int interfaceIndex) {
    clearScratch().putInt(0, interfaceIndex).putShort(4, PACKET_MR_PROMISC);
    return Libc.setsockopt(socket, Libc.SOL_PACKET, option, scratch.address, 16) == 0;
  }

  private ByteBuffer getOption(int level, int name, int length) {
    clearScratch().putInt(Libc.LINK_ADDRESS_LENGTH, length);
    long lengthAddress = scratch.address + Libc.LINK_ADDRESS_LENGTH;
    Libc.getsockopt(socket, level, name, scratch.address, lengthAddress);
    return scratch.fields;
  }

  private ByteBuffer clearScratch() {
    return scratch.fields.putLong(0, 0).putLong(8, 0).putLong(16, 0);
  }

  private void set(int option, int... values) {
    Libc.check(Libc.setOption(socket, Libc.SOL_PACKET, option, values), "set up a packet ring");
  }
}
