package io.bloomgate.controller.lanes;

import io.bloomgate.controller.openflow.Sessions;
import io.bloomgate.controller.store.Snapshot;
import io.bloomgate.core.Controller;
import io.bloomgate.core.Peers;
import io.bloomgate.core.Sharing;
import io.bloomgate.core.pins.Pins;
import io.bloomgate.core.policy.PolicyBook;
import io.bloomgate.core.sync.SwitchSettings;
import io.bloomgate.rules.lists.PolicyDocument;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/** One thread, its controller and its switches. Only that thread writes the fields. */
final class Lane {
  private static final int TICKS_PER_SNAPSHOT = 4;

  final ControlLoop loop = new ControlLoop();
  final Sessions sessions;
  volatile List<Snapshot.Switch> switches = List.of();
  volatile Duration lastChange = Duration.ZERO;

  private final Controller controller;
  private final Sharing sharing;
  private final Runnable onSnapshot;
  private long version;
  private boolean unconfirmed;
  private boolean settingsKnown;
  private long ticks;

  /** {@code onSnapshot} runs on its thread, when {@link #switches} is fresh. */
  Lane(long secret, long owner, Peers peers, Sessions.Room room, Runnable onSnapshot) {
    this.onSnapshot = onSnapshot;
    sessions = new Sessions(loop, room);
    controller = new Controller(secret);
    sharing = controller.shareWith(peers, owner);
  }

  void start() {
    // Until the stored policy is read, nothing may pass.
    controller.policyChanged(new Pins(PolicyBook.inForce(PolicyDocument.DROP_ALL, 0)));
    loop.start(controller, running -> afterTick());
  }

  void hear(Consumer<Sharing> news) {
    loop.post(running -> news.accept(sharing));
  }

  void enforce(Pins policy) {
    loop.post(
        running -> {
          long began = System.nanoTime();
          version = policy.policy().version();
          unconfirmed = true;
          controller.policyChanged(policy);
          lastChange = Duration.ofNanos(System.nanoTime() - began);
          serveOnceBothAreKnown();
        });
  }

  void choose(LongFunction<SwitchSettings> settings) {
    loop.post(
        running -> {
          settingsKnown = true;
          controller.settingsChanged(settings);
          serveOnceBothAreKnown();
        });
  }

  private void serveOnceBothAreKnown() {
    if (settingsKnown && version > 0) {
      sessions.startServing();
    }
  }

  private void afterTick() {
    // An edit waits for the statistics to show it, so they show it at once.
    boolean confirmed = unconfirmed && controller.isInForceEverywhere(version);
    unconfirmed &= !confirmed;
    if (++ticks % TICKS_PER_SNAPSHOT == 0 || confirmed) {
      List<Snapshot.Switch> before = switches;
      switches =
          controller.status().stream()
              .map(status -> new Snapshot.Switch(status, sessions.droppedPunts(status.switchId())))
              .toList();
      if (confirmed || !before.equals(switches)) {
        onSnapshot.run();
      }
    }
  }
}
