package io.bloomgate.agent.client;

import io.bloomgate.agent.frame.Frame;
import io.bloomgate.agent.pipeline.DescribedFrames;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.files.traffic.TrafficReader;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.extension.Trace;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.function.Consumer;

/** Turns a user's packet into a request for its trace, or says what is wrong with it. */
public final class TraceRequests {
  private static final int ETHERNET_HEADER_BYTES = 14;

  private final int inPort;

  /** Requests for packets that come in at this port, unless they say otherwise. */
  public TraceRequests(String inPort) {
    this.inPort = (int) Field.IN_PORT.get(RuleText.parsePacket("in_port=" + inPort));
  }

  public byte[] described(String packet) {
    long[] key = RuleText.parsePacket(packet);
    if (Field.IN_PORT.get(key) == 0) {
      Field.IN_PORT.set(key, inPort);
    }
    String text = RuleText.formatPacket(key);
    // The switch would find the same fault, but an OpenFlow error cannot say what it is.
    DescribedFrames.load(text, new Frame());
    return Trace.request(text);
  }

  /** Takes the digits with or without spaces and colons between them. */
  public byte[] inHex(String digits) {
    try {
      return ofFrame(HexFormat.of().parseHex(digits.replaceAll("^0x|[\\s:]", "")));
    } catch (IllegalArgumentException e) {
      throw new InputException("write the frame as pairs of hex digits: " + e.getMessage(), e);
    }
  }

  /** A packet of a traffic file, counted from 1. */
  public byte[] captured(Path file, long number, Consumer<String> warnings) {
    if (number < 1) {
      throw new InputException("packets are numbered from 1");
    }
    try (TrafficReader traffic = TrafficReader.open(file, warnings)) {
      long[] key = Keys.empty();
      for (long read = 0; read < number; read++) {
        if (!traffic.next(key)) {
          throw new InputException(file + " has " + read + " packets, so no packet " + number);
        }
      }

      byte[] frame = traffic.frame();
      if (frame != null) {
        return ofFrame(frame);
      }
      Field.IN_PORT.set(key, inPort);
      Field.IN_PHY_PORT.set(key, 0);
      return described(RuleText.formatPacket(key));
    }
  }

  private byte[] ofFrame(byte[] frame) {
    if (frame.length < ETHERNET_HEADER_BYTES) {
      throw new InputException("a frame has at least 14 bytes, not " + frame.length);
    }
    return Trace.request(inPort, frame);
  }
}
