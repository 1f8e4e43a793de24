package io.bloomgate.rules.files.traffic;

import io.bloomgate.rules.Keys;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.input.Source;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Streams the packets of a capture, a ClassBench trace or a list of addresses, as keys. */
public abstract class TrafficReader implements AutoCloseable {
  /** The port at which every packet of a file is taken to arrive. */
  public static final int IN_PORT = 1;

  final Content content;

  TrafficReader(Content content) {
    this.content = content;
  }

  /** Opens a file, or standard input for the path {@code -}. */
  public static TrafficReader open(Path path, Consumer<String> warnings) {
    return open(Source.open(path, warnings));
  }

  /** Reads a stream, which messages call {@code name}. */
  public static TrafficReader open(String name, InputStream in, Consumer<String> warnings) {
    return open(Source.of(name, -1, in, warnings));
  }

  private static TrafficReader open(Source source) {
    return source.closingOnFailure(() -> of(Content.ofTraffic(source)));
  }

  private static TrafficReader of(Content content) {
    return switch (content.format()) {
      case PCAP -> new PcapFrames(content);
      case PCAPNG -> new PcapngFrames(content);
      case TRACE, PREFIXES -> new TextTraffic(content);
      case NFDUMP -> new NfdumpListing(content);
      case EMPTY -> {
        content.source().warn("holds no packets");
        yield new TextTraffic(content);
      }
      default -> throw content.isNot("traffic");
    };
  }

  /**
   * Overwrites a key of {@link Keys#WORDS} words with the next packet's, and tells whether there
   * was one. Allocates nothing.
   */
  public abstract boolean next(long[] key);

  /**
   * A copy of the last packet's Ethernet frame as captured, or null if the file has no such thing.
   */
  public byte[] frame() {
    return null;
  }

  public final FileFormat format() {
    return content.format();
  }

  /** The share of the file that has been read, or NaN for a pipe. */
  public final double progress() {
    return content.source().progress();
  }

  @Override
  public final void close() {
    content.source().close();
  }
}
