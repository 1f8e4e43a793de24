package io.bloomgate.rules.files.format;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.columns.Header;
import io.bloomgate.rules.files.format.Signatures.Signature;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Source;
import java.util.Optional;

/**
 * An input whose format has been told.
 *
 * @param format what it is
 * @param source its bytes
 * @param lines just before the first record; null for binary formats and JSON
 * @param header the row above the first record if it names columns, else null
 */
public record Content(FileFormat format, Source source, Lines lines, Header header) {
  /** Tells the format of rules or routes, unless {@code formatName} says it. */
  public static Content of(Source source, Optional<String> formatName) {
    return of(source, formatName.map(FileFormat::named).orElse(null), false);
  }

  /** Tells the format of traffic. */
  public static Content ofTraffic(Source source) {
    return of(source, null, true);
  }

  private static Content of(Source source, FileFormat given, boolean wantsTraffic) {
    Signature binary = Signatures.ofBytes(source.head());
    if (binary != null || given == FileFormat.MRT) {
      if (given != null && (binary == null || binary.format() != given)) {
        throw source.error("is not " + given.description());
      }
      return new Content(binary.format(), source, null, null);
    }
    String head = source.textHead();
    if (head == null) {
      throw source.error("is neither text nor a pcap, pcapng or MRT file");
    }
    boolean json = JsonText.startIn(head) >= 0;
    if (given == FileFormat.POLICY_JSON || given == FileFormat.CLOUD_JSON) {
      if (!json) {
        throw source.error("is not JSON");
      }
      return new Content(given, source, null, null);
    }
    if (json && given == null) {
      Signature key = Signatures.ofJson(head);
      if (key != null && key.format() == null) {
        throw source.error("is in a format that Bloomgate does not read: " + key.description());
      }
      return new Content(key == null ? FileFormat.POLICY_JSON : key.format(), source, null, null);
    }
    Lines lines = new Lines(source);
    if (wantsTraffic) {
      lines.tolerateCut();
    }
    return new Evidence(lines, given, wantsTraffic).weigh();
  }

  /** The error for an input of another kind than the one wanted, such as "rules". */
  public InputException isNot(String wanted) {
    return source.error("is " + format.description() + ", not " + wanted);
  }

  /** The error for {@code --table} on a format that has none. */
  public InputException hasNoTables() {
    return source.error("is " + format.description() + ", which has no tables to choose from");
  }
}
