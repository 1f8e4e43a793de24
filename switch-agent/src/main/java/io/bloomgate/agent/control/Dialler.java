package io.bloomgate.agent.control;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Connects to one controller, and again after each failure, waiting longer each time. */
@SuppressWarnings("FutureReturnValueIgnored") // Each outcome has its listener.
final class Dialler implements Runnable {
  private static final long FIRST_WAIT_MILLIS = 125;
  private static final long LONGEST_WAIT_MILLIS = 2_000;

  /** A connection that lasts this long was a success, and the next wait is short again. */
  private static final long STEADY_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final Endpoint endpoint;
  private final Bootstrap bootstrap;
  private final EventLoop loop;
  private final Log log;
  private long waitMillis = FIRST_WAIT_MILLIS;
  private String lastFailure = "";

  Dialler(Endpoint endpoint, Bootstrap bootstrap, EventLoop loop, Log log) {
    this.endpoint = endpoint;
    this.bootstrap = bootstrap;
    this.loop = loop;
    this.log = log;
  }

  @Override
  public void run() {
    if (NetUtil.isValidIpV4Address(endpoint.host())) {
      resolveAndConnect();
    } else {
      // Looking a name up can take seconds, which the control thread does not have.
      Thread.ofPlatform().name("resolver").daemon().start(this::resolveAndConnect);
    }
  }

  private void resolveAndConnect() {
    InetSocketAddress address = new InetSocketAddress(endpoint.host(), endpoint.port());
    if (!loop.isShuttingDown()) {
      loop.execute(() -> connect(address));
    }
  }

  private void connect(InetSocketAddress address) {
    if (address.isUnresolved()) {
      failed("the name is unknown");
      return;
    }
    ChannelFuture attempt = bootstrap.connect(address);
    attempt.addListener(
        done -> {
          if (done.isSuccess()) {
            long since = System.nanoTime();
            lastFailure = "";
            attempt.channel().closeFuture().addListener(closed -> ended(since));
          } else {
            failed(Log.reason(done.cause()));
          }
        });
  }

  private void ended(long since) {
    if (System.nanoTime() - since > STEADY_NANOS) {
      waitMillis = FIRST_WAIT_MILLIS;
    }
    retry();
  }

  private void failed(String reason) {
    if (!reason.equals(lastFailure) && !loop.isShuttingDown()) {
      log.say("controller " + endpoint + ": cannot connect (" + reason + "); will keep trying");
    }
    lastFailure = reason;
    retry();
  }

  /** Spread out, so that the switches of one network do not all return at once. */
  private void retry() {
    long wait = ThreadLocalRandom.current().nextLong(waitMillis / 2, waitMillis + 1);
    waitMillis = Math.min(LONGEST_WAIT_MILLIS, 2 * waitMillis);
    if (!loop.isShuttingDown()) {
      loop.schedule(this, wait, TimeUnit.MILLISECONDS);
    }
  }
}
