package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bloomgate.controller.Application;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.core.Inspection;
import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.Filters;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.json.PolicyJson;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.tables.engine.Engines;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What the dashboard asks besides RESTCONF, as maps and lists for JSON. */
final class Queries {
  private static final int MAX_ENTRIES_SHOWN = 50;

  private final Application application;

  Queries(Application application) {
    this.application = application;
  }

  static Map<String, List<String>> choices() {
    return Map.of(
        "filters",
        Filters.types().stream().filter(FilterType::isSafe).map(FilterType::name).toList(),
        "engines",
        Engines.names());
  }

  static Map<String, Object> readRules(String name, byte[] file) {
    List<String> warnings = new ArrayList<>();
    RuleOptions options = RuleOptions.forPolicy(warnings::add).atMost(PolicyReader.MAX_RULES);
    Policy policy = RuleFiles.read(name, new ByteArrayInputStream(file), options).policy();
    PolicyCheck.check(policy);
    String body = new String(PolicyJson.toBytes(policy), UTF_8);
    return Map.of("rules", policy.rules().size(), "warnings", warnings, "body", body);
  }

  List<Map<String, Object>> picture(String switchId) {
    return application.inspect(switchId, Inspection::filterPicture).stream()
        .map(row -> Map.of("name", row.name(), "fill", row.fill()))
        .toList();
  }

  /** The newest entries whose text holds {@code search}, and whether there are more. */
  Map<String, Object> entries(String switchId, String search) {
    List<Inspection.Installed> all = application.inspect(switchId, Inspection::entries);
    String wanted = search.strip().toLowerCase(Locale.ROOT);
    List<List<String>> found =
        all.reversed().stream()
            .map(Queries::cellsOf)
            .filter(cells -> String.join(" ", cells).toLowerCase(Locale.ROOT).contains(wanted))
            .limit(MAX_ENTRIES_SHOWN + 1)
            .toList();
    List<List<String>> shown = found.subList(0, Math.min(found.size(), MAX_ENTRIES_SHOWN));
    return Map.of("total", all.size(), "rows", shown, "more", found.size() > shown.size());
  }

  private static List<String> cellsOf(Inspection.Installed entry) {
    return List.of(
        RuleText.formatMatch(entry.flow().match()),
        RuleText.formatActions(entry.flow().instructions().apply()),
        entry.reason());
  }
}
