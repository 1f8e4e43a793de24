package io.bloomgate.lab.reproduce.lookup;

import io.bloomgate.filters.internal.bloom.BloomBits;
import io.bloomgate.filters.internal.prefix.Prefixes;
import io.bloomgate.filters.internal.vectored.ChainingTable;
import io.bloomgate.filters.internal.vectored.PublishedVectoredTable;
import io.bloomgate.filters.internal.wto.ParallelBloomTable;
import io.bloomgate.filters.lookup.Answer;
import io.bloomgate.filters.lookup.LookupSettings;
import io.bloomgate.filters.lookup.RouteTable;
import io.bloomgate.lab.route.AddressList;
import io.bloomgate.lab.route.RouteList;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The vectored filter and its two rivals on one routing set, in the same on-chip memory. */
final class VectoredRun {
  /** A structure, the hashes of its filter, and its answer to each input. */
  static final class Side {
    final RouteTable table;
    final int hashes;
    final long[] answers;

    Side(RouteTable empty, int hashes, RouteList routes, AddressList inputs) {
      this.table = routes.loadInto(empty);
      this.hashes = hashes;
      this.answers = new long[inputs.size()];
      inputs.search(table, 0, inputs.size(), answers);
    }
  }

  final Side vectored;
  final Side parallel;
  final Side chaining;
  final int trieNodes;

  VectoredRun(RouteList routes, AddressList inputs, int alpha, long seed) {
    LookupSettings settings = routes.settings(seed);
    PublishedVectoredTable published = new PublishedVectoredTable(settings, alpha);
    vectored = new Side(published, published.hashes(), routes, inputs);

    long bits = ((long) alpha * Byte.SIZE) << Prefixes.indexBits(routes.size());
    int hashes = bestHashes(bits, routes.size());
    RouteTable byLength =
        new ParallelBloomTable(
            settings,
            keys -> BloomBits.fixed(Math.max(1, bits * keys / routes.size()), hashes, seed));
    parallel = new Side(byLength, hashes, routes, inputs);

    ChainingTable chain =
        new ChainingTable(settings, nodes -> BloomBits.fixed(bits, bestHashes(bits, nodes), seed));
    trieNodes = routes.loadInto(new ChainingTable(settings, n -> BloomBits.fixed(1, 1, 0))).nodes();
    chaining = new Side(chain, bestHashes(bits, trieNodes), routes, inputs);
  }

  private static int bestHashes(long bits, int keys) {
    return (int) Math.max(1, Math.round(Math.log(2) * bits / keys));
  }

  /** The share of inputs for which a vector named several ports. */
  double indeterminableRate() {
    long count =
        Arrays.stream(vectored.answers).filter(PublishedVectoredTable::wasUndecided).count();
    return (double) count / vectored.answers.length;
  }

  /** The share of inputs sent to another port than the exact structures give. */
  double wrongPortRate() {
    return share(i -> Answer.value(vectored.answers[i]) != Answer.value(parallel.answers[i]));
  }

  private double share(IntPredicate ofInput) {
    return (double) IntStream.range(0, vectored.answers.length).filter(ofInput).count()
        / vectored.answers.length;
  }
}
