package io.bloomgate.rules.files.input;

import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/** Tells a text's encoding from its first bytes. */
public final class Encodings {
  private Encodings() {}

  public static Reader reader(Source source) {
    return new InputStreamReader(source.asStream(), of(source.head()));
  }

  /** The start of the text. */
  public static String head(Source source) {
    return new String(source.head(), of(source.head()));
  }

  /** Whether a file's head has few enough control characters to be text. */
  public static boolean isText(String head) {
    return head.chars().filter(c -> c < '\t' || (c > '\r' && c < 0x1a)).count()
        <= head.length() / 20;
  }

  /** These formats are mostly ASCII, so the places of the zero bytes give the encoding away. */
  private static Charset of(byte[] head) {
    int[] zeros = new int[4];
    for (int i = 0; i < head.length; i++) {
      zeros[i & 3] += head[i] == 0 ? 1 : 0;
    }
    int most = Math.max(1, head.length / 8);
    if (zeros[1] >= most && zeros[2] >= most) {
      return Charset.forName(zeros[3] > zeros[0] ? "UTF-32LE" : "UTF-32BE");
    }
    int mark = head.length < 2 ? 0 : (head[0] & 0xff) << 8 | (head[1] & 0xff);
    if (mark == 0xfffe || (zeros[1] >= most && zeros[3] >= most)) {
      return StandardCharsets.UTF_16LE;
    }
    if (mark == 0xfeff || (zeros[0] >= most && zeros[2] >= most)) {
      return StandardCharsets.UTF_16BE;
    }
    return StandardCharsets.UTF_8;
  }
}
