package io.bloomgate.rules.files.format;

import com.fasterxml.jackson.core.JsonParser;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Source;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import org.apache.commons.io.IOUtils;

/** The JSON of a file, between the comments and the code fence that may stand around it. */
public final class JsonText {
  private JsonText() {}

  /** Where JSON starts in a text, past comments and a code fence, or -1 if it is not JSON. */
  static int startIn(String head) {
    int at = 0;
    while (at < head.length()) {
      char c = head.charAt(at);
      if (c == '#' || head.startsWith("//", at) || head.startsWith("``", at)) {
        while (at < head.length() && head.charAt(at) != '\n' && head.charAt(at) != '\r') {
          at++;
        }
      } else if (c <= ' ' || c == '\ufeff') {
        at++;
      } else {
        String inside = head.substring(at + 1).stripLeading();
        boolean object = c == '{' && !inside.startsWith("master") && !inside.startsWith("backup");
        return object || (c == '[' && inside.startsWith("{")) ? at : -1;
      }
    }
    return -1;
  }

  /** The text from where the JSON starts. */
  public static Reader open(Source source) throws IOException {
    Reader text = source.text();
    text.skip(startIn(source.textHead()));
    return text;
  }

  public static long linesBefore(Source source) {
    String head = source.textHead();
    return (head.substring(0, startIn(head)) + "{").lines().count() - 1;
  }

  /** Checks what follows the value that a parser has just read. */
  public static void requireEnd(JsonParser json, Reader text, Source source) throws IOException {
    StringWriter rest = new StringWriter();
    json.releaseBuffered(rest);
    boolean endless = IOUtils.copyLarge(text, rest, 0, Lines.MAX_LENGTH) == Lines.MAX_LENGTH;
    if (endless
        || !rest.toString()
            .lines()
            .allMatch(line -> line.matches("[\\s\\x00\\x1a]*((#|//|``).*)?"))) {
      throw source.error("more text follows the end of the JSON");
    }
    if (source.wasCut()) {
      throw source.error("the compressed data is cut off");
    }
  }
}
