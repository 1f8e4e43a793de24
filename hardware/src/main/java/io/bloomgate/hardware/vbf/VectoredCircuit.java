package io.bloomgate.hardware.vbf;

import static io.bloomgate.hardware.vbf.VectoredMemories.NO_ROUTE;

import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.PrefixTable;
import io.bloomgate.filters.lookup.RouteTable;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.hardware.Churn;
import io.bloomgate.hardware.Circuit;
import io.bloomgate.hardware.Design;
import io.bloomgate.hardware.Folder;
import io.bloomgate.hardware.Stimulus;
import io.bloomgate.hardware.Stimulus.Answer;
import io.bloomgate.hardware.Words;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Writes the vectored filter's circuit for a routing table. Between addresses its test withdraws,
 * changes and restores routes, with a lookup after every write. Each answer must be that of the
 * engine {@code vbf}, from just before or just after the change under way.
 */
public final class VectoredCircuit {
  /** A round of the ring, and the queue. */
  private static final int LEAST_LATENCY = 13;

  /** Three ways can be filled to nine tenths, but only by long chains of moves. */
  private static final double MOST_LOAD = 0.8;

  private static final int TRIES_PER_SIZE = 4;
  private static final int LEAST_ADDRESS_BITS = 4;

  private final Routes routes;
  private final SplittableRandom random;
  private final VectoredMemories memories;
  private final RouteTable before;
  private final RouteTable after;

  public VectoredCircuit(Routes routes, long seed) {
    this.routes = routes;
    random = new SplittableRandom(seed);
    memories = fitted(routes, random);
    before = engine(routes, seed);
    after = engine(routes, seed);
  }

  private static VectoredMemories fitted(Routes routes, SplittableRandom random) {
    int depth = (int) Math.ceil(routes.hops.size() / MOST_LOAD / VectoredMemories.WAYS);
    int addressBits = Math.max(LEAST_ADDRESS_BITS, Words.addressBits(depth));
    int hopBits = Words.addressBits(routes.numbers.size() + 1);
    for (int tries = 0; ; tries++) {
      var tried = new VectoredMemories(addressBits + tries / TRIES_PER_SIZE, hopBits, random);
      if (routes.hops.entrySet().stream()
          .allMatch(route -> tried.announce(route.getKey(), route.getValue()))) {
        return tried;
      }
    }
  }

  private static RouteTable engine(Routes routes, long seed) {
    var settings = new LookupSettings(Prefix.ADDRESS_BITS, routes.hops.size(), seed);
    RouteTable engine = RouteTables.type(Design.VBF.label()).create(settings);
    routes.hops.forEach((prefix, hop) -> set(engine, prefix, hop));
    return engine;
  }

  private static void set(RouteTable engine, Prefix prefix, int hop) {
    long high = prefix.firstAddress() << Prefix.ADDRESS_BITS;
    if (hop == NO_ROUTE) {
      engine.remove(high, 0, prefix.length());
    } else {
      engine.put(high, 0, prefix.length(), hop);
    }
  }

  /** Writes the circuit, and a test of the IPv4 packets' destinations. Call it once. */
  public Circuit write(Folder folder, List<long[]> packets, int changes, Consumer<String> warnings)
      throws IOException {
    long[] addresses =
        packets.stream()
            .filter(key -> Field.ETH_TYPE.get(key) == EtherType.IPV4)
            .mapToLong(Field.IPV4_DST::get)
            .toArray();
    if (addresses.length < packets.size()) {
      warnings.accept(
          "packets that are not IPv4, and so have no line: " + (packets.size() - addresses.length));
    }
    try (Stimulus stimulus = folder.begin()) {
      Files.write(folder.resolve(Folder.NEXT_HOPS), routes.numbers.keySet());
      stimulus.load(memories.image(), VectoredMemories::target);
      memories.listen(
          (target, at, word, cause) -> {
            stimulus.write(target, at, Words.of(word));
            long address = cause.anyAddress(random);
            stimulus.probe(Words.of(address), answer(address, stimulus));
          });
      List<Prefix> prefixes = List.copyOf(routes.hops.keySet());
      new Churn<>(
              prefixes, changes, this::disturb, back -> change(back, routes.hops.get(back)), random)
          .playAmong(
              addresses.length,
              i -> stimulus.packet(Words.of(addresses[i]), answer(addresses[i], stimulus)));
      return stimulus.finish(Design.VBF, memories.parameters(), LEAST_LATENCY);
    }
  }

  private void disturb(Prefix prefix) {
    change(prefix, random.nextInt(4) > 0 ? NO_ROUTE : 1 + random.nextInt(routes.numbers.size()));
  }

  private void change(Prefix prefix, int hop) {
    set(after, prefix, hop);
    if (hop == NO_ROUTE) {
      memories.withdraw(prefix);
    } else if (!memories.announce(prefix, hop)) {
      throw new IllegalStateException("the table has no place for a route that it once held");
    }
    set(before, prefix, hop);
  }

  private Answer answer(long address, Stimulus stimulus) {
    int hop = memories.lookup(address, stimulus.charged());
    if (hop != hopOf(before, address) && hop != hopOf(after, address)) {
      throw new IllegalStateException("the images misroute address " + Long.toHexString(address));
    }
    return new Answer(hop != NO_ROUTE, hop, new int[0]);
  }

  private static int hopOf(RouteTable engine, long address) {
    int value = engine.lookup(address << Prefix.ADDRESS_BITS, 0);
    return value == PrefixTable.NONE ? NO_ROUTE : value;
  }
}
