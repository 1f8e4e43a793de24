package io.bloomgate.hardware;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What Yosys and nextpnr make of a circuit on an iCE40, the one family with an open router in
 * Debian. The cells are the design's alone. It is routed with a register on every port.
 *
 * @param luts of four inputs
 * @param blockRams of 4 Kbit
 * @param megahertz the routed clock rate; none if the design does not fit the part
 */
public record Synthesis(int luts, int flipFlops, int blockRams, Optional<Double> megahertz) {
  public static final String PART = "iCE40 HX8K";
  public static final int PART_LOGIC_CELLS = 7_680;
  public static final int PART_BLOCK_RAMS = 32;

  private static final String CELLS = "synthesis/cells.json";
  private static final String NETLIST = "synthesis/netlist.json";
  private static final String ROUTED = "synthesis/routed.json";
  private static final String YOSYS_LOG = "synthesis/yosys.log";
  private static final String ROUTER_LOG = "synthesis/nextpnr.log";
  static final List<String> OUTPUTS = List.of(CELLS, NETLIST, ROUTED, YOSYS_LOG, ROUTER_LOG);

  private static final String YOSYS = "yosys";
  private static final String ROUTER = "nextpnr-ice40";
  private static final String ROUTER_OPTIONS =
      "--hx8k --package ct256 --seed 1 --freq 100 --timing-allow-fail";
  private static final Pattern LOGIC_CELLS = Pattern.compile("ICESTORM_LC: +(\\d+)/");

  private static void checkTools() throws IOException {
    String[] path = System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1);
    for (String tool : List.of(YOSYS, ROUTER)) {
      if (Arrays.stream(path).noneMatch(folder -> Files.isExecutable(Path.of(folder, tool)))) {
        throw new IOException(
            "--synthesise found no %s; install it, as with: sudo apt-get install %s %s"
                .formatted(tool, YOSYS, ROUTER));
      }
    }
  }

  /** Runs both tools on the circuit in a folder, and leaves their logs there. */
  public static Synthesis of(Folder folder) throws IOException {
    checkTools();
    if (!run(folder, YOSYS_LOG, YOSYS + " synthesis/ice40.ys")) {
      throw failure(YOSYS, folder.resolve(YOSYS_LOG));
    }
    JsonNode cells = read(folder, CELLS).path("design").path("num_cells_by_type");
    int luts = count(cells, "SB_LUT4");
    int flipFlops = count(cells, "SB_DFF");
    int blockRams = count(cells, "SB_RAM40_4K");
    boolean mayFit = Math.max(luts, flipFlops) <= PART_LOGIC_CELLS && blockRams <= PART_BLOCK_RAMS;
    return new Synthesis(luts, flipFlops, blockRams, mayFit ? route(folder) : Optional.empty());
  }

  private static Optional<Double> route(Folder folder) throws IOException {
    String command =
        String.join(" ", ROUTER, ROUTER_OPTIONS, "--json", NETLIST, "--report", ROUTED);
    if (run(folder, ROUTER_LOG, command)) {
      return Optional.of(read(folder, ROUTED).path("fmax").findValue("achieved").asDouble());
    }
    Matcher packed = LOGIC_CELLS.matcher(Files.readString(folder.resolve(ROUTER_LOG)));
    if (packed.find() && Integer.parseInt(packed.group(1)) > PART_LOGIC_CELLS) {
      return Optional.empty();
    }
    throw failure(ROUTER, folder.resolve(ROUTER_LOG));
  }

  private static int count(JsonNode cells, String family) {
    return cells.properties().stream()
        .filter(type -> type.getKey().startsWith(family))
        .mapToInt(type -> type.getValue().asInt())
        .sum();
  }

  private static JsonNode read(Folder folder, String name) throws IOException {
    return new ObjectMapper().readTree(folder.resolve(name).toFile());
  }

  private static IOException failure(String tool, Path log) {
    return new IOException(tool + " failed; its output is in " + log);
  }

  private static boolean run(Folder folder, String log, String command) throws IOException {
    Process tool =
        new ProcessBuilder(command.split(" ", -1))
            .directory(folder.root().toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(log).toFile())
            .start();
    try {
      return tool.waitFor() == 0;
    } catch (InterruptedException stopped) {
      tool.destroy();
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while running " + command);
    }
  }
}
