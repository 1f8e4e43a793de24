package io.bloomgate.agent.port;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;

/**
 * The system calls that ports need, on 64-bit Linux. Addresses are passed as {@code long}, since
 * JNA's direct mapping allocates nothing for primitives.
 */
final class Libc {
  static final int EPERM = 1;
  static final int EINTR = 4;
  static final int ENXIO = 6;
  static final int EAGAIN = 11;
  static final int EBUSY = 16;
  static final int ENETDOWN = 100;
  static final int ENOBUFS = 105;

  static final int AF_UNIX = 1;
  static final int AF_NETLINK = 16;
  static final int AF_PACKET = 17;
  static final int SOCK_DGRAM = 2;
  static final int SOCK_RAW = 3;
  static final int CLOEXEC = 0x80000;
  static final int NONBLOCK = 0x800;
  static final int MSG_TRUNC = 0x20;
  static final int MSG_DONTWAIT = 0x40;
  static final int SOL_SOCKET = 1;
  static final int SOL_PACKET = 263;
  static final int PACKET_VNET_HDR = 15;

  /** The size of a {@code sockaddr_ll}. */
  static final int LINK_ADDRESS_LENGTH = 20;

  private static final int SO_SNDBUF = 7;
  private static final int SO_SNDBUFFORCE = 32;

  static {
    Native.register(Libc.class, NativeLibrary.getProcess());
  }

  private Libc() {}

  static native int socket(int domain, int type, int protocol);

  static native int bind(int socket, long address, int length);

  static native int getsockname(int socket, long address, long length);

  static native int setsockopt(int socket, int level, int name, long value, int length);

  static native int getsockopt(int socket, int level, int name, long value, long length);

  static native int ioctl(int descriptor, long request, long argument);

  static native long recv(int socket, long buffer, long length, int flags);

  static native long send(int socket, long buffer, long length, int flags);

  static native int sendmmsg(int socket, long messages, int count, int flags);

  static native int poll(long descriptors, long count, int timeoutMillis);

  static native int eventfd(int initial, int flags);

  static native long read(int descriptor, long buffer, long length);

  static native long write(int descriptor, long buffer, long length);

  static native long mmap(long address, long length, int protection, int flags, int file, long at);

  static native int munmap(long address, long length);

  static native int close(int descriptor);

  static native String strerror(int error);

  static int errno() {
    return Native.getLastError();
  }

  /** Passes a call's result on, unless it is a failure to do the thing named. */
  static int check(int result, String what) {
    if (result >= 0) {
      return result;
    }
    int error = errno();
    String advice = error == EPERM ? "; run as root, or with CAP_NET_RAW and CAP_NET_ADMIN" : "";
    throw new IllegalArgumentException("cannot " + what + ": " + strerror(error) + advice);
  }

  /** Sets a socket option whose value is a row of integers. */
  static int setOption(int socket, int level, int name, int... values) {
    try (NativeMemory value = NativeMemory.allocate(values.length * Integer.BYTES)) {
      value.fields.asIntBuffer().put(values);
      return setsockopt(socket, level, name, value.address, values.length * Integer.BYTES);
    }
  }

  /** Sizes a socket's buffer, past the machine's limit where the process is allowed to. */
  static void setBufferSize(int socket, int forcingOption, int plainOption, int bytes) {
    if (setOption(socket, SOL_SOCKET, forcingOption, bytes) < 0) {
      check(setOption(socket, SOL_SOCKET, plainOption, bytes), "size a socket's buffer");
    }
  }

  static void setSendBuffer(int socket, int bytes) {
    setBufferSize(socket, SO_SNDBUFFORCE, SO_SNDBUF, bytes);
  }

  /** Opens a packet socket that hears nothing yet, and whose frames carry their offloads. */
  static int packetSocket() {
    int socket = check(socket(AF_PACKET, SOCK_RAW | CLOEXEC | NONBLOCK, 0), "open a packet socket");
    check(setOption(socket, SOL_PACKET, PACKET_VNET_HDR, 1), "turn on offload headers");
    return socket;
  }
}
