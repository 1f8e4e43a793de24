package io.bloomgate.hardware;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The folder that a circuit is written to. It replaces an earlier circuit, and nothing else. */
public final class Folder {
  static final String STREAM = "sim/stream.txt";
  public static final String NEXT_HOPS = "sim/next-hops.txt";
  public static final String SUMMARY = "summary.json";

  private static final List<String> SUBFOLDERS = List.of("rtl", "sim", "images", "synthesis");

  private final Path root;

  /**
   * Checks a place, and writes nothing yet.
   *
   * @throws InputException if a circuit there would overwrite something that is not a circuit
   */
  public Folder(Path root) {
    this.root = root;
    Path existing = root.toAbsolutePath();
    while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
      existing = existing.getParent();
    }
    if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
      throw new InputException(
          "cannot write to " + root + ": " + existing + " is no folder, or is not writable");
    }
    if (!Files.exists(resolve(STREAM))) {
      SUBFOLDERS.forEach(this::checkAbsent);
      checkAbsent("simulate");
      checkAbsent(SUMMARY);
    }
  }

  private void checkAbsent(String name) {
    if (Files.exists(resolve(name), LinkOption.NOFOLLOW_LINKS)) {
      throw new InputException(
          root + " already has a '" + name + "' that is not a circuit's; choose another folder");
    }
  }

  public Path resolve(String name) {
    return root.resolve(name);
  }

  Path root() {
    return root;
  }

  /** Clears out any earlier circuit, and starts the test of the next. */
  public Stimulus begin() throws IOException {
    for (String subfolder : SUBFOLDERS) {
      Files.createDirectories(resolve(subfolder));
    }
    for (Design design : Design.values()) {
      deleteAll(design.files().keySet());
    }
    deleteAll(Synthesis.OUTPUTS);
    deleteAll(List.of(NEXT_HOPS, SUMMARY));
    try (DirectoryStream<Path> images = Files.newDirectoryStream(resolve("images"), "*.hex")) {
      for (Path image : images) {
        Files.delete(image);
      }
    }
    return new Stimulus(this);
  }

  private void deleteAll(Iterable<String> names) throws IOException {
    for (String name : names) {
      Files.deleteIfExists(resolve(name));
    }
  }

  /** Writes a word a line, and returns the file's name within the folder. */
  public String writeImage(String memory, int width, List<BigInteger> words) throws IOException {
    String name = "images/" + memory + ".hex";
    Files.write(resolve(name), words.stream().map(word -> Words.hex(word, width)).toList());
    return name;
  }

  /** Writes the Verilog and the scripts. */
  public void writeDesign(Design design, Parameters parameters) throws IOException {
    for (Map.Entry<String, String> file : design.files().entrySet()) {
      try (InputStream resource = Folder.class.getResourceAsStream(file.getValue())) {
        String text = new String(resource.readAllBytes(), UTF_8).replace("@TOP@", design.top());
        boolean isConfigured = design.configuredFiles().contains(file.getKey());
        Files.writeString(resolve(file.getKey()), isConfigured ? parameters.applyTo(text) : text);
      }
    }
    if (!resolve("simulate").toFile().setExecutable(true, false)) {
      throw new IOException("cannot make " + resolve("simulate") + " executable");
    }
  }
}
