package io.bloomgate.agent.port;

import java.nio.charset.StandardCharsets;

/** Asks the kernel about interfaces, by ioctl: {@code /sys} may show another namespace's. */
final class Interfaces {
  private static final int LONGEST_NAME = 15;
  private static final int VALUE = 16;
  private static final int REQUEST_LENGTH = 40;
  private static final int SETTINGS_LENGTH = 44;
  private static final int SIOCGIFFLAGS = 0x8913;
  private static final int SIOCGIFHWADDR = 0x8927;
  private static final int SIOCGIFINDEX = 0x8933;
  private static final int SIOCETHTOOL = 0x8946;
  private static final int ETHTOOL_GSET = 1;
  private static final int ARPHRD_ETHER = 1;
  private static final int UP_AND_RUNNING = 0x41;

  private Interfaces() {}

  /** The state of the Ethernet interface of this name, or {@link Link#MISSING}. */
  static Link describe(String name) {
    byte[] encoded = name.getBytes(StandardCharsets.UTF_8);
    // The kernel would read "eth0:1" as eth0, and cut a long name to another interface's.
    if (encoded.length > LONGEST_NAME || name.contains(":") || name.contains("\0")) {
      return Link.MISSING;
    }
    int socket =
        Libc.check(Libc.socket(Libc.AF_UNIX, Libc.SOCK_DGRAM | Libc.CLOEXEC, 0), "open a socket");
    try (NativeMemory request = NativeMemory.allocate(REQUEST_LENGTH + SETTINGS_LENGTH)) {
      request.fields.put(0, encoded);
      if (Libc.ioctl(socket, SIOCGIFINDEX, request.address) < 0) {
        return Link.MISSING;
      }
      int index = request.fields.getInt(VALUE);
      if (Libc.ioctl(socket, SIOCGIFHWADDR, request.address) < 0
          || request.fields.getShort(VALUE) != ARPHRD_ETHER) {
        return Link.MISSING;
      }
      long address = request.bytes.getLong(VALUE + 2) >>> 16;
      boolean up =
          Libc.ioctl(socket, SIOCGIFFLAGS, request.address) == 0
              && (request.fields.getShort(VALUE) & UP_AND_RUNNING) == UP_AND_RUNNING;
      return new Link(index, address, up, speed(socket, request));
    } finally {
      Libc.close(socket);
    }
  }

  private static int speed(int socket, NativeMemory request) {
    int settings = REQUEST_LENGTH;
    request.fields.putLong(VALUE, request.address + settings).putInt(settings, ETHTOOL_GSET);
    if (Libc.ioctl(socket, SIOCETHTOOL, request.address) < 0) {
      return 0;
    }
    int speed = request.fields.getChar(settings + 28) << 16 | request.fields.getChar(settings + 12);
    return Math.max(speed, 0);
  }
}
