package io.bloomgate.filters.lookup;

import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.bloom.CountingBits;
import io.bloomgate.filters.internal.mbht.LengthSearch;
import io.bloomgate.filters.internal.pipelined.PipelinedBloomFilter;
import io.bloomgate.filters.internal.trie.PopcountTrie;
import io.bloomgate.filters.internal.vectored.ChainingTable;
import io.bloomgate.filters.internal.vectored.PublishedVectoredTable;
import io.bloomgate.filters.internal.vectored.VectoredTable;
import io.bloomgate.filters.internal.wto.InPlaceGrowingFilter;
import io.bloomgate.filters.internal.wto.ParallelBloomTable;
import io.bloomgate.filters.internal.wto.ScalableFilter;
import io.bloomgate.filters.internal.wto.WtoTable;
import java.util.List;
import java.util.function.Function;

/** Every kind of route table, by name. */
public final class RouteTables {
  /** The quickest in software. */
  public static final String DEFAULT = "trie";

  // A lookup can try a hundred lengths, so each must pass far fewer than 1% of its misses.
  private static final int HASHES = 11;

  private static final List<RouteTableType> TYPES =
      List.of(
          safe("trie", "compressed multibit trie, in the manner of Poptrie", PopcountTrie::new),
          safe(
              "pbf",
              "a counting Bloom filter and a hash table for each prefix length",
              s -> new ParallelBloomTable(s, n -> new CountingBits(n, HASHES, s.seed()))),
          safe(
              "wto",
              "pbf without counters: a withdrawal becomes an update",
              s -> new WtoTable(s, n -> new ScalableFilter(n, HASHES, s.seed()))),
          safe(
              "disbf",
              "wto with filters that grow in place, and pass more as they do",
              s -> new WtoTable(s, n -> new InPlaceGrowingFilter(n, HASHES, s.seed()))),
          safe(
              "pipelined",
              "tuple space search with a four-stage pipelined Bloom filter for each length",
              s -> new ParallelBloomTable(s, n -> PipelinedBloomFilter.of(n, HASHES, s.seed()))),
          safe("vbf", "vectored Bloom filter that confirms its answer", VectoredTable::new),
          new RouteTableType(
              "vbf-paper",
              "vectored Bloom filter as published",
              "a false positive gives a wrong next hop, and a withdrawn prefix still answers",
              s -> new PublishedVectoredTable(s, 4)),
          safe(
              "bf-chaining",
              "one Bloom filter over the nodes of a binary trie",
              s -> new ChainingTable(s, n -> BloomBits.withRoom(n, 6, s.seed()))),
          safe(
              "mbht",
              "multi-predicate Bloom-filtered hash table in base 16, tried at each length",
              s -> new LengthSearch(s, ExactTables.multiPredicate(s, 16, 12))),
          safe(
              "lht",
              "legacy chained hash table, tried at each length",
              s -> new LengthSearch(s, ExactTables.legacy(s, 8))),
          safe(
              "fht",
              "fast hash table with shared chains, tried at each length",
              s -> new LengthSearch(s, ExactTables.fast(s, 8))));

  private RouteTables() {}

  private static RouteTableType safe(
      String name, String summary, Function<LookupSettings, RouteTable> factory) {
    return new RouteTableType(name, summary, "", factory);
  }

  public static List<RouteTableType> types() {
    return TYPES;
  }

  /**
   * The kind with this name.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static RouteTableType type(String name) {
    return TYPES.stream()
        .filter(type -> type.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "there is no engine '%s'; choose from %s"
                        .formatted(
                            name,
                            String.join(", ", TYPES.stream().map(RouteTableType::name).toList()))));
  }
}
