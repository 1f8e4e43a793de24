package io.bloomgate.controller.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonIOException;
import com.google.gson.JsonParseException;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** Values in compressed files of JSON. A file is replaced whole or not at all. */
final class JsonFiles {
  private static final Gson GSON = new Gson();

  private JsonFiles() {}

  static void write(Path file, Object value) throws IOException {
    Path draft = Files.createDirectories(file.getParent()).resolve("draft-" + file.getFileName());
    try {
      try (Writer out =
          new BufferedWriter(
              new OutputStreamWriter(new GZIPOutputStream(Files.newOutputStream(draft)), UTF_8))) {
        GSON.toJson(value, out);
      } catch (JsonIOException e) {
        throw new IOException(e.getMessage(), e);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  static <T> T read(Path file, Class<T> type) throws IOException {
    try (InputStream bytes = Files.newInputStream(file);
        Reader in = new InputStreamReader(new GZIPInputStream(bytes), UTF_8)) {
      return GSON.fromJson(in, type);
    } catch (JsonParseException e) {
      throw new IOException(file + " is damaged: " + e.getMessage(), e);
    }
  }
}
