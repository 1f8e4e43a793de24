package io.bloomgate.agent.port;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Memory that the kernel reads or writes. Nothing may touch its buffers once it is closed. */
final class NativeMemory implements AutoCloseable {
  private static final int READ_WRITE = 3;
  private static final int MAP_SHARED = 1;
  private static final int MAP_PRIVATE_ANONYMOUS = 0x22;

  final long address;

  /** The memory in the machine's byte order, for the kernel's structures. */
  final ByteBuffer fields;

  /** The same memory in network byte order, for frames. */
  final ByteBuffer bytes;

  private final boolean mapped;

  private NativeMemory(long address, int size, boolean mapped) {
    this.address = address;
    this.mapped = mapped;
    this.fields = new Pointer(address).getByteBuffer(0, size).order(ByteOrder.nativeOrder());
    this.bytes = fields.duplicate().order(ByteOrder.BIG_ENDIAN);
  }

  /** New memory, filled with zeros. */
  static NativeMemory allocate(int size) {
    long address = Native.malloc(size);
    if (address == 0) {
      throw new OutOfMemoryError("no native memory for " + size + " bytes");
    }
    new Pointer(address).clear(size);
    return new NativeMemory(address, size, false);
  }

  /** New memory that begins at a page. */
  static NativeMemory mapPages(int size) {
    return map(size, MAP_PRIVATE_ANONYMOUS, -1, 0);
  }

  static NativeMemory mapRing(int socket, int size, long offset) {
    return map(size, MAP_SHARED, socket, offset);
  }

  private static NativeMemory map(int size, int flags, int file, long offset) {
    long address = Libc.mmap(0, size, READ_WRITE, flags, file, offset);
    Libc.check(address == -1 ? -1 : 0, "map memory for frames");
    return new NativeMemory(address, size, true);
  }

  @Override
  public void close() {
    if (mapped) {
      Libc.munmap(address, fields.capacity());
    } else {
      Native.free(address);
    }
  }
}
