package io.bloomgate.hardware.tcam;

import io.bloomgate.filters.FilterImage;
import io.bloomgate.filters.FilterImage.Memory;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Operations;
import io.bloomgate.filters.Pattern;
import io.bloomgate.filters.internal.steer.BankSet;
import io.bloomgate.filters.internal.steer.BankTree;
import io.bloomgate.filters.internal.steer.ImageFormat;
import io.bloomgate.filters.internal.steer.SteerFilter;
import io.bloomgate.filters.internal.steer.WriteListener;
import io.bloomgate.hardware.Parameters;
import io.bloomgate.hardware.Words;
import io.bloomgate.rules.Keys;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.stream.IntStream;

/** The filter {@code steer}, for {@code steer.v}. It notes how far its memories ever reach. */
final class SteerFrontEnd implements FrontEnd {
  private static final java.util.regex.Pattern TREE_MEMORY =
      java.util.regex.Pattern.compile("tree(\\d+)\\.(?:level(\\d+)|checks)");
  private static final Map<String, Integer> REGISTERS = Map.of("all", 4, "always", 5, "roots", 6);
  private static final int TARGETS_PER_TREE = 32;
  private static final int CHECKS_LEVEL = TARGETS_PER_TREE - 1;
  private static final int CHECK_CLOCKS = 3;
  private static final int SPARE_LEVELS_OF_A_CACHE = 1;

  private record Placed(Pattern pattern, int priority) {}

  private final SteerFilter filter;
  private final ImageFormat format;
  private final BankSet named = new BankSet();
  private final Map<Placed, Row> rows = new HashMap<>();
  private BankTree given = BankTree.NONE;
  private int trees = 1;
  private int levels = 1;
  private int nodes;
  private int checks;
  private int testedBits;

  SteerFrontEnd(FilterSettings settings, int bankRows) {
    filter = new SteerFilter(settings, Keys.LAYOUT, bankRows);
    format = filter.format();
  }

  @Override
  public int banks() {
    return filter.banks();
  }

  @Override
  public int bankRows() {
    return filter.bankRows();
  }

  @Override
  public void fill(List<Row> first, Writes placed) {
    first.forEach(row -> rows.put(new Placed(row.pattern(), row.priority()), row));
    filter.addAll(
        first.stream().map(Row::pattern).toList(),
        first.stream().mapToInt(Row::priority).toArray());
    filter.listRows(passingTo(placed));
  }

  @Override
  public FilterImage start(Writes writes) {
    FilterImage image = filter.image();
    for (Memory memory : image.memories()) {
      for (int address = 0; address < memory.depth(); address++) {
        makeRoom(memory.name(), address, Words.at(memory, address));
      }
    }
    filter.listen(passingTo(writes));
    return image;
  }

  private WriteListener passingTo(Writes writes) {
    return new WriteListener() {
      @Override
      public void wordWritten(String memory, int address, long[] word) {
        makeRoom(memory, address, Words.of(word));
        writes.word(memory, address, Words.of(word));
      }

      @Override
      public void rowWritten(int row, Pattern pattern, int priority) {
        writes.row(row, rows.get(new Placed(pattern, priority)));
      }

      @Override
      public void rowErased(int row) {
        writes.row(row, null);
      }
    };
  }

  private void makeRoom(String memory, int address, BigInteger word) {
    if (memory.equals("roots") && word.signum() != 0) {
      trees = Math.max(trees, address + 1);
    } else if (!REGISTERS.containsKey(memory)) {
      int target = target(memory);
      trees = Math.max(trees, target / TARGETS_PER_TREE);
      if (target % TARGETS_PER_TREE == CHECKS_LEVEL) {
        checks = Math.max(checks, address + 1);
      } else {
        levels = Math.max(levels, target % TARGETS_PER_TREE + 1);
        nodes = Math.max(nodes, address + 1);
        testedBits =
            Math.max(testedBits, 1 + (word.intValue() & ((1 << format.positionBits()) - 1)));
      }
    }
  }

  @Override
  public void add(Row row) {
    rows.put(new Placed(row.pattern(), row.priority()), row);
    filter.add(row.pattern(), row.priority());
  }

  @Override
  public void remove(Row row) {
    filter.remove(row.pattern(), row.priority());
    rows.remove(new Placed(row.pattern(), row.priority()));
  }

  @Override
  public void useTree(BankTree tree) {
    if (!tree.equals(given)) {
      given = tree;
      filter.useTree(tree);
      // Room for any tree that the controller may train in its place.
      int deepest = Words.addressBits(tree.leaves()) + SPARE_LEVELS_OF_A_CACHE;
      levels = Math.max(levels, deepest);
      nodes = Math.max(nodes, tree.leaves() / 2);
    }
  }

  @Override
  public int[] wake(long[] key, Operations counted) {
    filter.name(key, named, counted);
    return IntStream.iterate(named.next(0), bank -> bank >= 0, bank -> named.next(bank + 1))
        .toArray();
  }

  @Override
  public int target(String memory) {
    Matcher parts = TREE_MEMORY.matcher(memory);
    if (!parts.matches()) {
      return REGISTERS.get(memory);
    }
    int level = parts.group(2) == null ? CHECKS_LEVEL : Integer.parseInt(parts.group(2));
    return TARGETS_PER_TREE * (Integer.parseInt(parts.group(1)) + 1) + level;
  }

  @Override
  public int keyBits(int ofRows) {
    return Math.max(ofRows, testedBits);
  }

  @Override
  public void size(Parameters parameters, int keyBits) {
    long[] matrix = format.checkMatrix();
    // The port must carry any address of the format, so that the circuit can tell what it lacks.
    int words = Math.max(format.mostWords(), ImageFormat.MOST_TREES);
    parameters
        .set("ADDRESS_BITS", Words.addressBits(Math.max(words, banks() * bankRows())))
        .set("TREES", trees)
        .set("LEVELS", levels)
        .set("NODE_ADDRESS_BITS", Words.addressBits(nodes))
        .set("CHECK_ADDRESS_BITS", checks == 0 ? 0 : Words.addressBits(checks))
        .set("POSITION_BITS", format.positionBits())
        .set("LINK_BITS", format.linkBits())
        .set("CHECK_BITS", format.checkBits())
        .set("CHECK_HASH_BITS", matrix.length / 2)
        .setRows("CHECK_MATRIX", Long.SIZE, Arrays.stream(matrix).mapToObj(Words::of).toList());
  }

  @Override
  public int latency() {
    return 2 * levels + (checks == 0 ? 0 : CHECK_CLOCKS);
  }
}
