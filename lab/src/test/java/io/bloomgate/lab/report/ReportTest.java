package io.bloomgate.lab.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xml.sax.InputSource;

class ReportTest {
  private static final String MARKUP = "<script>'a' & \"b\" 100%s</script>";

  @Test
  void usersTextStaysTextInThePage() {
    Report report = new Report(MARKUP);
    report.heading(MARKUP);
    report.text(MARKUP);
    report.table(new Table(MARKUP, MARKUP)).row(MARKUP);
    report.chart(Chart.lines(MARKUP, MARKUP, MARKUP)).point(MARKUP, 1, 2);
    report.chart(Chart.bars(MARKUP, MARKUP)).bar(MARKUP, MARKUP, 2);

    assertThat(report.toHtml()).doesNotContain("<script").contains("&lt;script&gt;'a' &amp;");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -3, 1, 1e-12, 5e11, Double.NaN, Double.POSITIVE_INFINITY})
  void anyValueGivesWellFormedPlot(double value) throws Exception {
    List<Chart> charts =
        List.of(
            Chart.lines("empty", "x", "y"),
            Chart.lines("line", "x", "y").point("a", value, value),
            Chart.lines("log", "x", "y")
                .withLogX()
                .withLogY()
                .point("a", value, value)
                .point("a", 2, 2),
            Chart.bars("bars", "y").bar("a", "g", value),
            Chart.bars("log bars", "y").withLogY().bar("a", "g", value));
    for (Chart chart : charts) {
      String svg = Svg.of(chart);
      var parser = DocumentBuilderFactory.newInstance().newDocumentBuilder();
      assertThat(
              parser
                  .parse(new InputSource(new StringReader(svg)))
                  .getDocumentElement()
                  .getTagName())
          .isEqualTo("svg");
      assertThat(svg).doesNotContain("NaN", "Infinity");
    }
  }

  @Test
  void aRateOfZeroIsPlottedOnALogarithmicAxis() {
    String svg = Svg.of(Chart.lines("t", "x", "y").withLogY().point("a", 5, 12).point("a", 6, 0));

    assertThat(labels(svg)).containsSequence("0", "10");
  }

  @Test
  void theAxisOfAShareEndsAtAll() {
    assertThat(labels(Svg.of(Chart.lines("t", "x", "% passed").point("a", 1, 99))))
        .contains("100")
        .doesNotContain("110");
    assertThat(labels(Svg.of(Chart.lines("t", "x", "pJ").point("a", 1, 99)))).contains("110");
  }

  @Test
  void aSeriesKeepsItsColourWhereAnotherIsMissing() {
    Chart first = Chart.lines("t", "x", "y").point("a", 1, 1).point("b", 1, 1);
    Chart second = Chart.lines("t", "x", "y").point("b", 1, 1);
    Chart third = Chart.bars("t", "y").bar("b at 8", "g", 1).bar("b at 9", "g", 1).bar("c", "g", 1);

    Chart.shareColours(List.of(first, second, third));

    assertThat(Svg.of(second)).contains("rgb(213,94,0)").doesNotContain("rgb(0,114,178)");
    assertThat(third.series().keySet()).map(third::colourOf).containsExactly(1, 0, 2);
  }

  @Test
  void thePageExplainsTheTermsThatItUses() {
    Report report = new Report("t").term("misses", "no entry").term("rate", "a share");
    report.text("Misses were generated.");

    assertThat(report.toHtml()).contains("no entry").doesNotContain("a share");
    assertThat(report.toText()).doesNotContain("no entry");
  }

  private static List<String> labels(String svg) {
    return Pattern.compile(">([^<>]+)</text").matcher(svg).results().map(m -> m.group(1)).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"0|0", "13.44|13.4", "0.004567|0.00457", "999.7|1,000", "123456.7|123,457", "NaN|-"})
  void figuresKeepThreeDigits(double value, String text) {
    assertThat(Numbers.brief(value)).isEqualTo(text);
  }

  @Test
  void csvQuotesWhatNeedsIt() {
    Map<String, Object> record = new LinkedHashMap<>();
    record.put("text", "a,\"b\"");
    record.put("none", null);
    record.put("number", 0.5);

    assertThat(Csv.of(List.of(record))).isEqualTo("text,none,number\n\"a,\"\"b\"\"\",,0.5\n");
  }
}
