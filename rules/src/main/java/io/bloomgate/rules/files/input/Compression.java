package io.bloomgate.rules.files.input;

import io.bloomgate.rules.text.Words;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.tukaani.xz.XZInputStream;

/** The kinds of compression that an input may have. */
public enum Compression {
  GZIP,
  BZIP2,
  XZ,
  ZIP;

  private static final int BUFFER_BYTES = 1 << 16;
  private static final int XZ_MEMORY_KIB = 256 << 10;
  private static final int TAR_MAGIC_OFFSET = 257;

  /** The compression that starts with these bytes, or null. */
  public static Compression of(byte[] head, Source source) {
    String magic = HexFormat.of().formatHex(head, 0, Math.min(head.length, 6));
    String text = new String(head, StandardCharsets.ISO_8859_1);
    if (magic.startsWith("1f8b08")) {
      return GZIP;
    } else if (text.startsWith("BZh") && (text.startsWith("1AY&SY", 4) || head.length == 14)) {
      return BZIP2;
    } else if (magic.equals("fd377a585a00")) {
      return XZ;
    } else if (magic.startsWith("504b0304") || magic.startsWith("504b0506")) {
      return ZIP;
    } else if (magic.startsWith("28b52ffd")
        || magic.startsWith("04224d18")
        || magic.equals("377abcaf271c")) {
      throw source.error("is compressed with zstd, lz4 or 7-Zip; use gzip, bzip2, xz or zip");
    } else if (text.startsWith("ustar", TAR_MAGIC_OFFSET) && text.indexOf(0) >= 0) {
      throw source.error("is a tar archive; unpack it and name one of its files");
    }
    return null;
  }

  /** The whole stream again, after its head has been read. */
  static InputStream rejoin(byte[] head, InputStream rest) {
    return new SequenceInputStream(new ByteArrayInputStream(head), rest) {
      // The JDK stops after a gzip member if a pipe has nothing ready at that moment.
      @Override
      public int available() {
        return 1;
      }
    };
  }

  public InputStream open(InputStream in, Source source) throws IOException {
    return switch (this) {
      case GZIP -> new GZIPInputStream(in, BUFFER_BYTES);
      case BZIP2 -> Bzip2.open(new BufferedInputStream(in, BUFFER_BYTES));
      case XZ -> Xz.open(new BufferedInputStream(in, BUFFER_BYTES));
      case ZIP -> new OnlyFile(new BufferedInputStream(in, BUFFER_BYTES), source);
    };
  }

  /** A class apart, so that the library loads only when it is needed. */
  private static final class Xz {
    static InputStream open(InputStream in) throws IOException {
      return new XZInputStream(in, XZ_MEMORY_KIB);
    }
  }

  /** Hands over the bytes that precede a fault; the library's own bulk read would lose them. */
  private static final class Bzip2 extends FilterInputStream {
    private IOException fault;

    private Bzip2(InputStream in) {
      super(in);
    }

    static InputStream open(InputStream in) throws IOException {
      return new Bzip2(new BZip2CompressorInputStream(in, true));
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = 0;
      try {
        for (int next; fault == null && count < length && (next = in.read()) >= 0; count++) {
          buffer[offset + count] = (byte) next;
        }
      } catch (IOException failure) {
        fault = failure;
      }
      if (count == 0 && fault != null) {
        throw fault;
      }
      return count == 0 ? -1 : count;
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
