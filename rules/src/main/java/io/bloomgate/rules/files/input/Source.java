package io.bloomgate.rules.files.input;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.util.BufferRecycler;
import io.bloomgate.rules.InputException;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.zip.ZipException;

/** The bytes of one input, decompressed, and the place for messages about it. */
public final class Source extends InputStream {
  /** An input may decompress to this many bytes whatever its own size. */
  static final long FREE_EXPANSION = 256L << 20;

  /** Past {@link #FREE_EXPANSION}, it may grow to this many times its own size. */
  static final int MAX_EXPANSION_RATIO = 200;

  private static final int MAX_LAYERS = 3;
  private static final int HEAD_BYTES = 4096;

  private final String name;
  private final long size;
  private final Consumer<String> warnings;
  private final Set<String> warnedOf = new HashSet<>();
  private final Counter raw;
  private InputStream stream;
  private byte[] head;
  private int headUsed;
  private long delivered;
  private boolean compressed;
  private boolean cut;

  private Source(String name, long size, InputStream in, Consumer<String> warnings) {
    this.name = name;
    this.size = size;
    this.warnings = warnings;
    this.raw = new Counter(in);
    this.stream = raw;
  }

  /** Opens a file, or standard input for the path {@code -}. */
  public static Source open(Path path, Consumer<String> warnings) {
    if (path.toString().equals("-")) {
      return of("standard input", -1, System.in, warnings);
    }
    if (Files.isDirectory(path)) {
      throw new InputException(path + ": is a folder, not a file");
    }
    try {
      long size = Files.isRegularFile(path) ? Files.size(path) : -1;
      return of(path.toString(), size, Files.newInputStream(path), warnings);
    } catch (NoSuchFileException missing) {
      throw new InputException(path + ": no such file", missing);
    } catch (AccessDeniedException denied) {
      throw new InputException(path + ": permission denied", denied);
    } catch (IOException failure) {
      throw new InputException(path + ": cannot be read: " + failure.getMessage(), failure);
    }
  }

  public static Source of(String name, long size, InputStream in, Consumer<String> warnings) {
    Source source = new Source(name, size, in, warnings);
    return source.closingOnFailure(source::unwrap);
  }

  /** Runs the first steps of a reader, which on success takes over the duty to close. */
  public <T> T closingOnFailure(Supplier<T> steps) {
    try {
      return steps.get();
    } catch (RuntimeException failure) {
      close();
      throw failure;
    }
  }

  private Source unwrap() {
    for (int layers = 0; ; layers++) {
      head = new byte[0];
      try {
        head = readNBytes(HEAD_BYTES);
        InputStream inner = Compression.open(head, stream, this);
        if (inner == null) {
          return this;
        }
        stream = inner;
      } catch (IOException failure) {
        throw error("the compressed data is damaged or cut off" + detail(failure));
      }
      if (layers == MAX_LAYERS) {
        throw error("is compressed more than " + MAX_LAYERS + " times over");
      }
      compressed = true;
      cut = false;
    }
  }

  private static String detail(IOException failure) {
    return failure.getMessage() == null ? "" : " (" + failure.getMessage() + ")";
  }

  /** The first few thousand bytes, which stay unread. */
  public byte[] head() {
    return head;
  }

  /** Reads at least one byte, or returns -1 at the end. Compressed data that stops short ends. */
  @Override
  public int read(byte[] buffer, int offset, int length) {
    if (headUsed < head.length) {
      int count = Math.min(length, head.length - headUsed);
      System.arraycopy(head, headUsed, buffer, offset, count);
      headUsed += count;
      return count;
    }
    try {
      int count = length == 0 ? 0 : cut ? -1 : stream.read(buffer, offset, length);
      delivered += Math.max(0, count);
      if (delivered > FREE_EXPANSION && delivered / MAX_EXPANSION_RATIO > raw.count) {
        throw error(
            "decompresses to over %d MB and %d times its size; if that is right, decompress it first"
                .formatted(FREE_EXPANSION >> 20, MAX_EXPANSION_RATIO));
      }
      return count;
    } catch (IOException failure) {
      if (!compressed) {
        throw error("cannot be read" + detail(failure));
      }
      if (!raw.ended || failure instanceof ZipException) {
        throw error("the compressed data is damaged" + detail(failure));
      }
      cut = true;
      return -1;
    }
  }

  @Override
  public int read() {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  /** The input as text. */
  public Reader text() throws IOException {
    return decoded(this);
  }

  /** The start of the text, which stays unread, or null if the input is not text. */
  public String textHead() {
    try {
      StringWriter start = new StringWriter();
      decoded(new ByteArrayInputStream(head)).transferTo(start);
      String text = start.toString();
      long controls = text.chars().filter(c -> c < '\b' || (c > '\r' && c < 0x1a)).count();
      return controls <= text.length() / 20 ? text : null;
    } catch (IOException undecodable) {
      return null;
    }
  }

  /** Jackson reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. */
  private static Reader decoded(InputStream in) throws IOException {
    IOContext context =
        new IOContext(
            StreamReadConstraints.defaults(),
            StreamWriteConstraints.defaults(),
            ErrorReportConfiguration.defaults(),
            new BufferRecycler(),
            ContentReference.unknown(),
            true);
    ByteSourceJsonBootstrapper bytes = new ByteSourceJsonBootstrapper(context, in);
    bytes.detectEncoding();
    return bytes.constructReader();
  }

  /** Whether the end that was reached is that of compressed data which stops short. */
  public boolean wasCut() {
    return cut;
  }

  /** The share of the file that has been read, or NaN for a pipe. */
  public double progress() {
    return size > 0 ? Math.min(1, (double) raw.count / size) : Double.NaN;
  }

  public InputException error(String cause) {
    return new InputException(name + ": " + cause);
  }

  /** A message about a place such as "line 3". */
  public String at(String place, String message) {
    return name + ", " + place + ": " + message;
  }

  /** Runs a step, and gives its errors a line. */
  public void atLine(long line, Runnable step) {
    try {
      step.run();
    } catch (InputException cause) {
      throw new InputException(at("line " + line, cause.getMessage()), cause);
    }
  }

  public String name() {
    return name;
  }

  /** Warns about the whole input, once for each message. */
  public void warn(String message) {
    if (warnedOf.add(message)) {
      warnings.accept(name + ": " + message);
    }
  }

  @Override
  public void close() {
    try {
      stream.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static final class Counter extends FilterInputStream {
    private long count;
    private boolean ended;

    Counter(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int read = in.read(buffer, offset, length);
      count += Math.max(0, read);
      ended = read < 0;
      return read;
    }

    /** A named pipe cannot be asked. */
    @Override
    public int available() {
      return 0;
    }
  }
}
