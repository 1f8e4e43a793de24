package io.bloomgate.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.controller.cluster.Founding.Step;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FoundingTest {
  private static final long FOUNDING = Founding.BEFORE_FOUNDING.toNanos();
  private static final long LEAVING = Founding.BEFORE_LEAVING.toNanos();

  @ParameterizedTest
  @ValueSource(ints = {3, 4, 5})
  void everyMajorityHasOneFounderAndNoMinorityHasAny(int size) {
    for (int subset = 1; subset < 1 << size; subset++) {
      int bits = subset;
      List<String> up =
          IntStream.range(0, size)
              .filter(n -> (bits >> n & 1) == 1)
              .mapToObj(n -> "n" + n)
              .toList();
      int founders = 0;
      for (String node : up) {
        Founding founding = new Founding(node, size / 2 + 1);
        assertThat(founding.next(false, up, 0)).isEqualTo(Step.WAIT);
        founders += founding.next(false, up, FOUNDING) == Step.FOUND ? 1 : 0;
      }
      assertThat(founders).as("of %s", up).isEqualTo(2 * up.size() > size ? 1 : 0);
    }
  }

  @Test
  void anEarlierNodeThatAppearsMeanwhileStopsTheFounding() {
    Founding second = new Founding("b", 2);
    second.next(false, List.of("b", "c"), 0);

    assertThat(second.next(false, List.of("a", "b", "c"), FOUNDING)).isEqualTo(Step.WAIT);
    assertThat(second.next(false, List.of("b", "c"), FOUNDING + 1)).isEqualTo(Step.WAIT);
  }

  @Test
  void aNodeInAClusterOfItsOwnLeavesOnlyOnceTheOthersHaveStayedAway() {
    Founding left = new Founding("c", 2);
    List<String> all = List.of("a", "b", "c");
    left.next(true, List.of("c"), 0);

    assertThat(left.next(true, List.of("c"), LEAVING)).isEqualTo(Step.WAIT);
    assertThat(left.next(true, all, 2 * LEAVING)).isEqualTo(Step.WAIT);
    assertThat(left.next(true, all, 3 * LEAVING - 1)).isEqualTo(Step.WAIT);
    assertThat(left.next(true, all, 3 * LEAVING)).isEqualTo(Step.LEAVE);
  }
}
