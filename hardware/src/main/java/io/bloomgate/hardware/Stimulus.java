package io.bloomgate.hardware;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterImage.Memory;
import io.bloomgate.filters.Operation;
import io.bloomgate.filters.Operations;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.util.function.ToIntFunction;

/** The stream that the test bench plays, in the form that {@code sim/bench.v} describes. */
public final class Stimulus implements AutoCloseable {
  private final Folder folder;
  private final BufferedWriter lines;
  private final Operations charged = new Operations();
  private long imageBits;
  private long lookups;
  private long writes;

  /**
   * What a circuit must answer.
   *
   * @param number the rule or the next hop; of a miss, what becomes of the packet after it
   * @param banks the TCAM's banks that must wake
   */
  @SuppressWarnings("ArrayRecordComponent") // Only written out, and never compared.
  public record Answer(boolean hit, int number, int[] banks) {}

  Stimulus(Folder folder) throws IOException {
    this.folder = folder;
    lines = Files.newBufferedWriter(folder.resolve(Folder.STREAM));
  }

  /** Writes an image's files, and has the bench load each through the write port. */
  public void load(FilterImage image, ToIntFunction<String> targets) throws IOException {
    imageBits = image.bits();
    for (Memory memory : image.memories()) {
      String file = folder.writeImage(memory.name(), memory.width(), Words.all(memory));
      line("I %x %x %s".formatted(targets.applyAsInt(memory.name()), memory.depth(), file));
    }
  }

  public void write(int target, int address, BigInteger data) {
    writes++;
    line("W %x %x %x".formatted(target, address, data));
  }

  /** A packet of the user's traffic, whose answer is printed. */
  public void packet(BigInteger key, Answer answer) {
    lookup('P', key, answer);
  }

  /** A packet that a switch drops whatever its table holds. It prints as matching no rule. */
  public void dropped(BigInteger key, Answer answer) {
    lookup('D', key, answer);
  }

  /** A lookup that is only checked. */
  public void probe(BigInteger key, Answer answer) {
    lookup('L', key, answer);
  }

  private void lookup(char kind, BigInteger key, Answer answer) {
    lookups++;
    StringBuilder text = new StringBuilder();
    text.append(kind).append(' ').append(key.toString(16)).append(answer.hit ? " 1 " : " 0 ");
    text.append(Integer.toHexString(answer.number));
    text.append(' ').append(Integer.toHexString(answer.banks.length));
    for (int bank : answer.banks) {
      text.append(' ').append(Integer.toHexString(bank));
    }
    line(text.toString());
  }

  /** The sums to which the model of each lookup must add what it did. */
  public Operations charged() {
    return charged;
  }

  /** Ends the stream with the model's counts, and writes the circuit that can play it. */
  public Circuit finish(Design design, Parameters parameters, int latency) throws IOException {
    long reads = 0;
    long bits = 0;
    for (int size = 0; size < Operations.SIZES; size++) {
      reads += charged.reads(size).count();
      bits += charged.reads(size).bits();
    }
    line("E %x %x %x".formatted(reads, bits, charged.get(Operation.BANK)));
    folder.writeDesign(design, parameters);
    return new Circuit(design, parameters.sizes(), imageBits, latency, lookups, writes);
  }

  private void line(String text) {
    try {
      lines.append(text).append('\n');
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
