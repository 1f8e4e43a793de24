package io.bloomgate.controller.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonIOException;
import com.google.gson.JsonParseException;
import java.io.BufferedWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Base64;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** Values as compressed JSON, in a file or in a text. */
final class PackedJson {
  private static final Gson GSON = new Gson();

  private PackedJson() {}

  /** Replaces the file whole or not at all. */
  static void write(Path file, Object value) throws IOException {
    Path draft = Files.createDirectories(file.getParent()).resolve("draft-" + file.getFileName());
    try {
      Files.write(draft, pack(value));
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  static <T> T read(Path file, Class<T> type) throws IOException {
    try {
      return unpack(Files.readAllBytes(file), type);
    } catch (JsonParseException e) {
      throw new IOException(file + " is damaged: " + e.getMessage(), e);
    }
  }

  static String toText(Object value) {
    return Base64.getEncoder().encodeToString(pack(value));
  }

  static <T> T fromText(String text, Class<T> type) {
    return unpack(Base64.getDecoder().decode(text), type);
  }

  private static byte[] pack(Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Writer out =
        new BufferedWriter(new OutputStreamWriter(new GZIPOutputStream(bytes), UTF_8))) {
      GSON.toJson(value, out);
    } catch (IOException impossible) {
      throw new JsonIOException(impossible);
    }
    return bytes.toByteArray();
  }

  private static <T> T unpack(byte[] bytes, Class<T> type) {
    try (Reader in =
        new InputStreamReader(new GZIPInputStream(new ByteArrayInputStream(bytes)), UTF_8)) {
      return GSON.fromJson(in, type);
    } catch (IOException damaged) {
      throw new JsonIOException(damaged);
    }
  }
}
