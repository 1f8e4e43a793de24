package io.bloomgate.agent.openflow;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The OpenFlow messages, in both directions, of a little-endian capture of TCP over IPv4. */
final class CapturedMessages {
  private static final int PCAPNG = 0x0a0d0d0a;
  private static final int ENHANCED_PACKET = 6;
  private static final int LINUX_COOKED = 113;

  private CapturedMessages() {}

  static List<byte[]> in(Path file) throws IOException {
    Map<Integer, ByteArrayOutputStream> streams = new LinkedHashMap<>();
    Set<Long> seen = new HashSet<>();
    for (ByteBuffer ip : packets(ByteBuffer.wrap(Files.readAllBytes(file)))) {
      int tcp = (ip.get(0) & 15) * 4;
      int data = tcp + (ip.get(tcp + 12) >> 4 & 15) * 4;
      byte[] payload = new byte[ip.getChar(2) - data];
      ip.get(data, payload);
      if (payload.length > 0 && seen.add(ip.getLong(tcp))) {
        streams
            .computeIfAbsent(ip.getInt(tcp), ports -> new ByteArrayOutputStream())
            .writeBytes(payload);
      }
    }
    List<byte[]> messages = new ArrayList<>();
    for (ByteArrayOutputStream stream : streams.values()) {
      byte[] bytes = stream.toByteArray();
      for (int at = 0; at + 8 <= bytes.length; ) {
        int end = at + Math.max(8, ByteBuffer.wrap(bytes).getChar(at + 2));
        if (end <= bytes.length) {
          messages.add(Arrays.copyOfRange(bytes, at, end));
        }
        at = end;
      }
    }
    return messages;
  }

  private static List<ByteBuffer> packets(ByteBuffer file) {
    file.order(ByteOrder.LITTLE_ENDIAN);
    List<ByteBuffer> packets = new ArrayList<>();
    if (file.getInt(0) == PCAPNG) {
      for (int at = 0; at < file.limit(); at += file.getInt(at + 4)) {
        if (file.getInt(at) == ENHANCED_PACKET) {
          packets.add(file.slice(at + 28 + 14, file.getInt(at + 20) - 14));
        }
      }
      return packets;
    }
    int link = file.getInt(20) == LINUX_COOKED ? 16 : 14;
    for (int at = 24; at < file.limit(); at += 16 + file.getInt(at + 8)) {
      packets.add(file.slice(at + 16 + link, file.getInt(at + 8) - link));
    }
    return packets;
  }
}
