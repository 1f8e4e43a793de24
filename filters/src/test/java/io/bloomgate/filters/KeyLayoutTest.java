package io.bloomgate.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;

class KeyLayoutTest {
  @Test
  void aFieldMustEndWithinTheKey() {
    BitField wide = new BitField(64, 128);
    List<KeyLayout.Destination> destination = List.of(new KeyLayout.Destination(Pattern.ANY, wide));
    assertThat(new KeyLayout(3, List.of(wide), destination).fields()).containsExactly(wide);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new KeyLayout(2, List.of(wide), List.of()))
        .withMessage("a field of 128 bits at offset 64 lies past the key's 2 words");
    assertThatIllegalArgumentException().isThrownBy(() -> new KeyLayout(2, List.of(), destination));
  }
}
