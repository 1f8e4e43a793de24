package io.bloomgate.rules.files.input;

import io.bloomgate.rules.text.Words;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorInputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;

/** Takes one layer of compression off an input. */
final class Compression {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int XZ_MEMORY_KIB = 256 << 10;
  private static final int TAR_MAGIC_OFFSET = 257;
  private static final Pattern PLAIN_START = Pattern.compile("(?!BZh)[\\s!-~]{4}");

  private Compression() {}

  /** What the head and the rest decompress to, or null if they are not compressed. */
  static InputStream open(byte[] head, InputStream rest, Source source) throws IOException {
    InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head), rest);
    InputStream in = new BufferedInputStream(whole, BUFFER_BYTES);
    String kind = kindOf(head);
    return switch (kind) {
      case "gz", "bzip2", "xz" -> Library.open(kind, in);
      case "zip" -> new OnlyFile(in, source);
      case "tar" -> throw source.error("is a tar archive; unpack it and name one of its files");
      case "zstd", "lz4-framed", "7z" ->
          throw source.error("is compressed with zstd, lz4 or 7-Zip; use gzip, bzip2, xz or zip");
      default -> null;
    };
  }

  private static String kindOf(byte[] head) {
    String text = new String(head, StandardCharsets.ISO_8859_1);
    if (text.startsWith("PK\3\4") || text.startsWith("PK\5\6")) {
      return "zip";
    } else if (text.startsWith("ustar", TAR_MAGIC_OFFSET) && text.indexOf(0) >= 0) {
      return "tar";
    } else if (text.startsWith("7z\u00bc\u00af")) {
      return "7z";
    }
    // Loading the library takes over 0.1 s, which a file that starts as plain text is spared.
    return PLAIN_START.matcher(text).lookingAt() ? "" : Library.kindOf(head);
  }

  /** A class apart, so that the library loads only when it is needed. */
  private static final class Library {
    static String kindOf(byte[] head) {
      try {
        return CompressorStreamFactory.detect(new ByteArrayInputStream(head));
      } catch (CompressorException none) {
        return "";
      }
    }

    static InputStream open(String kind, InputStream in) throws IOException {
      return new UpToFault(
          new CompressorStreamFactory(true, XZ_MEMORY_KIB).createCompressorInputStream(kind, in));
    }
  }

  /** Hands over the bytes that precede a fault, so that a cut capture loses no whole packet. */
  private static final class UpToFault extends FilterInputStream {
    private final CompressorInputStream compressed;
    private IOException fault;

    UpToFault(CompressorInputStream compressed) {
      super(compressed);
      this.compressed = compressed;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      if (fault != null) {
        throw fault;
      }
      long before = compressed.getBytesRead();
      try {
        return in.read(buffer, offset, length);
      } catch (IOException failure) {
        fault = failure;
        int count = (int) (compressed.getBytesRead() - before);
        return count > 0 ? count : read(buffer, offset, length);
      }
    }
  }

  /** The one file of a zip archive, folders and the hidden files of macOS apart. */
  private static final class OnlyFile extends FilterInputStream {
    private final ZipInputStream zip;
    private final Source source;
    private final String name;

    OnlyFile(InputStream archive, Source source) throws IOException {
      super(new ZipInputStream(archive, StandardCharsets.ISO_8859_1));
      this.zip = (ZipInputStream) in;
      this.source = source;
      this.name = nextFile();
      if (name == null) {
        throw source.error("the zip archive holds no file");
      }
      if (name.matches("\\[Content_Types].xml|mimetype|(xl|docProps|_rels)/.*")) {
        throw source.error("is a spreadsheet or document; save it as CSV or plain text");
      }
    }

    private String nextFile() throws IOException {
      try {
        for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
          if (!entry.getName().matches(".*/|(.*/)?(\\._[^/]*|\\.DS_Store)")) {
            return entry.getName();
          }
          if (zip.skip(BUFFER_BYTES * 16L) == BUFFER_BYTES * 16L) {
            return entry.getName();
          }
        }
        return null;
      } catch (IllegalArgumentException badName) {
        throw new IOException("a file's name cannot be decoded", badName);
      }
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = zip.read(buffer, offset, length);
      String other = count < 0 ? nextFile() : null;
      if (other != null) {
        throw source.error(
            "the zip archive holds several files (%s, %s); unpack it and name one"
                .formatted(Words.quote(name), Words.quote(other)));
      }
      return count;
    }
  }
}
