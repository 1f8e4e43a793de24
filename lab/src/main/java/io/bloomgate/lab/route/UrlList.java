package io.bloomgate.lab.route;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import io.bloomgate.rules.files.input.TextLines;
import io.bloomgate.rules.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a list of URLs: one to a line, with its server after a tab if it has one. URLs can hold
 * commas and semicolons, so those part columns only under a header such as {@code url,server}.
 */
public final class UrlList {
  /** A scheme, a path, or a host name with a dot or a port. */
  private static final Pattern URL =
      Pattern.compile("(?U)[A-Za-z][A-Za-z0-9+.-]*+://|/|[\\w-]++[.:][\\w.:-]++([/?#]|$)");

  private static final Pattern HEADER =
      Pattern.compile("(?i)(^|[\t,;]) *+\"?urls?\"? *+([\t,;]|$)");
  private static final Pattern SERVER_HEADING = Pattern.compile("(?i)servers?([ _-]?(name|id))?");
  private static final Pattern CLOSING_COMMENT = Pattern.compile("[ \t](#|//)( |$)");
  private static final int MOST_TITLE_LINES = 3;

  private final TextLines lines;
  private String header;
  private char separator = '\t';
  private int columns = 2;
  private int urlColumn;
  private int serverColumn = 1;
  private long urls;
  private long withSpaces;
  private long withSeparators;

  private UrlList(TextLines lines) {
    this.lines = lines;
  }

  /** Gives each URL and its server, or null, to a consumer. */
  public static void read(Path file, Consumer<String> warnings, BiConsumer<String, String> urls) {
    try (TextLines lines = TextLines.open(file, warnings)) {
      new UrlList(lines).readInto(urls);
    }
  }

  private void readInto(BiConsumer<String, String> consumer) {
    for (String line = skipHeading(); line != null; line = lines.next()) {
      if (line.equals(header)) {
        continue;
      }
      List<String> cells = split(line);
      if (cells.size() > columns) {
        throw lines.error(
            "there are %d columns, not %d; name them in a header such as 'url,server'"
                .formatted(cells.size(), columns));
      }
      String url = urlColumn < cells.size() ? cells.get(urlColumn) : "";
      if (!URL.matcher(url).lookingAt()) {
        throw lines.error(Words.quote(url) + " is not a URL");
      }
      boolean named = serverColumn >= 0 && serverColumn < cells.size();
      String server = named && !cells.get(serverColumn).isEmpty() ? cells.get(serverColumn) : null;
      urls++;
      withSpaces += server == null && url.contains(" ") ? 1 : 0;
      withSeparators += server == null && (url.contains(",") || url.contains(";")) ? 1 : 0;
      consumer.accept(url, server);
    }
    if (urls == 0) {
      lines.warn("holds no URLs");
    }
    if (withSpaces > 0) {
      lines.warn("URLs read with a space in them: " + withSpaces + "; a server follows a tab");
    }
    if (withSeparators > urls / 2) {
      lines.warn(
          "commas and semicolons are read as part of the URLs; if they part columns, add a header"
              + " such as 'url,server'");
    }
  }

  /** Reads past a title and a header, and returns the first line of the list, or null. */
  private String skipHeading() {
    String line = lines.next();
    for (int titles = 0; line != null; titles++, line = lines.next()) {
      List<String> cells = split(line);
      int first = 0;
      while (first < cells.size() && !URL.matcher(cells.get(first)).lookingAt()) {
        first++;
      }
      if (first < cells.size()) {
        urlColumn = Math.min(first, 1);
        serverColumn = 1 - urlColumn;
        return line;
      }
      Matcher heading = HEADER.matcher(line);
      if (heading.find()) {
        header = line;
        separator = (heading.group(1) + heading.group(2) + '\t').charAt(0);
        urlColumn = Math.max(0, split(line.substring(0, heading.end(1))).size() - 1);
        findServerColumn(split(line));
        return lines.next();
      }
      if (titles == MOST_TITLE_LINES) {
        throw lines.error(Words.quote(line) + " is not a URL");
      }
      lines.warn(Words.quote(line) + " is not a URL, and is taken for a title");
    }
    return null;
  }

  /** Takes the column that is named so, or else the one beside the URL's. */
  private void findServerColumn(List<String> headings) {
    columns = Math.max(headings.size(), separator == '\t' ? 2 : 1);
    for (serverColumn = 0; serverColumn < headings.size(); serverColumn++) {
      if (SERVER_HEADING.matcher(headings.get(serverColumn)).matches()) {
        return;
      }
    }
    serverColumn = urlColumn + 1 < columns ? urlColumn + 1 : urlColumn - 1;
    if (headings.size() > 1) {
      lines.warn(
          "no column is named server, so " + Words.quote(headings.get(serverColumn)) + " is taken");
    }
  }

  /** The cells of a line, trimmed. One that starts with a quote may hold the separator. */
  private List<String> split(String whole) {
    Matcher comment = CLOSING_COMMENT.matcher(whole);
    boolean commented = comment.find() && whole.indexOf('"', comment.start()) < 0;
    String line = commented ? whole.substring(0, comment.start()).stripTrailing() : whole;
    try {
      return CsvReader.builder()
          .fieldSeparator(separator)
          .trimWhitespacesAroundQuotes(true)
          .ofCsvRecord(line)
          .stream()
          .flatMap(row -> row.getFields().stream().map(String::strip))
          .toList();
    } catch (CsvParseException misquoted) {
      throw lines.error("text follows the closing quote of a cell in " + Words.quote(line));
    }
  }
}
