package io.bloomgate.rules.files.format;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.format.Signatures.Signature;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.files.input.Script;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Chooses a text's format from its opening lines together, and then goes back for the reader.
 *
 * <p>A line with a format's signature outweighs any number that only have a format's shape, so the
 * rows of a certificate do not make a configuration a trace. Signatures of two formats make a file
 * ambiguous. With no signature, the commonest shape wins. The reader accounts for every line, so
 * evidence past the opening can stop the run but never be lost.
 */
final class Evidence {
  private static final int MAX_LINES = 20_000;
  private static final int ENOUGH_RECORDS = 25;

  /** Only this much of a line is looked at, which bounds the cost of the patterns. */
  private static final int GLANCE = 400;

  /** Lines that may be a title, or the start of a configuration whose lists come much later. */
  private static final Pattern CONFIGURATION =
      Pattern.compile("(?i)(hostname \\S+|version \\d\\S*|interface \\S*\\d)$");

  /** A line, with the format that its signature or its shape suggests, or null. */
  private record Seen(long number, String text, Signature signature, FileFormat format) {}

  private final Lines lines;
  private final Source source;
  private final FileFormat given;
  private final boolean wantsTraffic;
  private final List<Seen> titles = new ArrayList<>();
  private final List<Seen> records = new ArrayList<>();
  private Seen unread;
  private Header header;
  private boolean configuration;
  private int otherLines;

  Evidence(Lines lines, FileFormat given, boolean wantsTraffic) {
    this.lines = lines;
    this.source = lines.source();
    this.given = given;
    this.wantsTraffic = wantsTraffic;
  }

  Content weigh() {
    if (!lines.next()) {
      return new Content(FileFormat.EMPTY, source, lines, null);
    }
    lines.mark();
    int read = 0;
    do {
      look();
    } while (++read < MAX_LINES
        && (records.size() < ENOUGH_RECORDS || configuration)
        && lines.next());
    FileFormat format = given == null ? choose() : given;
    if (format == FileFormat.EMPTY) {
      return new Content(format, source, lines, null);
    }
    lines.reset();
    boolean tabular =
        format == FileFormat.PREFIXES
            || format == FileFormat.TRACE
            || format == FileFormat.CLASSBENCH;
    Header used = tabular && !records.isEmpty() ? header : null;
    lines.semicolonsSeparate(used != null && used.separator() == ';');
    if (!records.isEmpty() && !readsItsOwnPreamble(format)) {
      skipTitles(used == null ? 0 : 1);
    }
    return new Content(format, source, lines, used);
  }

  private void look() {
    String line = lines.subSequence(0, Math.min(GLANCE, lines.length()));
    String typed = Prompts.typedAt(line);
    Signature signature = Signatures.ofLine(line);
    signature = signature == null && typed != null ? Signatures.ofLine(typed) : signature;
    if (signature == null && Prompts.isPrompt(line)) {
      return;
    }
    FileFormat format =
        signature == null ? Shapes.formatOf(line, header, wantsTraffic) : signature.format();
    Seen seen = new Seen(lines.number(), line, signature, format);
    if (format != null) {
      records.add(seen);
      configuration &= signature == null;
      return;
    }
    otherLines++;
    unread = unread == null && signature != null ? seen : unread;
    configuration |= CONFIGURATION.matcher(line).matches();
    if (records.isEmpty()) {
      titles.add(seen);
      header = Header.of(line, lines.leadingTabs());
      lines.semicolonsSeparate(header != null && header.separator() == ';');
    }
  }

  private FileFormat choose() {
    List<Seen> signed = records.stream().filter(seen -> seen.signature != null).toList();
    if (!signed.isEmpty()) {
      return agreed(signed);
    }
    if (unread != null) {
      throw error(
          unread,
          "this is a format that Bloomgate does not read: " + unread.signature.description());
    }
    if (configuration && otherLines > Math.max(2, records.size())) {
      return FileFormat.ACCESS_LIST;
    }
    List<FileFormat> shapes = records.stream().map(Seen::format).toList();
    if (!shapes.isEmpty()) {
      return shapes.stream()
          .distinct()
          .max(Comparator.comparingInt(shape -> Collections.frequency(shapes, shape)))
          .orElseThrow();
    }
    if (titles.size() > (header == null ? 0 : 1)) {
      Seen first = titles.getFirst();
      throw error(
          first,
          Words.quote(first.text) + " is in no format that Bloomgate reads, and no record follows");
    }
    return FileFormat.EMPTY;
  }

  private FileFormat agreed(List<Seen> signed) {
    // Rules of iptables may come with the sets that they use.
    boolean usesSets = signed.stream().anyMatch(seen -> seen.format == FileFormat.IPTABLES);
    List<Seen> deciding =
        signed.stream().filter(seen -> !usesSets || seen.format != FileFormat.IPSET).toList();
    Seen first = deciding.getFirst();
    for (Seen other : deciding) {
      if (other.format != first.format) {
        throw error(
            other,
            "the file is ambiguous: this line belongs in %s, and line %d in %s; split the file, or give --format"
                .formatted(other.format.description(), first.number, first.format.description()));
      }
    }
    return first.format;
  }

  /** Whether what precedes the first record has a meaning, which the format's reader knows. */
  private boolean readsItsOwnPreamble(FileFormat format) {
    return switch (format) {
      case ACCESS_LIST, SHOW_IP_ROUTE -> true;
      case FLOWS, IPTABLES, IPSET ->
          titles.stream().anyMatch(title -> Script.isCommand(title.text));
      default -> false;
    };
  }

  private void skipTitles(int headers) {
    List<String> texts = records.stream().map(Seen::text).toList();
    List<Seen> skipped = titles.subList(0, titles.size() - headers);
    for (Seen title :
        skipped.subList(Math.max(0, skipped.size() - ENOUGH_RECORDS), skipped.size())) {
      if (Shapes.mayBeRecord(title.text, texts)) {
        throw error(
            title,
            Words.quote(title.text)
                + " may be a damaged record; if it is a title, start it with #");
      }
    }
    long start = records.getFirst().number;
    if (!skipped.isEmpty()) {
      source.warn(
          "line %d, %s, is skipped as a title%s"
              .formatted(
                  skipped.getFirst().number,
                  Words.quote(skipped.getFirst().text),
                  titles.size() > 1 ? ", with all before line " + start : ""));
    }
    lines.skipTo(start);
  }

  private InputException error(Seen seen, String cause) {
    return new InputException(source.at("line " + seen.number, cause));
  }
}
