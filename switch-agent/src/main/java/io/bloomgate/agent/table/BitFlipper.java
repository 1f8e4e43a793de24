package io.bloomgate.agent.table;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.Mask;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.Probe;
import io.bloomgate.rules.Keys;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * Does to a filter what a fault in its memory would, for drills of the {@link FilterAudit}. It
 * finds the memory by reflection, so that no filter needs a way to be broken.
 */
public final class BitFlipper {
  private static final int MAX_WITNESSES = 16;

  private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
  private final List<long[]> memory = new ArrayList<>();

  private BitFlipper() {}

  /** Flips one bit so that some entry's packet is stopped, and tells whether any bit would do. */
  public static boolean breakFilter(FlowTable table) {
    List<long[]> witnesses =
        table.flows().entries().stream()
            .filter(entry -> !entry.isMiss())
            .limit(MAX_WITNESSES)
            .map(entry -> entry.pattern().toKey(Keys.WORDS))
            .toList();
    BitFlipper flipper = new BitFlipper();
    for (Object stages : fieldsOf(table.flows())) {
      if (stages instanceof Record) {
        fieldsOf(stages).stream().filter(Filter.class::isInstance).forEach(flipper::collect);
      }
    }
    for (long[] words : flipper.memory) {
      for (int i = 0; i < words.length; i++) {
        for (long left = words[i]; left != 0; left &= left - 1) {
          words[i] ^= Long.lowestOneBit(left);
          if (witnesses.stream().anyMatch(key -> !Probe.passed(table.flows().probe(key)))) {
            return true;
          }
          words[i] ^= Long.lowestOneBit(left);
        }
      }
    }
    return false;
  }

  /** Masks and patterns are the TCAM's too, and are left alone. */
  private void collect(Object part) {
    if (part == null || part instanceof Mask || part instanceof Pattern || !seen.add(part)) {
      return;
    }
    if (part instanceof long[] words) {
      memory.add(words);
    } else if (part instanceof Object[] parts) {
      for (Object each : parts) {
        collect(each);
      }
    } else if (part.getClass().getName().startsWith(Filter.class.getPackageName() + ".internal")) {
      fieldsOf(part).forEach(this::collect);
    }
  }

  private static List<Object> fieldsOf(Object owner) {
    List<Object> values = new ArrayList<>();
    for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers()) && field.trySetAccessible()) {
          try {
            values.add(field.get(owner));
          } catch (IllegalAccessException e) {
            throw new LinkageError(e.getMessage(), e);
          }
        }
      }
    }
    return values;
  }
}
