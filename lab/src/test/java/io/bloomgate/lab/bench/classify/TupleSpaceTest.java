package io.bloomgate.lab.bench.classify;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.lab.generate.AccessListGenerator;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class TupleSpaceTest {
  @Test
  void thePeerAndTheChecksumAgreeWithThePolicy() {
    Workload set = new Workload("generated", new AccessListGenerator(1).rules(300));
    Policy policy = new Policy(set.rules(), List.of());
    TupleSpace peer = set.tuplesWithRanges();
    for (long[] all : List.of(set.hits(), set.misses())) {
      assertThat(all).hasSize(2 * Workload.PACKETS);
      long[] packets = Arrays.copyOf(all, 4_000);
      long sum = 0;
      for (int at = 0; at < packets.length; at += 2) {
        long[] key = Arrays.copyOf(new long[] {packets[at], packets[at + 1]}, Keys.WORDS);
        int winner = policy.linearSearch(key);
        int priority = winner < 0 ? TupleSpace.NO_MATCH : set.rules().get(winner).priority();
        assertThat(peer.lookup(key[0], key[1])).isEqualTo(priority);
        sum += priority;
      }
      assertThat(set.checksum(packets)).isEqualTo(sum);
    }
  }
}
