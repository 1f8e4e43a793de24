package io.bloomgate.lab.report;

import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A report as HTML. */
final class Page {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <style>
      body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
             max-width: 1180px; margin: 2em auto; padding: 0 1em; }
      h1 { font-size: 1.6em; overflow-wrap: anywhere; }
      h2 { margin-top: 2em; border-bottom: 1px solid #d5dae1; }
      .rows { overflow-x: auto; margin: 1.2em 0; }
      table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
      caption { text-align: left; font-weight: 600; padding-bottom: .3em; }
      th, td { padding: .25em .8em; border-bottom: 1px solid #e4e8ed; text-align: left; vertical-align: top; }
      th { background: #f3f5f8; }
      .number { text-align: right; white-space: nowrap; }
      figure { display: inline-block; vertical-align: top; width: 570px; max-width: 100%; margin: 1em 1em 1em 0; }
      svg { width: 100%; height: auto; }
      figcaption { font-size: .85em; }
      </style>
      """;

  private final StringBuilder html = new StringBuilder(HEAD);

  private Page() {}

  static String of(Report report) {
    Page page = new Page();
    page.element("title", report.title).append("</head>\n<body>\n");
    page.element("h1", report.title);
    Chart.shareColours(
        report.parts.stream()
            .flatMap(
                part -> part instanceof Report.Plot plot ? Stream.of(plot.chart()) : Stream.empty())
            .toList());
    for (Report.Part part : report.parts) {
      switch (part) {
        case Report.Heading heading -> page.element("h2", heading.text());
        case Report.Text text -> page.element("p", text.text());
        case Report.Rows rows -> page.table(rows.table());
        case Report.Plot plot -> page.figure(plot.chart());
      }
    }
    page.explain(report.terms);
    return page.html.append("</body>\n</html>\n").toString();
  }

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  private StringBuilder element(String tag, String text) {
    return html.append("<%s>%s</%s>\n".formatted(tag, escape(text), tag));
  }

  private void explain(Map<String, String> terms) {
    Table used = new Table("Terms", "term", "meaning");
    terms.forEach(
        (term, meaning) -> {
          if (Pattern.compile("\\b" + Pattern.quote(term) + "\\b", Pattern.CASE_INSENSITIVE)
              .matcher(html)
              .find(HEAD.length())) {
            used.row(term, meaning);
          }
        });
    if (!used.textRows().isEmpty()) {
      table(used);
    }
  }

  private void table(Table table) {
    html.append("<div class=\"rows\"><table>\n");
    element("caption", table.title);
    row(table, "th", table.columns);
    table.textRows().forEach(cells -> row(table, "td", cells));
    html.append("</table></div>\n");
  }

  private void row(Table table, String tag, List<String> cells) {
    html.append("<tr>");
    for (int i = 0; i < cells.size(); i++) {
      String style = isNumeric(table, i) ? " class=\"number\"" : "";
      html.append("<%s%s>%s</%s>".formatted(tag, style, escape(cells.get(i)), tag));
    }
    html.append("</tr>\n");
  }

  private static boolean isNumeric(Table table, int column) {
    return table.textRows().stream().allMatch(row -> row.get(column).matches("[-0-9.,%]+|never"));
  }

  private void figure(Chart chart) {
    String data =
        Base64.getEncoder().encodeToString(Csv.of(chart).getBytes(StandardCharsets.UTF_8));
    html.append("<figure>\n").append(Svg.of(chart));
    html.append("<figcaption><a download=\"").append(chart.fileName()).append(".csv\"");
    html.append(" href=\"data:text/csv;base64,").append(data);
    html.append("\">This plot's data as CSV</a></figcaption>\n</figure>\n");
  }
}
