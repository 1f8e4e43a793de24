package io.bloomgate.agent;

import io.bloomgate.agent.control.Channels;
import io.bloomgate.agent.control.Connections;
import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.agent.control.ExtensionHandler;
import io.bloomgate.agent.control.Lingering;
import io.bloomgate.agent.control.Log;
import io.bloomgate.agent.control.PortControl;
import io.bloomgate.agent.control.RequestHandler;
import io.bloomgate.agent.openflow.reply.Event;
import io.bloomgate.agent.pipeline.Datapath;
import io.bloomgate.agent.pipeline.Wiring;
import io.bloomgate.agent.pipeline.Worker;
import io.bloomgate.agent.table.FilterAudit;
import io.bloomgate.agent.table.MemoryBudget;
import io.bloomgate.agent.table.Tables;
import io.bloomgate.rules.InputException;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.channels.spi.SelectorProvider;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** A running switch: forwarding threads on its ports, and one control thread for all the rest. */
public final class Agent implements AutoCloseable {
  /** How often timeouts, liveness and the audit are looked at. */
  private static final long TICK_MILLIS = 100;

  static {
    // Netty would search the interfaces for an id that only its own log uses, and warn if none.
    System.getProperties().putIfAbsent("io.netty.machineId", "02:00:00:00:00:00");
    System.getProperties().putIfAbsent("io.netty.processId", "1");
  }

  private final AgentSettings settings;
  private final Log log;
  private final Datapath datapath;
  private final EventLoopGroup threads;
  private final EventLoop controlThread;
  private final Connections connections;
  private final Wiring wiring;
  private final PortControl ports;
  private final FilterAudit audit;
  private final List<Endpoint> listening = new ArrayList<>();
  private MetricsServer metrics;

  private Agent(
      AgentSettings settings, Consumer<String> lines, Wiring.Factory wirer, LongSupplier clock) {
    this.settings = settings;
    log = new Log(lines);
    AgentSettings.Lookup lookup = settings.tables();
    Tables tables =
        new Tables(
            lookup.capacity(),
            settings.tables().bankRows(),
            lookup.settings(),
            lookup.prices(),
            MemoryBudget.ofHeap(),
            clock,
            this::publish);
    datapath = new Datapath(tables, settings.control().punts(), lookup.auditEvery(), clock);
    Lingering lingering = new Lingering();
    ThreadFactory named = new DefaultThreadFactory("control", true);
    threads = new NioEventLoopGroup(1, named, SelectorProvider.provider(), () -> lingering);
    controlThread = threads.next();
    connections = new Connections(datapath, controlThread, lingering, log, this::setControlled);
    wiring =
        wirer.create(
            egress -> Worker.forPorts(datapath, egress, connections::puntsQueued),
            this::linkChanged);
    ports = new PortControl(datapath, wiring, this::publish);
    audit = new FilterAudit(tables, clock, log::say);
  }

  /**
   * Opens the ports and listeners, and starts to connect to the controllers.
   *
   * @param log takes the lines of the switch's log
   * @throws InputException if a setting cannot be used
   * @throws IOException if a listener cannot be opened
   */
  public static Agent start(AgentSettings settings, Consumer<String> log) throws IOException {
    Wiring.Factory linux =
        (handlers, links) -> new LinuxWiring(settings.forwarding(), handlers, links, log);
    return start(settings, log, linux, System::nanoTime);
  }

  static Agent start(
      AgentSettings settings, Consumer<String> log, Wiring.Factory wiring, LongSupplier clock)
      throws IOException {
    Agent agent = null;
    try {
      agent = new Agent(settings, log, wiring, clock);
      agent.open();
      return agent;
    } catch (IOException | RuntimeException e) {
      if (agent != null) {
        agent.close();
      }
      if (e instanceof IllegalArgumentException) {
        throw new InputException(e.getMessage(), e);
      }
      throw e;
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The tick runs until the thread ends.
  private void open() throws IOException {
    RequestHandler handler =
        new RequestHandler(
            settings.datapathId(),
            datapath,
            connections,
            ports,
            wiring.controlEgress(),
            new ExtensionHandler(datapath, ports, settings.tables().allowsFaults()));
    AgentSettings.Control control = settings.control();
    Channels channels = new Channels(controlThread, connections, handler, control.tls());
    List<Runnable> diallers = control.controllers().stream().map(channels::dialler).toList();
    setControlled(false);
    settings.ports().stream()
        .sorted(Comparator.comparing(choice -> !choice.hasNumber()))
        .forEach(choice -> call(() -> ports.add(choice.name(), choice.number())));
    for (Endpoint endpoint : control.listeners()) {
      listening.add(channels.listen(endpoint));
    }
    if (settings.metrics() != null) {
      long id = settings.datapathId();
      metrics =
          new MetricsServer(
              settings.metrics(), () -> call(() -> Metrics.read(id, datapath, connections, ports)));
    }
    diallers.forEach(controlThread::execute);
    controlThread.scheduleWithFixedDelay(
        this::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Where it listens, with the port that it got where it asked for any. */
  public List<Endpoint> listening() {
    return List.copyOf(listening);
  }

  /** Where its metrics are served, if they are. */
  public Optional<String> metricsUrl() {
    return metrics == null ? Optional.empty() : Optional.of(metrics.url());
  }

  private void publish(Event event) {
    connections.publish(event);
  }

  private void linkChanged(int port) {
    controlThread.execute(
        () -> {
          // Word of a change may have been queued behind the closing of the ports.
          if (!threads.isShuttingDown()) {
            ports.refreshLink(port);
            connections.flush();
          }
        });
  }

  private void setControlled(boolean controlled) {
    AgentSettings.Control control = settings.control();
    if (controlled || control.failMode() == AgentSettings.FailMode.SECURE) {
      datapath.setBridging(Datapath.Bridging.NEVER);
    } else if (control.controllers().isEmpty()) {
      datapath.setBridging(Datapath.Bridging.ON_MISS);
    } else {
      datapath.setBridging(Datapath.Bridging.ALWAYS);
    }
  }

  void tick() {
    try {
      datapath.tables().expire();
      if (datapath.tables().settleIfCalm()) {
        audit.step();
      }
      connections.checkLiveness();
      connections.flush();
    } catch (RuntimeException e) {
      // Thrown on, it would cancel every later tick.
      log.say(Log.fault(e));
    }
  }

  /** Runs a task on the control thread, and waits for it. */
  <T> T call(Callable<T> task) {
    return controlThread.submit(task).syncUninterruptibly().getNow();
  }

  /** Waits until the switch has been closed. */
  public void awaitEnd() throws InterruptedException {
    threads.terminationFuture().await();
  }

  @Override
  public synchronized void close() {
    if (!threads.isShuttingDown()) {
      if (metrics != null) {
        metrics.close();
      }
      // The ports go first and on the control thread, so that no thread uses another that is gone.
      call(
          () -> {
            wiring.close();
            return threads.shutdownGracefully(0, 1, TimeUnit.SECONDS);
          });
    }
    threads.terminationFuture().awaitUninterruptibly();
  }
}
