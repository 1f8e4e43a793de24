package io.bloomgate.filters.internal;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UTFDataFormatException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/** The bytes of a saved filter, as docs/filters.md gives them. Every release reads version 1. */
public final class FilterFormat {
  private static final byte[] MAGIC = "BLMGATE\n".getBytes(StandardCharsets.US_ASCII);
  private static final int VERSION = 1;
  private static final int MOST_WORDS = 256;
  private static final int MOST_FIELDS = MOST_WORDS * Long.SIZE;

  /** All that a file holds. */
  public record Contents(FilterSettings settings, KeyLayout layout, List<Pattern> rules) {}

  private FilterFormat() {}

  public static void write(Contents contents, OutputStream stream) throws IOException {
    KeyLayout layout = contents.layout;
    within(layout.words(), MOST_WORDS, "words in a key");
    CRC32C checksum = new CRC32C();
    var out =
        new DataOutputStream(new CheckedOutputStream(new BufferedOutputStream(stream), checksum));
    out.write(MAGIC);
    out.writeInt(VERSION);
    out.writeUTF(contents.settings.name());
    out.writeLong(contents.settings.bits());
    out.writeInt(contents.settings.capacity());
    out.writeLong(contents.settings.seed());
    out.writeInt(layout.words());
    out.writeInt(layout.fields().size());
    for (BitField field : layout.fields()) {
      writeField(field, out);
    }
    Map<Mask, Integer> masks = new HashMap<>();
    out.writeInt(layout.destinations().size());
    for (KeyLayout.Destination destination : layout.destinations()) {
      writePattern(destination.family(), masks, out);
      writeField(destination.address(), out);
    }
    out.writeInt(contents.rules.size());
    for (Pattern rule : contents.rules) {
      writePattern(rule, masks, out);
    }
    out.writeInt((int) checksum.getValue());
    out.flush();
  }

  private static void writeField(BitField field, DataOutputStream out) throws IOException {
    out.writeInt(field.offset());
    out.writeInt(field.width());
  }

  /** The number of its mask; the mask itself, the first time; and the words that it looks at. */
  private static void writePattern(Pattern pattern, Map<Mask, Integer> masks, DataOutputStream out)
      throws IOException {
    Mask mask = pattern.mask();
    boolean isNew = masks.putIfAbsent(mask, masks.size()) == null;
    out.writeInt(masks.get(mask));
    if (isNew) {
      out.writeInt(mask.length());
      for (int i = 0; i < mask.length(); i++) {
        out.writeLong(mask.word(i));
      }
    }
    for (int i = 0; i < mask.length(); i++) {
      if (mask.word(i) != 0) {
        out.writeLong(pattern.value(i));
      }
    }
  }

  public static Contents read(InputStream stream) throws IOException {
    CRC32C checksum = new CRC32C();
    DataInputStream in = new DataInputStream(new CheckedInputStream(stream, checksum));
    if (!Arrays.equals(in.readNBytes(MAGIC.length), MAGIC)) {
      throw new IOException("this is not a saved filter: it does not begin with BLMGATE");
    }
    try {
      int version = in.readInt();
      if (version != VERSION) {
        throw new IOException(
            "the saved filter is in format " + version + "; this release reads format " + VERSION);
      }
      Contents contents = readContents(in);
      int expected = (int) checksum.getValue();
      if (in.readInt() != expected) {
        throw new IOException("the saved filter is damaged: its checksum is wrong");
      }
      return contents;
    } catch (EOFException end) {
      throw new IOException("the saved filter is cut short", end);
    } catch (IllegalArgumentException | UTFDataFormatException nonsense) {
      throw new IOException("the saved filter is damaged: " + nonsense.getMessage(), nonsense);
    }
  }

  /** Lists grow as bytes arrive, so a damaged count cannot take more memory than the file fills. */
  private static Contents readContents(DataInputStream in) throws IOException {
    var settings = new FilterSettings(in.readUTF(), in.readLong(), in.readInt(), in.readLong());
    int words = within(in.readInt(), MOST_WORDS, "words in a key");
    List<BitField> fields = new ArrayList<>();
    for (int left = within(in.readInt(), MOST_FIELDS, "fields"); left > 0; left--) {
      fields.add(readField(in, words));
    }
    List<Mask> masks = new ArrayList<>();
    List<KeyLayout.Destination> destinations = new ArrayList<>();
    for (int left = within(in.readInt(), MOST_FIELDS, "destinations"); left > 0; left--) {
      Pattern family = readPattern(in, masks, words);
      destinations.add(new KeyLayout.Destination(family, readField(in, words)));
    }
    List<Pattern> rules = new ArrayList<>();
    for (int left = within(in.readInt(), Integer.MAX_VALUE, "rules"); left > 0; left--) {
      rules.add(readPattern(in, masks, words));
    }
    return new Contents(settings, new KeyLayout(words, fields, destinations), rules);
  }

  private static BitField readField(DataInputStream in, int words) throws IOException {
    BitField field = new BitField(in.readInt(), in.readInt());
    within(field.offset() + field.width(), words * Long.SIZE, "bits to the end of a field");
    return field;
  }

  private static Pattern readPattern(DataInputStream in, List<Mask> masks, int words)
      throws IOException {
    int number = within(in.readInt(), masks.size(), "masks before a rule's own");
    if (number == masks.size()) {
      long[] mask = new long[within(in.readInt(), words, "words in a mask")];
      for (int i = 0; i < mask.length; i++) {
        mask[i] = in.readLong();
      }
      masks.add(Mask.of(mask));
    }
    Mask mask = masks.get(number);
    long[] value = new long[mask.length()];
    for (int i = 0; i < value.length; i++) {
      value[i] = mask.word(i) == 0 ? 0 : in.readLong();
    }
    return Pattern.of(value, mask);
  }

  private static int within(int count, int most, String what) {
    if (count < 0 || count > most) {
      throw new IllegalArgumentException(
          "there can be 0 to " + most + " " + what + ", not " + count);
    }
    return count;
  }
}
