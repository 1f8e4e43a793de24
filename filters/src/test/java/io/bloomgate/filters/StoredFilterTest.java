package io.bloomgate.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.bloomgate.filters.SampleRules.Shape;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class StoredFilterTest {
  /** Format 1, which every release must go on reading. */
  private static final byte[] FIRST_FORMAT =
      HexFormat.of()
          .parseHex(
              String.join(
                      "",
                      "424c4d474154450a 00000001", // magic and version
                      "0004 67617465 0000000000000640 00000064 0000000000000007", // settings
                      "00000001 00000001 00000020 00000020 00000000", // layout
                      "00000002", // rules
                      "00000000 00000001 00000000ffffff00 000000000a000100",
                      "00000000 000000000a000200",
                      "24f16945") // checksum
                  .replace(" ", ""));

  private static byte[] saved(StoredFilter filter) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    filter.save(out);
    return out.toByteArray();
  }

  private static StoredFilter load(byte[] bytes) throws IOException {
    return StoredFilter.load(new ByteArrayInputStream(bytes));
  }

  @ParameterizedTest
  @MethodSource("io.bloomgate.filters.FilterContractTest#allFilters")
  void everyKindComesBackAsItWas(String name) throws IOException {
    StoredFilter filter =
        new StoredFilter(FilterSettings.sizedFor(name, 200, 5), SampleRules.LAYOUT);
    SampleRules rules = new SampleRules(1);
    List<Pattern> added = new ArrayList<>();
    List.of(Shape.IPV4_PREFIX, Shape.IPV6_PREFIX, Shape.ANY_BITS)
        .forEach(shape -> added.addAll(rules.next(shape, 50)));
    added.add(added.getLast());
    // A digest depends on the history, and a load adds all rules at once.
    filter.addAll(added);

    StoredFilter loaded = load(saved(filter));

    assertThat(loaded.settings()).isEqualTo(filter.settings());
    assertThat(loaded.layout()).isEqualTo(filter.layout());
    assertThat(loaded.rules()).hasSize(151).isEqualTo(filter.rules());
    assertThat(loaded.digest()).isEqualTo(filter.digest());
  }

  @Test
  void readsAndWritesTheFirstFormat() throws IOException {
    StoredFilter filter = load(FIRST_FORMAT);

    assertThat(filter.settings()).isEqualTo(new FilterSettings("gate", 1_600, 100, 7));
    assertThat(filter.mightMatch(new long[] {0x0a000205})).isTrue();
    assertThat(saved(filter)).isEqualTo(FIRST_FORMAT);
    filter.remove(filter.rules().getLast());
    assertThat(load(saved(filter)).mightMatch(new long[] {0x0a000205})).isFalse();
  }

  @Test
  void refusesEveryTruncationAndEveryFlippedBit() {
    for (int length = 0; length < FIRST_FORMAT.length; length++) {
      byte[] cut = Arrays.copyOf(FIRST_FORMAT, length);
      assertThatIOException().isThrownBy(() -> load(cut)).withMessageContaining("saved filter");
    }
    for (int bit = 0; bit < FIRST_FORMAT.length * Byte.SIZE; bit++) {
      byte[] damaged = FIRST_FORMAT.clone();
      damaged[bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);
      assertThatIOException().isThrownBy(() -> load(damaged)).withMessageContaining("saved filter");
    }
  }

  @Test
  void namesALaterFormat() {
    byte[] later = FIRST_FORMAT.clone();
    later[11] = 2;

    assertThatIOException().isThrownBy(() -> load(later)).withMessageContaining("format 2");
  }
}
