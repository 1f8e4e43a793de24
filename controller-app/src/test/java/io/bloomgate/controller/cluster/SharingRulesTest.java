package io.bloomgate.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import io.bloomgate.core.Peers;
import io.bloomgate.core.delivery.FloodPlan;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.core.delivery.SwitchFacts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.opendaylight.mdsal.singleton.api.ClusterSingletonService;
import org.opendaylight.mdsal.singleton.api.ServiceGroupIdentifier;

/** Node "a" of three. Switch 2 has it for its home, and switch 1 has "b". */
class SharingRulesTest {
  private final Members members = new Members("a");
  private final List<String> told = new ArrayList<>();
  private final Claims claims = new Claims("a", new Recorder());
  private final Map<String, ClusterSingletonService> standing = new HashMap<>();
  private final List<Runnable> unproven = new ArrayList<>();
  private long now;
  private final Candidacies candidacies =
      new Candidacies("a", members, claims, () -> now, unproven::add);

  @BeforeEach
  void beat() {
    beats(3, "a", "b", "c");
    candidacies.before(
        service -> {
          standing.put(service.getIdentifier().value(), service);
          return () -> standing.remove(service.getIdentifier().value());
        });
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 256})
  void idsInSmallStepsAreSpreadEvenly(long step) {
    Map<String, Long> shares =
        LongStream.range(0, 48)
            .mapToObj(n -> members.homeOf(0x0200_0000_0001L + n * step))
            .collect(Collectors.groupingBy(home -> home, Collectors.counting()));

    assertThat(shares.values()).hasSize(3).allMatch(share -> share <= 0.45 * 48);
  }

  @Test
  void aNodeAsksLateForAnothersSwitchUnlessThatNodeIsDown() {
    connect(1);
    connect(2);
    assertThat(standing).containsOnlyKeys("openflow:2");

    beats(3, "a", "c");
    candidacies.review();
    assertThat(standing).containsOnlyKeys("openflow:1", "openflow:2");
  }

  @Test
  void aSwitchIsGivenUpOnlyOnceItsHomeIsConnectedToIt() {
    connect(1);
    assertThat(reviewAt(2_000)).isEmpty();
    standing.get("openflow:1").instantiateServiceInstance();
    unproven.forEach(Runnable::run);
    claims.put("a", 1, claim(1));
    assertThat(reviewAt(60_000)).isEmpty();

    members.connects("b", Set.of(1L));
    assertThat(reviewAt(61_000)).isEmpty();
    assertThat(reviewAt(64_000)).containsExactly(1L);

    // It has come back, so the next try waits twice as long.
    assertThat(List.of(reviewAt(65_000), reviewAt(70_000))).containsOnly(List.of());
    assertThat(reviewAt(71_000)).containsExactly(1L);
  }

  @Test
  void aWinnerServesOnlyOnceItHasReachedAMajority() {
    connect(2);
    standing.get("openflow:2").instantiateServiceInstance();
    assertThat(told).isEmpty();

    unproven.forEach(Runnable::run);
    assertThat(told).containsExactly("serves 2");
  }

  @Test
  void theThirdNodeLeavesTheRunningWhileASwitchMovesHome() {
    connect(1);
    members.connects("b", Set.of(1L));
    claims.put("c", 1, claim(3));
    reviewAt(5_000);
    assertThat(standing).isEmpty();

    claims.put("b", 1, claim(2));
    reviewAt(6_000);
    assertThat(standing).containsOnlyKeys("openflow:1");
  }

  @Test
  void theOwnClaimHoldsThenTheLatestOfANodeThatIsNotGone() {
    claims.put("b", 1, claim(2));
    claims.put("a", 1, claim(1));
    claims.put("c", 1, claim(3));
    claims.put("a", 1, null);
    claims.disregard(Set.of("c"));
    claims.put("b", 1, null);

    assertThat(told).containsExactly("2", "left", "1", "3", "2", "left");
  }

  @Test
  void nodesThatHaveSeenDifferentChangesGiveAPolicyOneNumber() {
    Versions elected = new Versions();
    Versions restarted = new Versions();
    for (int own = 1; own <= 3; own++) {
      elected.saw(own, 100 + own);
      restarted.told(elected.numberOwn().orElseThrow());
    }
    restarted.saw(1, 103);
    restarted.saw(2, 104);

    assertThat(elected.numberOwn()).isEmpty();
    assertThat(List.of(restarted.exactly(1), restarted.exactly(2), restarted.atMost(2)))
        .containsExactly(3L, 0L, 3L);
    restarted.numberOwn();
    assertThat(restarted.exactly(2)).isEqualTo(4);
  }

  @Test
  void aPolicyThatComesBackIsNotTakenForConfirmed() {
    Versions versions = new Versions();
    for (int own = 1; own <= 3; own++) {
      versions.saw(own, own % 2);
      versions.numberOwn();
    }

    assertThat(LongStream.rangeClosed(1, 3).map(versions::atMost)).containsExactly(1L, 2L, 3L);
  }

  private List<Long> reviewAt(long millis) {
    now = millis;
    return candidacies.review();
  }

  private void beats(int count, String... nodes) {
    for (int i = 0; i < count; i++) {
      Stream.of(nodes).forEach(node -> members.heard(node, new Members.Beat(0, 7, true)));
    }
  }

  private void connect(long id) {
    candidacies.registerClusterSingletonService(
        new ClusterSingletonService() {
          @Override
          public ServiceGroupIdentifier getIdentifier() {
            return new ServiceGroupIdentifier("openflow:" + id);
          }

          @Override
          public void instantiateServiceInstance() {
            told.add("serves " + id);
          }

          @Override
          public ListenableFuture<?> closeServiceInstance() {
            return Futures.immediateVoidFuture();
          }
        });
  }

  private static Claims.Claim claim(long owner) {
    return new Claims.Claim(7, new SwitchFacts(1, owner, false, List.of(), Set.of(), 0), Map.of());
  }

  private final class Recorder implements Peers {
    @Override
    public void switchChanged(SwitchFacts facts) {
      told.add(Long.toString(facts.owner()));
    }

    @Override
    public void switchLeft(long switchId) {
      told.add("left");
    }

    @Override
    public void hostChanged(Hosts.Host host) {}

    @Override
    public void hostLeft(long host) {}

    @Override
    public void floodsPlanned(FloodPlan plan) {}
  }
}
