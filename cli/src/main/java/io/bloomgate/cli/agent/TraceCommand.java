package io.bloomgate.cli.agent;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.auto.service.AutoService;
import io.bloomgate.agent.client.SwitchClient;
import io.bloomgate.agent.client.TraceRequests;
import io.bloomgate.agent.client.TraceText;
import io.bloomgate.agent.control.Endpoint;
import io.bloomgate.cli.common.StandardStreams;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.rules.InputException;
import io.bloomgate.tables.extension.Trace;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bloomgate trace}. */
@AutoService(Subcommand.class)
@Command(
    name = "trace",
    description = "Explains what a running switch would do with a packet. It counts nothing.",
    sortOptions = false,
    footer = {
      "%nExamples:",
      "  bloomgate trace tcp:127.0.0.1:6654 in_port=1,tcp,ipv4_dst=10.0.0.2,tcp_dst=80",
      "  bloomgate trace tcp:127.0.0.1:6654 --pcap capture.pcap --number 17 --in-port 2"
    })
public final class TraceCommand implements Subcommand {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "SWITCH", description = "Its --listen, as tcp:HOST:PORT.")
  private String target;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "PACKET",
      description = "Written as a match with no masks. Fields left out are 0.")
  private String packet;

  @Option(names = "--pcap", paramLabel = "FILE", description = "Takes the packet from a capture.")
  private Path capture;

  @Option(names = "--number", paramLabel = "N", description = "Which of its packets (default: 1).")
  private long number = 1;

  @Option(names = "--hex", paramLabel = "BYTES", description = "Takes an Ethernet frame in hex.")
  private String hex;

  @Option(
      names = "--in-port",
      paramLabel = "N",
      description = "Where it comes in, unless PACKET says (default: 1).")
  private String inPort = "1";

  @Option(names = "--json", description = "Prints the steps as JSON.")
  private boolean json;

  @Mixin private TlsOptions tls;

  @Override
  public Integer call() throws IOException {
    byte[] request = request();
    List<Trace.Step> steps =
        new SwitchClient(Endpoint.toConnect(target), tls.files()).trace(request);
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(toJson(steps));
    } else {
      TraceText.lines(steps).forEach(out::println);
    }
    return OK;
  }

  private byte[] request() {
    if (Stream.of(packet, capture, hex).filter(Objects::nonNull).count() != 1) {
      throw new InputException("give one of PACKET, --pcap and --hex");
    }
    TraceRequests requests = new TraceRequests(inPort);
    if (capture != null) {
      return requests.captured(capture, number, StandardStreams.warnings(spec));
    }
    return hex != null ? requests.inHex(hex) : requests.described(packet);
  }

  private static String toJson(List<Trace.Step> steps) {
    ObjectNode root = new ObjectMapper().createObjectNode();
    ArrayNode list = root.putArray("steps");
    for (Trace.Step step : steps) {
      ObjectNode node = list.addObject().put("kind", step.kind().label());
      node.put("table", step.tableId()).put("text", step.text());
      if (step.kind().isLookup()) {
        node.put("words_read", step.wordsRead()).put("energy_pj", step.energy().total());
        node.put("energy_pj_without_filter", step.energy().baseline());
        node.put("costs", step.energy().prices());
        step.energy().parts().forEach(node.putObject("energy_parts_pj")::put);
      }
    }
    return root.toPrettyString();
  }
}
