package io.bloomgate.lab.route;

import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.lab.report.Table;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.files.routes.RouteReader;
import io.bloomgate.rules.files.traffic.TrafficReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The work of {@code bloomgate route}: a routing table of both families in one engine or more. */
public final class Router {
  /** Stands for every engine that is always right. */
  public static final String ALL = "all";

  /** Enough addresses that each engine is timed with its own data in the caches. */
  private static final int BATCH = 1 << 16;

  private static final class Family {
    final boolean ipv6;
    final NextHops nextHops;
    final AddressList batch = new AddressList(BATCH);
    final List<EngineRun> engines = new ArrayList<>();

    Family(boolean ipv6) {
      this.ipv6 = ipv6;
      nextHops = new NextHops(ipv6);
    }
  }

  private final List<Family> families = List.of(new Family(false), new Family(true));
  private final Consumer<String> messages;

  /**
   * Loads a routing table. The first engine's answers are printed; the rest are compared with it.
   *
   * @param messages takes warnings
   */
  public Router(
      Path routes,
      Optional<String> format,
      Optional<String> table,
      List<String> engines,
      long seed,
      Consumer<String> messages) {
    this.messages = messages;
    List<RouteTableType> types = typesNamed(engines);
    types.stream()
        .filter(type -> !type.isSafe())
        .forEach(type -> messages.accept(type.name() + " is for measuring: " + type.hazard()));
    List<RouteList> lists = read(RouteReader.open(routes, format, table, messages), false);
    int repeats = 0;
    for (int i = 0; i < families.size(); i++) {
      Family family = families.get(i);
      RouteList list = lists.get(i);
      for (RouteTableType type : types) {
        refusing(routes, () -> family.engines.add(new EngineRun(type, list, seed, BATCH)));
      }
      repeats += list.size() - family.engines.getFirst().prefixes();
    }
    if (repeats > 0) {
      say("%s: routes that repeat a prefix: %,d; the first of each holds", routes, repeats);
    }
  }

  private static List<RouteTableType> typesNamed(List<String> names) {
    List<RouteTableType> types = new ArrayList<>();
    for (String name : names) {
      try {
        types.addAll(
            name.equals(ALL)
                ? RouteTables.types().stream().filter(RouteTableType::isSafe).toList()
                : List.of(RouteTables.type(name)));
      } catch (IllegalArgumentException unknown) {
        throw new InputException(unknown.getMessage() + ", or " + ALL, unknown);
      }
    }
    if (types.isEmpty()) {
      throw new InputException("name an engine, or " + ALL);
    }
    return types.stream().distinct().toList();
  }

  /** Runs a step in which an engine may refuse what a file holds. */
  private static void refusing(Path file, Runnable step) {
    try {
      step.run();
    } catch (IllegalArgumentException refusal) {
      throw new InputException(file + ": " + refusal.getMessage(), refusal);
    }
  }

  /** A list for each family. Closes the reader. */
  private List<RouteList> read(RouteReader reader, boolean mayWithdraw) {
    List<RouteList> lists = families.stream().map(family -> new RouteList(family.ipv6)).toList();
    try (reader) {
      while (reader.next()) {
        if (reader.isWithdrawal() && !mayWithdraw) {
          throw reader.error("a routing table holds no withdrawals; give updates with --updates");
        }
        int family = reader.isIpv6() ? 1 : 0;
        int value = families.get(family).nextHops.numberOf(reader);
        lists.get(family).add(reader.high(), reader.low(), reader.length(), value);
      }
    }
    return lists;
  }

  /** Carries out a file of updates, and returns a line that counts them. */
  public String update(Path file) {
    List<RouteList> lists = read(RouteReader.open(file, messages), true);
    int[] absent = new int[families.size()];
    for (int i = 0; i < families.size(); i++) {
      int family = i;
      for (EngineRun engine : families.get(family).engines) {
        refusing(file, () -> absent[family] = engine.apply(lists.get(family)));
      }
    }
    return String.format(
        Locale.ROOT,
        "%s: updates: %,d; withdrawals of a prefix that was absent: %,d",
        file,
        lists.get(0).size() + lists.get(1).size(),
        absent[0] + absent[1]);
  }

  /**
   * Answers each address of a file. A bad line stops it after the lines before.
   *
   * @param out gives the place for each line in turn
   */
  public void answer(Path addresses, Supplier<StringBuilder> out) {
    boolean[] isIpv6 = new boolean[BATCH];
    long[] key = Keys.empty();
    int waiting = 0;
    long others = 0;
    try (TrafficReader reader = TrafficReader.open(addresses, messages)) {
      while (reader.next(key)) {
        long type = Field.ETH_TYPE.get(key);
        if (type == EtherType.IPV4) {
          families.get(0).batch.add(Field.IPV4_DST.get(key) << 32, 0);
        } else if (type == EtherType.IPV6) {
          families.get(1).batch.add(Field.IPV6_DST.getHigh(key), Field.IPV6_DST.get(key));
        } else {
          others++;
          continue;
        }
        isIpv6[waiting++] = type == EtherType.IPV6;
        if (waiting == BATCH) {
          answerBatch(isIpv6, waiting, out);
          waiting = 0;
        }
      }
    } catch (InputException badLine) {
      answerBatch(isIpv6, waiting, out);
      throw badLine;
    }
    answerBatch(isIpv6, waiting, out);
    if (others > 0) {
      say("%s: packets that are not IP, and so have no line: %,d", addresses, others);
    }
  }

  private void answerBatch(boolean[] isIpv6, int count, Supplier<StringBuilder> out) {
    for (Family family : families) {
      family.engines.forEach(engine -> engine.search(family.batch, family.engines.getFirst()));
    }

    int[] written = new int[families.size()];
    for (int i = 0; i < count; i++) {
      int index = isIpv6[i] ? 1 : 0;
      Family family = families.get(index);
      int at = written[index]++;
      family.nextHops.appendLine(
          out.get(),
          family.batch.highs[at],
          family.batch.lows[at],
          family.engines.getFirst().value(at));
    }
    families.forEach(family -> family.batch.clear());
  }

  /** Memory, accesses and speed of each engine so far, for each family that has seen use. */
  public List<Table> statistics() {
    List<Table> tables = new ArrayList<>();
    for (Family family : families) {
      EngineRun first = family.engines.getFirst();
      if (first.prefixes() > 0 || first.tally().searches() > 0) {
        Table table =
            EngineRun.emptyTable(
                String.format(
                    Locale.ROOT,
                    "IPv%d: %,d prefixes; %,d addresses, %,d with a route",
                    family.ipv6 ? 6 : 4,
                    first.prefixes(),
                    first.tally().searches(),
                    first.tally().hits()));
        family.engines.forEach(engine -> engine.addRowTo(table));
        tables.add(table);
      }
    }
    return tables;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  private void say(String format, Object... arguments) {
    messages.accept(String.format(Locale.ROOT, format, arguments));
  }
}
