package io.bloomgate.agent;

import io.bloomgate.agent.rig.Peer;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a switch with the default settings, and one connection to it. */
abstract class SwitchTest {
  static final String WEB = "tcp,ipv4_src=10.0.0.1,ipv4_dst=10.0.0.2,tcp_src=999,tcp_dst=80";

  RunningSwitch running;
  Peer peer;

  @BeforeEach
  void start() throws IOException {
    running = new RunningSwitch();
    peer = running.connect();
  }

  @AfterEach
  void stop() throws IOException {
    running.close();
  }

  void restart(RunningSwitch other) throws IOException {
    stop();
    running = other;
    peer = running.connect();
  }
}
