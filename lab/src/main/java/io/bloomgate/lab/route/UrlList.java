package io.bloomgate.lab.route;

import io.bloomgate.rules.files.TextLines;
import io.bloomgate.rules.text.Words;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads a list of URLs: one to a line, with its server after a tab if it has one. */
public final class UrlList {
  /** A scheme, a path, or a host name with a dot or a port. */
  private static final Pattern URL =
      Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*://|/|[^\\s/,;\"|]+[.:][^\\s/,;\"|]+(/|$)");

  private static final Pattern HEADER = Pattern.compile("(?i)urls?");

  private UrlList() {}

  /** Gives each URL and its server, or null, to a consumer. */
  public static void read(Path file, Consumer<String> warnings, BiConsumer<String, String> urls) {
    long withSpaces = 0;
    try (TextLines lines = TextLines.open(file, warnings)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        String[] cells = line.split(" *\t\\s*", -1);
        if (HEADER.matcher(cells[0]).matches()) {
          continue;
        }
        if (cells.length > 2) {
          throw lines.error("a line is a URL, and at most one server after a tab");
        }
        if (!URL.matcher(cells[0]).lookingAt()) {
          throw lines.error(Words.quote(cells[0]) + " is not a URL");
        }
        withSpaces += cells[0].indexOf(' ') >= 0 ? 1 : 0;
        urls.accept(cells[0], cells.length == 2 ? cells[1] : null);
      }
    }
    if (withSpaces > 0) {
      warnings.accept(
          file + ": URLs read with a space in them: " + withSpaces + "; a server follows a tab");
    }
  }
}
