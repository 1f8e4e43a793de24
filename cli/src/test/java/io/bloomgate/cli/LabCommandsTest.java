package io.bloomgate.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bloomgate.cli.common.Subcommand;
import io.bloomgate.lab.generate.AccessListGenerator;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.files.traffic.TrafficReader;
import io.bloomgate.testing.Form;
import io.bloomgate.testing.SharedData;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The lab's commands, as a user runs them. A word that starts with @ names a temporary file. */
class LabCommandsTest {
  private record Run(int exit, String out, String err) {}

  @TempDir Path folder;

  @BeforeEach
  void writeSmallInputs() throws IOException {
    Files.writeString(
        folder.resolve("rules"), "0.0.0.0/0\n10.0.0.0/8\n10.1.0.0/16\n2001:db8::/32\n");
    Files.writeString(
        folder.resolve("traffic"), "10.1.2.3\n10.2.0.0\n11.0.0.0\n2001:db8::1\n::1\n");
    Files.writeString(folder.resolve("hits"), "10.1.2.3\n");
    Files.writeString(folder.resolve("empty"), "");
    Files.writeString(folder.resolve("flows"), "in_port=1,actions=drop\n");
  }

  private Run run(String line, Path... files) {
    String[] args =
        Stream.concat(
                Arrays.stream(line.split(" +"))
                    .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) : word),
                Arrays.stream(files))
            .map(Object::toString)
            .toArray(String[]::new);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        Main.commandLine(args)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(args);
    return new Run(exit, out.toString(), err.toString());
  }

  private String output(String line, Path... files) {
    Run run = run(line, files);
    assertThat(run.exit).as(run.err).isZero();
    return run.out;
  }

  private JsonNode json(String line) throws IOException {
    return new ObjectMapper().readTree(output(line + " --json"));
  }

  private Path save(String name, String line, Path... files) throws IOException {
    return Files.writeString(folder.resolve(name), output(line, files));
  }

  @Test
  void helpEndsWithExamplesOfItsOwn() {
    assertThat(output("--help")).contains("Examples:", "bloomgate demo");
    assertThat(output("generate acl --help")).doesNotContain("bloomgate demo");
  }

  @Test
  void classifyPrintsPlacesFromOneAndZeroForNone() {
    assertThat(output("classify @rules @traffic")).isEqualTo("3\n2\n1\n4\n0\n");
  }

  @Test
  void classifyAgreesWithLinearSearchOnClassBenchSets() throws IOException {
    List<Path> sets;
    try (Stream<Path> files = Files.walk(SharedData.path("classbench"))) {
      sets =
          files
              .filter(Files::isRegularFile)
              .filter(f -> !f.getFileName().toString().contains("trace"))
              .sorted()
              .toList();
    }
    assertThat(sets).hasSizeGreaterThan(20);
    for (int i = 0; i < sets.size(); i += Form.shortOrLong(7, 1)) {
      Path set = sets.get(i);
      Path trace = save("trace", "generate trace --packets 500 --locality 0", set);
      RuleFile rules = RuleFiles.read(set, RuleOptions.forMatching(warning -> {}));
      List<String> expected = new ArrayList<>();
      try (TrafficReader packets = TrafficReader.open(trace, warning -> {})) {
        for (long[] key = Keys.empty(); packets.next(key); ) {
          expected.add(Integer.toString(rules.policy().linearSearch(key) + 1));
        }
      }
      assertThat(output("classify", set, trace).lines())
          .as("%s", set)
          .hasSize(500)
          .isEqualTo(expected);
    }
  }

  @Test
  void replayTakesTheDefaultRouteForTheTableMiss() throws IOException {
    JsonNode replay = json("replay @rules @traffic --filter none,tsa-bf --bits-per-rule 1000");

    assertThat(Stream.of("rules", "packets", "hits", "misses").map(key -> replay.get(key).asInt()))
        .containsExactly(4, 5, 3, 2);
    assertThat(replay.at("/filters/0/false_positives").asInt()).isEqualTo(2);
    JsonNode filter = replay.at("/filters/1");
    assertThat(filter.get("name").asText()).isEqualTo("tsa-bf");
    assertThat(filter.get("bits").asInt()).isBetween(3_900, 4_000);
    assertThat(filter.get("filtered").asInt()).isEqualTo(2);
    assertThat(filter.fieldNames())
        .toIterable()
        .contains("shadow_bytes", "false_negatives", "words_read_per_lookup", "energy_pj_per_miss");
  }

  @Test
  void catchAllAmongTheRulesLeavesNoMissesAndWarningSaysWhy() throws IOException {
    Files.writeString(
        folder.resolve("list"), "priority=9,ip,actions=drop\npriority=1,tcp,actions=drop\n");

    Run run = run("replay @list --packets 100");

    assertThat(run.out).contains("100 hits and 0 misses");
    assertThat(run.err).contains("matches everything but is not the last");
  }

  @Test
  void energyFollowsTheSettings() throws IOException {
    String replay = "replay @rules @traffic --filter none --search-pj 1000";

    assertThat(json(replay).at("/filters/0/energy_pj_per_miss").asDouble())
        .isCloseTo(1.5, within(1e-9));
    assertThat(json(replay + " --unscaled-energy").at("/filters/0/energy_pj_per_miss").asDouble())
        .isEqualTo(1000);
    assertThat(output(replay)).contains("Modelled energy");
  }

  @Test
  void thePartsOfEnergyAddUpAndALossIsSaidPlainly() throws IOException {
    String replay = "replay @rules @traffic --filter gate --tcam 10";
    JsonNode gate = json(replay).at("/filters/0");

    assertThat(gate.get("energy_pj").valueStream().mapToDouble(JsonNode::asDouble).sum())
        .isCloseTo(gate.get("energy_pj_per_lookup").asDouble(), within(1e-6));
    assertThat(gate.get("hits").asLong() + gate.get("misses").asLong())
        .isEqualTo(json(replay).get("packets").asLong());
    assertThat(output(replay)).contains("gate costs more than it saves", "Choose no filter");
  }

  @Test
  void aDesignersPricesReplaceThoseThatTheyName() throws IOException {
    Files.writeString(folder.resolve("prices"), "# ours\r\ncell = 0\r\nbank 2.5e1 # pJ\r\n");

    assertThat(
            json("replay @rules @traffic --filter none --costs @prices")
                .at("/filters/0/energy_pj/tcam")
                .asDouble())
        .isEqualTo(25);
  }

  @Test
  void theSizeOfLeastEnergyIsNoDearerThanTheUsualOne() throws IOException {
    String options = " @rules @traffic --filter tsa-bf";
    String key = "/filters/0/energy_pj_per_lookup";

    assertThat(json("size --energy" + options).at(key).asDouble())
        .isPositive()
        .isLessThanOrEqualTo(json("replay" + options).at(key).asDouble());
  }

  @Test
  void replayOfNoPacketsOrNoMissesHasNoMeaninglessFigure() throws IOException {
    for (String traffic : List.of("@empty", "@hits")) {
      assertThat(output("replay @rules " + traffic + " --report @page.html")).doesNotContain("NaN");
      assertThat(folder.resolve("page.html")).content().doesNotContain("NaN'", "NaN ", ">NaN");
      assertThat(json("replay @rules " + traffic).at("/filters/0/break_even_miss_rate").isNull())
          .isTrue();
    }
  }

  @Test
  void generatedFileReplaysAsTheGeneratedTrafficDoes() throws IOException {
    save("acl", "generate acl --rules 200");
    save("trace", "generate trace @acl --packets 2000 --seed 5");

    assertThat(json("replay @acl @trace --seed 5"))
        .isEqualTo(json("replay @acl --packets 2000 --seed 5"));
  }

  @Test
  void generatedTraceFollowsTheSeed() throws IOException {
    save("acl", "generate acl --rules 200");
    String line = "generate trace @acl --packets 500 --seed ";

    assertThat(output(line + 5)).isEqualTo(output(line + 5)).isNotEqualTo(output(line + 6));
  }

  @Test
  void generatedAccessListReadsBackAsItsRules() throws IOException {
    Path file = save("acl", "generate acl --rules 200 --seed 2");
    Policy read = RuleFiles.read(file, RuleOptions.forMatching(warning -> {})).policy();

    assertThat(read.rules().stream().map(rule -> rule.expand()).toList())
        .isEqualTo(
            new AccessListGenerator(2).rules(200).stream().map(rule -> rule.expand()).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"policy", "prefixes", "routes", "routes --ipv6"})
  void generatedRulesFollowTheSeedAndCanBeCached(String kind) throws IOException {
    String line = "generate " + kind + " --rules 300";
    assertThat(save("made", line)).hasContent(output(line));
    assertThat(output(line + " --seed 2")).isNotEqualTo(output(line));

    JsonNode replay = json("replay @made --tcam 50 --packets 2000");
    assertThat(replay.get("rules").asInt()).isEqualTo(300);
    assertThat(replay.get("misses").asInt()).isBetween(51, 1_999);
  }

  @Test
  void steerWakesOneBankOfACacheAndEvictionByUsePuntsLess() throws IOException {
    save("prefixes", "generate prefixes --rules 3000");
    String replay = "replay @prefixes --tcam 320 --packets 20000 --filter steer --bank-rows 16";
    JsonNode steer = json(replay).at("/filters/0");

    assertThat(steer.get("rows_searched_per_lookup").asDouble()).isBetween(15.0, 17.0);
    assertThat(steer.get("tcam_rows").asInt()).isEqualTo(352);
    assertThat(steer.get("misses").asInt())
        .isLessThan(json(replay + " --eviction oldest").get("misses").asInt() * 9 / 10);
  }

  @Test
  void sizeFoundIsEnoughInReplay() throws IOException {
    save("prefixes", "generate prefixes --rules 500");
    JsonNode size = json("size @prefixes --packets 8000 --fpr 0.05 --filter tsa-bf,none");
    JsonNode found = size.at("/filters/0");

    JsonNode replay =
        json(
            "replay @prefixes --packets 8000 --filter tsa-bf --bits-per-rule "
                + found.get("bits_per_rule"));

    assertThat(replay.at("/filters/0/false_positive_rate").asDouble()).isBetween(0.02, 0.05);
    assertThat(found.get("switch_flags").asText())
        .isEqualTo("--tcam 500 --filter tsa-bf --filter-bits " + found.get("bits"));
    assertThat(size.at("/filters/1/reached").asBoolean()).isFalse();
  }

  @Test
  void sizeOfFewRulesIsNoLessThanTheFilterTakes() throws IOException {
    String options = " @rules --packets 2000 --filter tsa-bf";
    JsonNode found = json("size" + options + " --report @page.html").at("/filters/0");

    JsonNode replay = json("replay" + options + " --bits-per-rule " + found.get("bits_per_rule"));

    assertThat(replay.at("/filters/0/bits").asInt()).isBetween(1, found.get("bits").asInt());
    assertThat(folder.resolve("page.html")).content().doesNotContain("Infinity", "NaN");
  }

  @Test
  void csvHasRowPerFilterAndSizeAndThePageHasFourPlots() {
    String csv =
        output(
            "replay @rules @traffic --filter tsa-bf,pbf --bits-per-rule 8,16 --csv --report @page.html");

    assertThat(csv.lines()).hasSize(5).first().asString().startsWith("name,safe,bits_per_rule,");
    assertThat(folder.resolve("page.html"))
        .content()
        .matches(page -> page.split("<svg").length == 5);
  }

  @Test
  void reproduceWritesTableAndPlots() {
    assertThat(output("reproduce wto-disbf --quick --plots @"))
        .contains("| paper", "| ours", "wto-disbf-1.svg)");
    assertThat(folder.resolve("wto-disbf-1.svg")).content().startsWith("<svg");
    assertThat(output("reproduce wto-disbf --quick --csv"))
        .startsWith("paper,source,")
        .contains(",plot,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "replay @absent                      | absent",
        "replay @rules --filter magic        | there is no filter 'magic'",
        "replay @rules --tcam 0              | --tcam takes 1 to",
        "replay @rules --bits-per-rule NaN   | --bits-per-rule takes",
        "replay @rules --bits-per-rule 1e9   | at most",
        "replay @rules --bank-rows 0         | a bank has 1 to",
        "replay @rules --eviction oldest     | give --tcam too",
        "replay @rules --tcam 9 --eviction lru | frequency or oldest",
        "replay @rules --tcam 2k             | is not a whole number",
        "replay @rules --tcam 9999999999     | is out of range",
        "replay @rules --bits-per-rule 8,x   | is not a number",
        "generate acl --seed one             | is not a whole number",
        "size @rules --fpr 1%                | is not a number",
        "help replay                         | Unmatched argument",
        "repaly @rules --json                | Did you mean: bloomgate replay",
        "replay @rules --miss-rate 25        | --miss-rate takes 0 to 1",
        "replay @rules @traffic --packets 5  | generated traffic",
        "replay @rules --json --csv          | choose one",
        "replay @rules --costs 7nm           | there is no file",
        "replay @rules --costs @rules        | a price is a name and picojoules",
        "replay @rules --costs 45nm --word-pj 1 | leave them or --costs out",
        "size @rules --energy --fpr 0.1      | choose one",
        "replay @rules --report @traffic     | ends in .html",
        "replay @rules --report @no/a.html   | there is no folder",
        "replay - -                          | both come from standard input",
        "route - -                           | both come from standard input",
        "urls - -                            | both come from standard input",
        "stats --url http://127.0.0.1:81810  | --url takes an address",
        "bench --json network                | with options last",
        "size @rules --fpr 5                 | between 0 and 1",
        "size @rules @hits                   | no packet misses",
        "generate                            | say what to generate",
        "generate routes --rules -1          | --rules takes 1 to",
        "generate trace @flows               | more than a trace file holds",
        "reproduce magic                     | there is no paper",
        "reproduce tsa-bf --data @           | has no routes/"
      })
  void mistakeGetsItsCauseAndExitTwo(String line, String cause) {
    Run run = run(line);

    assertThat(run.exit).isEqualTo(Subcommand.BAD_INPUT);
    assertThat(run.err).contains(cause).doesNotContain("Exception");
    assertThat(run.out).isEmpty();
  }
}
