package io.bloomgate.cli.agent;

import com.google.auto.service.AutoService;
import io.bloomgate.agent.Agent;
import io.bloomgate.agent.AgentSettings;
import io.bloomgate.agent.PortChoice;
import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.agent.pipeline.PuntLimits;
import io.bloomgate.agent.port.Forwarding;
import io.bloomgate.cli.common.BankOption;
import io.bloomgate.cli.common.CostsOption;
import io.bloomgate.cli.common.StandardStreams;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.TableSettings;
import io.bloomgate.tables.engine.Engines;
import java.io.IOException;
import java.io.PrintWriter;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bloomgate switch}. */
@AutoService(Subcommand.class)
@Command(
    name = "switch",
    description = "Runs an OpenFlow 1.3 switch on Linux interfaces, until it is stopped.",
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  sudo bloomgate switch --dpid 1 --port eth1 eth2 --controller tcp:10.0.0.9:6653",
      "  bloomgate switch --dpid 1 --listen ptcp:6654 --tcam 10000 --filter gate",
      "  ovs-ofctl -O OpenFlow13 dump-flows tcp:127.0.0.1:6654"
    })
public final class SwitchCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Option(
      names = "--dpid",
      required = true,
      paramLabel = "N",
      description = "The datapath id, in decimal or 0x hex.")
  private String datapathId;

  @Option(
      names = "--port",
      arity = "0..*",
      paramLabel = "IF[=NUMBER]",
      description = "Interfaces to switch between, numbered from 1 in the order given.")
  private List<String> ports = new ArrayList<>();

  @Option(
      names = "--controller",
      paramLabel = "tcp:HOST:PORT",
      description = "A controller to connect to; ssl: for TLS. May be repeated.")
  private List<String> controllers = new ArrayList<>();

  @Option(
      names = "--listen",
      paramLabel = "ptcp:PORT[:IP]",
      description =
          "Where ovs-ofctl and trace can connect; pssl: for TLS, and punix:FILE for ovs-ofctl by name. Loopback by default.")
  private List<String> listeners = new ArrayList<>();

  @Option(
      names = "--tcam",
      paramLabel = "N",
      description = "Entries in each table's TCAM (default: ${DEFAULT-VALUE}).")
  private int capacity = TableSettings.DEFAULT_CAPACITY;

  @Option(
      names = "--filter",
      paramLabel = "NAME",
      description = "The filter before each TCAM, or none (default: ${DEFAULT-VALUE}).")
  private String filter = TableSettings.DEFAULT_FILTER;

  @Option(
      names = "--filter-bits",
      paramLabel = "N",
      description = "The filter's size (default: 16 for each TCAM entry).")
  private Long filterBits;

  @Option(
      names = "--filter-seed",
      paramLabel = "N",
      description = "Chooses the hash functions (default: random).")
  private String filterSeed;

  @Option(
      names = "--engine",
      paramLabel = "NAME",
      description = "What searches a table (default: ${DEFAULT-VALUE}).")
  private String engine = Engines.TCAM;

  @Option(
      names = "--audit",
      paramLabel = "N",
      description = "Checks one in N negatives, and named banks; 0 for none (default: 1024).")
  private int auditEvery = 1024;

  @Option(
      names = "--fail-mode",
      paramLabel = "MODE",
      description = "With no controller: secure keeps the flows (default), standalone bridges.")
  private String failMode = "secure";

  @Option(
      names = "--punt-rate",
      paramLabel = "N",
      description = "Packet-ins a second from each port (default: ${DEFAULT-VALUE}).")
  private int puntRate = PuntLimits.DEFAULT.rate();

  @Option(
      names = "--punt-burst",
      paramLabel = "N",
      description = "Packet-ins from each port beyond that rate (default: ${DEFAULT-VALUE}).")
  private int puntBurst = PuntLimits.DEFAULT.burst();

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Forwarding threads (default: half the processors, up to 4).")
  private int threads = Forwarding.defaultThreads();

  @Option(
      names = "--send",
      paramLabel = "WAY",
      description =
          "xdp is quickest, but skips tc and tcpdump; packet skips nothing; auto (default) takes xdp while there is nothing to skip.")
  private String sending = "auto";

  @Option(
      names = "--poll",
      arity = "0..*",
      paramLabel = "IF",
      description = "Polls these ports, or all, for low latency. Their threads never sleep.")
  private List<String> polled;

  @Option(
      names = "--metrics",
      paramLabel = "PORT[:IP]",
      description = "Serves Prometheus metrics at /metrics. Loopback by default.")
  private String metrics;

  @Option(
      names = "--allow-faults",
      description = "Lets a client of --listen flip a filter's bit, to test the audit.")
  private boolean allowsFaults;

  @Mixin private BankOption banks;
  @Mixin private CostsOption costs;
  @Mixin private TlsOptions tls;

  @Override
  public Integer call() throws IOException, InterruptedException {
    AgentSettings settings = settings();
    PrintWriter err = spec.commandLine().getErr();
    String prefix = "switch " + Long.toUnsignedString(settings.datapathId()) + ": ";
    try (Agent agent = Agent.start(settings, line -> err.println(prefix + line))) {
      StringBuilder ready = new StringBuilder(prefix).append("ready with ").append(ports.size());
      ready.append(ports.size() == 1 ? " port" : " ports").append(" and filter ").append(filter);
      agent.listening().forEach(endpoint -> ready.append(", listening on ").append(endpoint));
      agent.metricsUrl().ifPresent(url -> ready.append(", metrics at ").append(url));
      err.println(ready);
      agent.awaitEnd();
    }
    return OK;
  }

  private AgentSettings settings() {
    try {
      return new AgentSettings(
          unsigned("--dpid", datapathId),
          ports.stream().map(PortChoice::parse).toList(),
          new AgentSettings.Control(
              controllers.stream().map(Endpoint::toConnect).distinct().toList(),
              listeners.stream().map(Endpoint::toListen).toList(),
              tls.files(),
              failMode(),
              new PuntLimits(puntRate, puntBurst)),
          new AgentSettings.Lookup(
              capacity,
              banks.rows(),
              new TableSettings(filter(), engine),
              costs.prices(StandardStreams.warnings(spec)),
              auditEvery,
              allowsFaults),
          new Forwarding(threads, sending(), polled()),
          metrics == null ? null : Endpoint.toServe(metrics));
    } catch (IllegalArgumentException e) {
      throw new InputException(e.getMessage(), e);
    }
  }

  private FilterSettings filter() {
    long seed =
        filterSeed == null ? new SecureRandom().nextLong() : unsigned("--filter-seed", filterSeed);
    FilterSettings sized = FilterSettings.sizedFor(filter, Math.max(1, capacity), seed);
    return filterBits == null
        ? sized
        : new FilterSettings(filter, filterBits, sized.capacity(), seed);
  }

  private Forwarding.Sending sending() {
    return switch (sending) {
      case "auto" -> Forwarding.Sending.AUTO;
      case "xdp" -> Forwarding.Sending.XDP;
      case "packet" -> Forwarding.Sending.PACKET;
      default -> throw new InputException("--send is auto, xdp or packet, not '" + sending + "'");
    };
  }

  private Predicate<String> polled() {
    if (polled == null || polled.isEmpty()) {
      return name -> polled != null;
    }
    List<String> names = ports.stream().map(port -> PortChoice.parse(port).name()).toList();
    for (String name : polled) {
      if (!names.contains(name)) {
        throw new InputException("--poll names '" + name + "', which --port does not");
      }
    }
    return polled::contains;
  }

  private AgentSettings.FailMode failMode() {
    return switch (failMode) {
      case "secure" -> AgentSettings.FailMode.SECURE;
      case "standalone" -> AgentSettings.FailMode.STANDALONE;
      default ->
          throw new InputException("--fail-mode is secure or standalone, not '" + failMode + "'");
    };
  }

  private static long unsigned(String option, String text) {
    try {
      return text.regionMatches(true, 0, "0x", 0, 2)
          ? Long.parseUnsignedLong(text.substring(2), 16)
          : Long.parseUnsignedLong(text);
    } catch (NumberFormatException e) {
      throw new InputException(
          option + " takes up to 64 bits in decimal or 0x hex, not '" + text + "'", e);
    }
  }
}
