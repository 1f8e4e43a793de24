package io.bloomgate.rules.files.input;

import io.bloomgate.rules.InputException;
import java.nio.file.Path;
import java.util.function.Consumer;

/** Any other list of a user's, however it is compressed and encoded, with its letters unchanged. */
public final class TextLines implements AutoCloseable {
  private final Lines lines;

  private TextLines(Lines lines) {
    this.lines = lines;
  }

  /** Opens a file, or standard input for the path {@code -}. */
  public static TextLines open(Path path, Consumer<String> warnings) {
    Source source = Source.open(path, warnings);
    if (source.textHead() == null) {
      source.close();
      throw source.error("is not text");
    }
    Lines lines = new Lines(source);
    lines.keepVerbatim();
    return new TextLines(lines);
  }

  /** The next line that is neither blank nor a comment, trimmed, or null at the end. */
  public String next() {
    return lines.next() ? lines.toString() : null;
  }

  /** Warns about the whole input, once for each message. */
  public void warn(String message) {
    lines.source().warn(message);
  }

  /** An error that names the file and the last line read. */
  public InputException error(String cause) {
    return lines.error(cause);
  }

  @Override
  public void close() {
    lines.source().close();
  }
}
