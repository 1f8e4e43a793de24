package io.bloomgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code bloomgate hardware}, and the circuits that it writes in both simulators. */
class HardwareCommandTest {
  private static final int PACKETS = 300;
  private static final String MIXED_FLOWS =
      """
      priority=90,arp,arp_tpa=10.0.0.0/24,actions=drop
      priority=80,dl_type=0x88cc,actions=drop
      priority=70,ipv6,ipv6_dst=2001:db8::/32,actions=drop
      priority=71,ipv6,ipv6_dst=2001:db8:1:2:3::/80,actions=drop
      priority=72,tcp6,ipv6_dst=2001:db8::1,tp_dst=22,actions=drop
      priority=60,ipv6,ipv6_src=2001:db9::/48,actions=drop
      priority=50,ip,in_port=2,nw_dst=10.1.0.0/16,actions=drop
      priority=51,ip,in_port=3,nw_dst=10.1.2.3,actions=drop
      priority=52,ip,in_port=3,nw_dst=224.0.0.0/4,actions=drop
      priority=40,udp,tp_dst=53,actions=drop
      priority=30,dl_dst=02:00:00:00:00:01,actions=drop
      priority=0,actions=drop
      """;

  @TempDir static Path inputs;
  @TempDir Path folder;

  private record Result(int exit, String out, String err) {}

  @BeforeAll
  static void generateInputs() throws IOException {
    for (String kind : List.of("acl", "prefixes", "routes")) {
      Files.writeString(inputs.resolve(kind), succeed("generate " + kind + " --rules 300"));
      Files.writeString(
          inputs.resolve(kind + ".trace"),
          succeed("generate trace @" + kind + " --packets " + PACKETS));
    }
    Files.writeString(inputs.resolve("flows"), MIXED_FLOWS);
    Files.writeString(inputs.resolve("one"), "10.0.0.0/8\n");
    Files.writeString(inputs.resolve("six"), "2001:db8::/32 six\n");
    Files.writeString(
        inputs.resolve("hops"), "0.0.0.0/0 $(a)%s\n10.1.0.0/16\n10.1.2.3/32 /x\n::/0 six\n");
    Files.writeString(inputs.resolve("hops.trace"), "10.1.2.3\n10.1.2.4\n255.255.255.255\n");
  }

  @ParameterizedTest
  @CsvSource({
    "acl, classify, --filter steer, --icarus --verilator",
    "acl, classify, --filter steer --tcam 64 --bank-rows 8, --icarus",
    "prefixes, classify, --filter steer --bits-per-rule 1 --bank-rows 4, --icarus",
    "acl, classify, --filter tsa-bf, --icarus",
    "acl, classify, --filter tsa-bf --tcam 100, --icarus",
    "routes, route, --engine vbf, --icarus",
    "hops, route, --engine vbf, --icarus"
  })
  void aCircuitAnswersAsTheLabDoes(String rules, String command, String options, String simulators)
      throws Exception {
    String files = "@" + rules + " @" + rules + ".trace ";
    write(files + options + " --changes 60");
    lint();
    for (String simulator : simulators.split(" ")) {
      Result result = simulate(simulator);
      assertThat(result.exit).as(result.err).isZero();
      assertThat(result.out).isEqualTo(succeed(command + " " + files));
      assertThat(result.err).doesNotContain(" 0 writes");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "@flows --filter steer --bank-rows 2 --bits-per-rule 400",
    "@flows --filter tsa-bf --bits-per-rule 2000",
    "@flows --filter tsa-bf",
    "@one --filter steer --bits-per-rule 200",
    "@one --engine vbf"
  })
  void oddTablesPassTheirBench(String arguments) throws Exception {
    write(arguments + " --packets 100 --changes 24");
    lint();
    Result result = simulate("--stall", "60");
    assertThat(result.exit).as(result.err).isZero();
    assertThat(result.out.lines()).hasSize(100);
  }

  @ParameterizedTest
  @CsvSource({"steer", "tsa-bf"})
  void aFilterTakesAKeyEachClockAndCostsWhatReplaySays(String filter) throws Exception {
    String table = "@prefixes @prefixes.trace --filter " + filter;
    JsonNode summary = write(table + " --changes 0");
    JsonNode replay =
        new ObjectMapper().readTree(succeed("replay --json " + table)).at("/filters/0");
    assertThat(summary.get("bits")).isEqualTo(replay.get("bits"));

    int withTcam = summary.get("latency_clocks").asInt() + 1;
    double rows = replay.get("rows_searched_per_lookup").asDouble() * PACKETS;
    long banks = Math.round(rows / summary.at("/parameters/BANK_ROWS").asInt());
    Path wave = folder.resolve("a wave.vcd");
    assertThat(simulate("--stall", "0", "--wave", wave.toString()).err)
        .contains("in " + (PACKETS + withTcam) + " clocks", "quickest answer: " + withTcam + "\n")
        .contains("banks woken: " + banks + ";");
    assertThat(Files.readString(wave)).contains("out_wake");
  }

  @ParameterizedTest
  @CsvSource({
    "--filter steer, tcam",
    "--filter steer, tree0.level1",
    "--filter steer --tcam 256, tcam",
    "--filter tsa-bf, segment1",
    "--engine vbf, filter3",
    "--engine vbf, table0"
  })
  void aDamagedImageChangesTheAnswersAndFails(String options, String image) throws Exception {
    String files = "@routes @routes.trace ";
    write(files + options + " --changes 0");
    Path file = circuit().resolve("images/" + image + ".hex");
    Files.writeString(file, Files.readString(file).replaceAll("\\w", "0"));
    Result result = simulate();
    assertThat(result.exit).isOne();
    assertThat(result.err).contains("the model has");
    assertThat(result.out)
        .hasLineCount(PACKETS)
        .isNotEqualTo(succeed((options.contains("vbf") ? "route " : "classify ") + files));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TREES = 1",
        "LEVELS = 4",
        "NODE_ADDRESS_BITS = 2",
        "CHECK_ADDRESS_BITS = 0",
        "CHECK_ADDRESS_BITS = 1"
      })
  void anImageThatOutgrowsSteersCircuitWakesMoreBanksAndLosesNoWinner(String smaller)
      throws Exception {
    write("@acl @acl.trace --filter steer --bank-rows 8 --bits-per-rule 64 --changes 20");
    Path top = circuit().resolve("rtl/steer.v");
    String parameter = "parameter " + smaller.split(" ")[0] + " = \\d+";
    Files.writeString(top, Files.readString(top).replaceFirst(parameter, "parameter " + smaller));

    Result result = simulate("--stall", "10");
    assertThat(result.out).isEqualTo(succeed("classify @acl @acl.trace"));
    Matcher banks = Pattern.compile("banks woken: (\\d+); \\D+(\\d+)").matcher(result.err);
    assertThat(banks.find()).as(result.err).isTrue();
    assertThat(Long.parseLong(banks.group(1))).isGreaterThan(Long.parseLong(banks.group(2)));
  }

  @Test
  void tsaBfsCopiesOfItsSegmentsAreReported() throws IOException {
    Files.writeString(inputs.resolve("three"), "10.0.0.0/8\n11.1.0.0/16\n12.1.1.0/24\n");
    JsonNode summary = write("@three --filter tsa-bf --bits-per-rule 1000 --packets 1 --changes 0");
    long segments = 0;
    for (int i = 0; i < summary.at("/parameters/SEGMENTS").asInt(); i++) {
      segments += 32L * Files.readAllLines(circuit().resolve("images/segment" + i + ".hex")).size();
    }
    assertThat(summary.get("copied_bits").asLong()).isPositive().isEqualTo(2 * segments);
  }

  @Test
  void aShortImageOrAWrongCountFails() throws Exception {
    write("@one --engine vbf --packets 5 --changes 0");
    Path stream = circuit().resolve("sim/stream.txt");
    Files.writeString(stream, Files.readString(stream).replace("\nE ", "\nE 1"));
    assertThat(simulate().exit).isOne();

    Files.writeString(circuit().resolve("images/table1.hex"), "0\n");
    Result result = simulate();
    assertThat(result.exit).isOne();
    assertThat(result.err).contains("images/table1.hex: a number is missing");
  }

  @Test
  void synthesisCountsCellsAndRoutes() throws Exception {
    need("yosys");
    need("nextpnr-ice40");
    JsonNode summary = write("@one --filter steer --packets 1 --changes 0 --synthesise");
    assertThat(summary.get("luts").asInt()).isBetween(100, 2_500);
    assertThat(summary.get("flip_flops").asInt()).isGreaterThan(2 * 128);
    assertThat(summary.get("clock_mhz").asDouble()).isGreaterThan(100);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "@acl --filter gate | 64-bit multiplies",
        "@acl --filter tsa-bf-paper | loses packets",
        "@acl --filter expansion | yardstick",
        "@acl --filter stear | no filter of that name",
        "@routes --engine vbf-paper | wrong next hop",
        "@routes --engine trie | only as software",
        "@acl | choose one of",
        "@routes --engine vbf --tcam 9 | for a filter",
        "@six --engine vbf | no IPv4 route",
        "@acl --filter steer --tcam 250000 --bank-rows 1 --packets 1 | raise --bank-rows",
        "@acl --filter steer --packets 1000001 | --packets takes"
      })
  void refusesWithTheReasonAndWritesNothing(String arguments, String reason) {
    Result result = run("hardware " + arguments, "--out", circuit().toString());
    assertThat(result.exit).isEqualTo(2);
    assertThat(result.err).hasLineCount(1).contains(reason);
    assertThat(circuit()).doesNotExist();
  }

  @Test
  void replacesAnEarlierCircuitAndNothingElse() throws IOException {
    write("@one --engine vbf --packets 5");
    Path own = Files.writeString(circuit().resolve("rtl/own.v"), "");
    write("@one --filter steer --packets 5");
    assertThat(own).exists();
    assertThat(circuit().resolve("rtl/vbf.v")).doesNotExist();
    assertThat(circuit().resolve("images/table0.hex")).doesNotExist();

    Files.createDirectory(folder.resolve("rtl"));
    assertThat(run("hardware @one --filter steer", "--out", folder.toString()).err)
        .contains("already has a 'rtl'");
  }

  @Test
  void simulateSaysWhatToInstall() throws Exception {
    write("@one --filter steer --packets 5");
    Path tools = Files.createDirectory(folder.resolve("bin"));
    for (String tool : List.of("bash", "dirname", "readlink", "mktemp", "rm")) {
      Files.copy(need(tool), tools.resolve(tool));
    }
    Result result = execute("env", "PATH=" + tools, "./simulate");
    assertThat(result.exit).isEqualTo(2);
    assertThat(result.err).hasLineCount(1).contains("apt-get install iverilog");
  }

  private Path circuit() {
    return folder.resolve("a circuit");
  }

  private JsonNode write(String arguments) throws IOException {
    Result result = run("hardware --json " + arguments, "--out", circuit().toString());
    assertThat(result.exit).as(result.err).isZero();
    assertThat(circuit().resolve("summary.json")).hasContent(result.out);
    return new ObjectMapper().readTree(result.out);
  }

  private void lint() throws Exception {
    need("verilator");
    assertThat(
            execute(
                "bash",
                "-c",
                "verilator --lint-only -Wall rtl/*.v && verilator --lint-only -Wall --timing rtl/*.v sim/*.v"))
        .isEqualTo(new Result(0, "", ""));
  }

  private Result simulate(String... options) throws Exception {
    need("iverilog");
    return execute(
        Stream.concat(Stream.of("./simulate"), Stream.of(options)).toArray(String[]::new));
  }

  private Result execute(String... command) throws Exception {
    Process process =
        new ProcessBuilder(command)
            .directory(circuit().toFile())
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(folder.resolve("err").toFile())
            .start();
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).as("%s ends", command[0]).isTrue();
    } finally {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
    }
    return new Result(
        process.exitValue(),
        Files.readString(folder.resolve("out")),
        Files.readString(folder.resolve("err")));
  }

  /** Where a program is. Without it the test is skipped, or fails where CI is set. */
  private static Path need(String tool) {
    return Stream.of(System.getenv("PATH").split(":"))
        .map(place -> Path.of(place, tool))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseGet(
            () -> {
              String reason = "this test needs " + tool + ", from scripts/test-packages.txt";
              assertThat(System.getenv("CI")).as(reason).isNull();
              System.err.println("SKIPPED: " + reason);
              return Assumptions.abort(reason);
            });
  }

  private static String succeed(String words) {
    Result result = run(words);
    assertThat(result.exit).as(result.err).isZero();
    return result.out;
  }

  /** A word that begins with {@code @} names one of the inputs. */
  private static Result run(String words, String... more) {
    Stream<String> first =
        Stream.of(words.split(" +"))
            .map(
                word -> word.startsWith("@") ? inputs.resolve(word.substring(1)).toString() : word);
    String[] arguments = Stream.concat(first, Stream.of(more)).toArray(String[]::new);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        Main.commandLine(arguments)
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(arguments);
    return new Result(exit, out.toString(), err.toString());
  }
}
