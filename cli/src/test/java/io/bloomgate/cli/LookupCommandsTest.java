package io.bloomgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.filters.lookup.RouteTableType;
import io.bloomgate.filters.lookup.RouteTables;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code bloomgate route} and {@code bloomgate urls}, as a user runs them. */
class LookupCommandsTest {
  private static final String ROUTES =
      """
      10.0.0.0/8 core
      10.1.0.0/16 192.0.2.1
      2001:db8::/32 six
      2001:db8::1/128 host
      """;
  private static final String ADDRESSES =
      "10.1.2.3\n2001:db8::1\n10.2.0.0\n2001:db8::2\n11.0.0.0\n";

  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  static Stream<String> engines() {
    return RouteTables.types().stream().filter(RouteTableType::isSafe).map(RouteTableType::name);
  }

  @ParameterizedTest
  @MethodSource("engines")
  void routeAnswersBothFamiliesInOrderAfterUpdates(String engine) throws IOException {
    String updates = file("updates", "W 10.1.0.0/16\nW 10.9.0.0/16\nA 2001:db8::/32 other\n");
    assertThat(route(ROUTES, ADDRESSES, "--engine", engine, "--updates", updates)).isZero();
    assertThat(out)
        .hasToString(
            "10.1.2.3 core\n2001:db8::1 host\n10.2.0.0 core\n2001:db8::2 other\n11.0.0.0 -\n");
    assertThat(err.toString()).contains("updates: 3;", "absent: 1");
  }

  @Test
  void routeKeepsTheFirstOfARepeatedPrefixAndNamesOneWithNoNextHop() throws IOException {
    assertThat(route("10.0.0.0/8 a\n10.0.0.0/8 b\n10.1.0.0/16\n", "10.0.0.1\n10.1.0.1\n")).isZero();
    assertThat(out).hasToString("10.0.0.1 a\n10.1.0.1 10.1.0.0/16\n");
    assertThat(err.toString()).contains("repeat a prefix: 1");
  }

  @Test
  void routeShowsFiguresApartFromItsAnswers() throws IOException {
    assertThat(route(ROUTES, ADDRESSES, "--engine", "all,vbf-paper", "--stats")).isZero();
    assertThat(out.toString().lines()).hasSize(5).startsWith("10.1.2.3 192.0.2.1");
    assertThat(err.toString())
        .contains("vbf-paper is for measuring", "IPv4: 2 prefixes; 3 addresses, 2 with a route")
        .contains("IPv6: 2 prefixes", "off-chip reads", "| bf-chaining");
  }

  @Test
  void routeAnswersMoreAddressesThanABatchHolds() throws IOException {
    assertThat(route(ROUTES, ADDRESSES.repeat(14_000))).isZero();
    String five =
        "10.1.2.3 192.0.2.1\n2001:db8::1 host\n10.2.0.0 core\n2001:db8::2 six\n11.0.0.0 -\n";
    assertThat(out.toString().equals(five.repeat(14_000))).isTrue();
  }

  @Test
  void routeStopsAtABadLineAndSaysWhere() throws IOException {
    assertThat(route(ROUTES + "10.0.0.0/33 x\n", ADDRESSES)).isEqualTo(2);
    assertThat(route(ROUTES + "W 10.0.0.0/8\n", ADDRESSES)).isEqualTo(2);
    assertThat(route(ROUTES, "10.0.0.1\n10.0.0.256\n")).isEqualTo(2);
    assertThat(route(ROUTES, ADDRESSES, "--engine", "tree")).isEqualTo(2);
    assertThat(out).hasToString("10.0.0.1 core\n");
    assertThat(err.toString().lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("routes, line 5", "10.0.0.0/33"),
            line -> assertThat(line).contains("routes, line 5", "--updates"),
            line -> assertThat(line).contains("addresses, line 2", "10.0.0.256"),
            line -> assertThat(line).contains("no engine 'tree'", "trie"));
  }

  @Test
  void thePublishedVectoredFilterRefusesMoreNextHopsThanItHasPorts() throws IOException {
    String routes =
        IntStream.range(0, 65)
            .mapToObj(i -> "10.0." + i + ".0/24 hop" + i + "\n")
            .collect(Collectors.joining());
    assertThat(route(routes, ADDRESSES, "--engine", "vbf-paper")).isEqualTo(2);
    assertThat(err.toString()).contains("at most 64 next hops");
  }

  @Test
  void urlsKeepsAHostOnOneServerUnlessTheListNamesAnother() throws IOException {
    String list =
        file("list", "url\tserver\nhttp://a.org/1\nhttp://A.org/2\nhttp://a.org/x\tcache 7\n");
    String requests =
        file("requests", "http://a.org/x\nhttp://a.org/X\nhttp://a.org/1\nhttp://A.org/2\n");
    assertThat(run("urls", list, requests, "--servers", "1000", "--stats")).isZero();
    String[] servers =
        out.toString().lines().map(line -> line.split("\t")[1]).toArray(String[]::new);
    assertThat(servers).containsExactly("cache 7", "-", servers[3], servers[2]);
    assertThat(servers[2]).startsWith("server-");
    assertThat(err.toString()).contains("3 URLs; 3 requests found, 1 not", "| fht");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://a.org/1,2\tone\n",
        "one\t\"http://a.org/1,2\"\n",
        "Placement\nURL;Server;Note\nhttp://a.org/1,2;one;new\n",
        "server,url\none,\"http://a.org/1,2\"\n",
        "url;size;server\nhttp://a.org/1,2;512;one\nurl;size;server\n",
        "server, url, note\none, \"http://a.org/1,2\", \"a \"\"b\"\", c\"\n",
        "\ufeffhttp://a.org/1,2\u00a0\tone # moved\n// gone\n"
      })
  void urlsReadsAListAsASpreadsheetSavesIt(String list) throws IOException {
    assertThat(run("urls", file("list", list))).isZero();
    assertThat(out).hasToString("http://a.org/1,2\tone\n");
  }

  @Test
  void urlsKeepsEveryUrlLetterForLetter() throws IOException {
    String list =
        """
        münchen.de/x²\ta
        münchen.de/x2\tb
        http://a.org/a\u200cb\tc
        http://a.org/ab\td
        //cdn.a.org/x\te
        a.org#top\tf
        """;
    assertThat(run("urls", file("list", list))).isZero();
    assertThat(out).hasToString(list);
    assertThat(err.toString()).isEmpty();
  }

  @Test
  void urlsSaysWhichColumnItTakesForTheServer() throws IOException {
    assertThat(run("urls", file("list", "url,hits\nhttp://a.org/1,7\n"))).isZero();
    assertThat(err.toString()).contains("no column is named server, so 'hits' is taken");
  }

  @Test
  void urlsWarnsOfCommasThatMayPartColumns() throws IOException {
    assertThat(run("urls", file("list", "http://a.org/1,one\n"))).isZero();
    assertThat(err.toString()).contains("add a header");
  }

  @Test
  void urlsRefusesBadLinesAndSettings() throws IOException {
    assertThat(run("urls", file("list", "http://a.org/\nnonsense\n"))).isEqualTo(2);
    assertThat(run("urls", file("list", "http://a.org/\n"), "--base", "12")).isEqualTo(2);
    assertThat(run("urls", file("list", "http://a.org/\n"), "--servers", "0")).isEqualTo(2);
    assertThat(run("urls", file("list", "\1\2\3\4"))).isEqualTo(2);
    assertThat(err.toString())
        .contains("list, line 2", "power of two", "at least one server", "list: is not text");
  }

  private int route(String routes, String addresses, String... options) throws IOException {
    Stream<String> command =
        Stream.of("route", file("routes", routes), file("addresses", addresses));
    return run(Stream.concat(command, Stream.of(options)).toArray(String[]::new));
  }

  private int run(String... arguments) {
    return Main.commandLine(arguments)
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(arguments);
  }

  private String file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }
}
