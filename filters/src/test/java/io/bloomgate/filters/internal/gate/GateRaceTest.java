package io.bloomgate.filters.internal.gate;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.BitField;
import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.KeyLayout;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.testing.Form;
import java.util.List;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Lincheck races a reader against the writer's adds, deletes and rebuilds. Alone, every operation
 * returns true, so any run that stops a held key fails the check.
 */
class GateRaceTest {
  private static final KeyLayout LAYOUT =
      new KeyLayout(1, List.of(new BitField(0, Long.SIZE)), List.of());
  private static final int PROBES = 2_000;
  private static final Pattern HELD = rule(0x1111, -1L);

  /** The first shares the held rule's class, the second brings one, and the third a rebuild. */
  private static final List<Pattern> PASSING =
      List.of(rule(0x2222, -1L), rule(0x3300, -0x100L), rule(0x4440, -0x10L));

  private static Pattern rule(long value, long mask) {
    return Pattern.of(new long[] {value}, Mask.of(mask));
  }

  /** A table that one thread changes while another probes it. */
  public abstract static class Table {
    final Filter filter;
    private volatile int added;

    Table(int bits) {
      filter = Filters.create(new FilterSettings("gate", bits, PASSING.size() + 1, 1), LAYOUT);
      filter.add(HELD);
    }

    @Operation(nonParallelGroup = "writer")
    public boolean addNext() {
      int next = added;
      if (next < PASSING.size()) {
        filter.add(PASSING.get(next));
        added = next + 1;
      }
      return true;
    }

    @Operation(nonParallelGroup = "writer")
    public boolean addAndRemove() {
      Pattern brief = rule(0x5000, -0x1000L);
      filter.add(brief);
      filter.remove(brief);
      return true;
    }

    @Operation(nonParallelGroup = "reader")
    public boolean findsEveryRuleAddedBeforeItBegan() {
      // A change takes far longer than a probe, so it takes many probes to overlap all of one.
      boolean found = true;
      for (int i = 0; i < PROBES; i++) {
        int before = added;
        found &= filter.mightMatch(HELD.toKey(1));
        found &= before == 0 || filter.mightMatch(PASSING.get(before - 1).toKey(1));
      }
      return found;
    }
  }

  /** One Bloom word, so that all rules share it. */
  public static class InBloomWords extends Table {
    public InBloomWords() {
      super(1_000);
    }
  }

  /** Too small for a Bloom word. */
  public static class InRibbon extends Table {
    public InRibbon() {
      super(400);
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {InBloomWords.class, InRibbon.class})
  void noRaceStopsAHeldKey(Class<?> table) {
    new StressOptions()
        .threads(2)
        .actorsBefore(0)
        .actorsPerThread(5)
        .actorsAfter(0)
        .iterations(5)
        .invocationsPerIteration(Form.shortOrLong(15, 200))
        .check(table);
  }

  @Test
  void theRacesCoverBothMediaAndARebuild() {
    for (Table table : List.of(new InBloomWords(), new InRibbon())) {
      PASSING.forEach(rule -> table.addNext());

      assertThat(table.filter.statistics().rotations()).isPositive();
      assertThat(table.filter.mightMatch(new long[] {0x9999})).isFalse();
      assertThat(table.filter.picture().getFirst().name())
          .startsWith(table instanceof InRibbon ? "ribbon" : "Bloom");
    }
  }
}
