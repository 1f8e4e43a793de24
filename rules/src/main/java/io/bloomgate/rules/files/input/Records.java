package io.bloomgate.rules.files.input;

import io.bloomgate.rules.InputException;
import java.nio.ByteBuffer;

/** A window on a binary input that holds one whole record at a time. */
public final class Records {
  static final int MAX_RECORD_BYTES = 16 << 20;

  private final Source source;
  private final String unit;
  private ByteBuffer window = ByteBuffer.allocate(1 << 17);
  private int start;
  private int end;
  private long count;

  /** {@code unit} is what messages call a record. */
  public Records(Source source, String unit) {
    this.source = source;
    this.unit = unit;
  }

  /**
   * Brings the first {@code length} bytes of the current record into the window. At the end of the
   * input it returns false, with a warning if a record was cut off.
   */
  public boolean need(long length) {
    if (length > MAX_RECORD_BYTES) {
      throw error("claims " + length + " bytes, over the limit of 16 MB; the file is damaged");
    }
    if (end - start >= length) {
      return true;
    }
    ByteBuffer target =
        length > window.capacity()
            ? ByteBuffer.allocate(Integer.highestOneBit((int) length) * 2).order(window.order())
            : window;
    System.arraycopy(window.array(), start, target.array(), 0, end - start);
    window = target;
    end -= start;
    start = 0;
    while (end < length) {
      int read = source.read(window.array(), end, window.capacity() - end);
      if (read < 0) {
        if (end > 0 || source.wasCut()) {
          source.warn(
              "is cut off after %s %d; the result covers what came before".formatted(unit, count));
        }
        return false;
      }
      end += read;
    }
    return true;
  }

  /** The window. It may be another after {@link #need}. */
  public ByteBuffer bytes() {
    return window;
  }

  /** Where the current record starts in the window. */
  public int start() {
    return start;
  }

  /** Moves past bytes that were needed. They stay in the window until the next need. */
  public void skip(int length) {
    start += length;
  }

  public void countOne() {
    count++;
  }

  public long count() {
    return count;
  }

  /** An error in the record after those counted. */
  public InputException error(String cause) {
    return new InputException(source.at(unit + " " + (count + 1), cause));
  }
}
