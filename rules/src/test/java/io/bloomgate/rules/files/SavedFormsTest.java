package io.bloomgate.rules.files;

import static io.bloomgate.rules.files.Reading.utf8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.text.Addresses;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

/** However a file was saved, it reads like the clean one, or is refused with a cause. */
class SavedFormsTest {
  enum Compression {
    GZIP,
    BZIP2,
    XZ,
    ZIP
  }

  private final Reading reading = new Reading();

  @ParameterizedTest
  @EnumSource
  void editorsChangeNothing(Sample sample) {
    String text = sample.text;
    List<String> forms =
        List.of(
            text,
            text.strip(),
            text.replace("\n", "\r\n"),
            text.replace("\n", "\r"),
            text.replace("\n", "  \n \n"),
            text.replace(' ', sample == Sample.POLICY ? ' ' : '\u00a0'),
            text.toUpperCase(Locale.ROOT),
            text.indent(4),
            "\ufeff" + text,
            "# café\n" + text.replace("\n", "\n# a comment\n"),
            "```text\n" + text + "```\n",
            sample == Sample.POLICY ? text : "Edge router, exported 2026-01-05\n\n" + text);
    for (String form : forms) {
      assertThat(sample.read(utf8(form))).as(form).isEqualTo(sample.expected);
    }
    for (String encoding : List.of("UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
      for (String start : List.of("", "\ufeff", "\ufeff\r\n\r\n")) {
        byte[] bytes = (start + text).getBytes(Charset.forName(encoding));
        assertThat(sample.read(bytes)).as(encoding).isEqualTo(sample.expected);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void compressionChangesNothing(Sample sample) throws IOException {
    byte[] plain = utf8(sample.text);
    for (Compression compression : Compression.values()) {
      assertThat(sample.read(compress(compression, plain))).isEqualTo(sample.expected);
    }
    assertThat(sample.read(compress(Compression.ZIP, compress(Compression.GZIP, plain))))
        .isEqualTo(sample.expected);
  }

  private static byte[] compress(Compression compression, byte[] plain) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (compression) {
          case GZIP -> new GZIPOutputStream(bytes);
          case BZIP2 -> new BZip2CompressorOutputStream(bytes, 1);
          case XZ -> new XZOutputStream(bytes, new LZMA2Options(0));
          case ZIP -> new ZipOutputStream(bytes);
        }) {
      if (out instanceof ZipOutputStream zip) {
        zip.putNextEntry(new ZipEntry("__MACOSX/._rules"));
        zip.putNextEntry(new ZipEntry("rules"));
      }
      out.write(plain);
    }
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @EnumSource
  void damageIsRefusedOrReadButNeverCrashes(Sample sample) {
    SplittableRandom random = new SplittableRandom(3);
    String alphabet = "0159af.:/,;|\"#@=- \t\n(){}x\0";
    int refused = 0;
    for (int i = 0; i < 500; i++) {
      StringBuilder text = new StringBuilder(sample.text);
      for (int edits = 1 + random.nextInt(3); edits > 0 && !text.isEmpty(); edits--) {
        int at = random.nextInt(text.length());
        int cut = random.nextInt(3) == 0 ? random.nextInt(20) : random.nextInt(2);
        int letter = random.nextInt(alphabet.length());
        text.replace(at, at + cut, alphabet.substring(letter, letter + random.nextInt(2)));
      }
      try {
        sample.read(utf8(text.toString()));
      } catch (InputException refusal) {
        assertThat(refusal).hasMessageStartingWith("in");
        refused++;
      } catch (RuntimeException crash) {
        throw new AssertionError(text.toString(), crash);
      }
    }
    assertThat(refused).isPositive();
  }

  @ParameterizedTest
  @EnumSource
  void cutCompressionStopsRulesAndWarnsOfTraffic(Compression compression) throws IOException {
    StringBuilder text = new StringBuilder();
    new SplittableRandom(4)
        .ints(30_000, 0, 1 << 24)
        .forEach(n -> text.append(Addresses.format(false, 0, 10 << 24 | n) + "\n"));
    byte[] whole = compress(compression, utf8(text.toString()));
    byte[] cut = Arrays.copyOf(whole, whole.length * 3 / 4);
    assertThatThrownBy(() -> reading.rules(cut)).hasMessageContaining("cut off");
    List<String> packets = reading.packets(cut);
    assertThat(packets).hasSizeBetween(5_000, 29_999);
    assertThat(packets).isEqualTo(reading.packets(whole).subList(0, packets.size()));
    assertThat(reading.warnings).singleElement().asString().contains("cut off");

    whole[whole.length / 2] ^= 0x55;
    assertThatThrownBy(() -> reading.packets(whole)).isInstanceOf(InputException.class);
  }

  @Test
  void refusesWhatPassesTheLimits() throws IOException {
    assertThatThrownBy(() -> reading.routes("10.0.0.0/8\n#" + "x".repeat(Lines.MAX_LENGTH)))
        .hasMessage("in, line 2: the line is longer than 1 MB");
    byte[] member = compress(Compression.GZIP, utf8(("#" + "x".repeat(1022) + "\n").repeat(1024)));
    ByteArrayOutputStream bomb = new ByteArrayOutputStream();
    for (int megabytes = 0; megabytes < 1_000; megabytes++) {
      bomb.write(member);
    }
    assertThatThrownBy(() -> reading.rules(bomb.toByteArray()))
        .hasMessageContaining("decompresses to over 256 MB");
  }

  @Test
  void refusesAnArchiveOfSeveralFiles() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (String name : List.of("a", "b")) {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(utf8("10.0.0.0/8\n"));
      }
    }
    assertThatThrownBy(() -> reading.rules(bytes.toByteArray()))
        .hasMessageContaining("several files ('a', 'b')");
  }

  @Test
  void saysWhatAWrongFileIs(@TempDir Path folder) {
    assertThatThrownBy(() -> reading.rules(Sample.TRACE.text))
        .hasMessage("in: is a ClassBench trace, not rules");
    assertThatThrownBy(() -> reading.packets(Sample.CLASSBENCH.text))
        .hasMessage("in: is a ClassBench rule set, not traffic");
    assertThatThrownBy(() -> reading.rules("# nothing\n")).hasMessage("in: holds no rules");
    assertThatThrownBy(() -> reading.rules("Dear all,\nthanks\n"))
        .hasMessageContaining("line 1: 'Dear all,' is in no format");
    byte[] noise = new byte[999];
    new SplittableRandom(5).nextBytes(noise);
    assertThatThrownBy(() -> reading.rules(noise)).hasMessageContaining("is neither text nor");
    assertThatThrownBy(() -> RuleFiles.read(folder, reading.options))
        .hasMessageEndingWith("is a folder, not a file");
    assertThatThrownBy(() -> RuleFiles.read(folder.resolve("x"), reading.options))
        .hasMessageEndingWith("x: no such file");
  }
}
