package io.bloomgate.controller.web;

import com.google.gson.Gson;
import com.google.gson.JsonParser;
import io.bloomgate.controller.Application;
import io.bloomgate.core.Inspection;
import io.bloomgate.core.Trace;
import io.bloomgate.core.delivery.HostAddresses;
import io.bloomgate.core.delivery.Hosts;
import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.Filters;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.text.Addresses;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.Words;
import io.bloomgate.tables.engine.Engines;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What the dashboard asks besides RESTCONF, as maps and lists for JSON. */
final class Queries {
  private static final int MAX_ENTRIES_SHOWN = 50;
  private static final Comparator<Hosts.Host> BY_PLACE =
      Comparator.<Hosts.Host, Long>comparing(host -> host.place().switchId(), Long::compareUnsigned)
          .thenComparing(host -> host.place().port(), Integer::compareUnsigned)
          .thenComparingLong(Hosts.Host::id);

  private final Application application;

  Queries(Application application) {
    this.application = application;
    application
        .cluster()
        .ifPresent(
            node ->
                node.answerWith(
                    words -> new Gson().toJson(here(words.get(0), words.get(1), words.get(2)))));
  }

  /** A question about one switch, which goes to the node that serves it. */
  Object about(String switchId, String question, String argument) {
    long id = Application.parseSwitchId(switchId);
    return application
        .cluster()
        .flatMap(
            node ->
                node.otherOwnerOf(id)
                    .map(owner -> node.ask(owner, List.of(switchId, question, argument))))
        .<Object>map(JsonParser::parseString)
        .orElseGet(() -> here(switchId, question, argument));
  }

  private Object here(String switchId, String question, String argument) {
    return switch (question) {
      case "picture" -> picture(switchId);
      case "entries" -> entries(switchId, argument);
      case "trace" -> trace(switchId, argument);
      default -> throw new InputException("a node of another release asks for " + question);
    };
  }

  static Map<String, List<String>> choices() {
    return Map.of(
        "filters",
        Filters.types().stream().filter(FilterType::isSafe).map(FilterType::name).toList(),
        "engines",
        Engines.names(),
        "formats",
        FileFormat.allNames());
  }

  /** The filter's rows, and the banks if it names any. */
  private Map<String, Object> picture(String switchId) {
    return application.inspect(
        switchId,
        inspection ->
            inspection
                .banks()
                .map(banks -> Map.<String, Object>of("banks", banks))
                .orElseGet(() -> Map.of("rows", inspection.filterPicture())));
  }

  /** The newest entries whose text holds {@code search}, and whether there are more. */
  private Map<String, Object> entries(String switchId, String search) {
    List<Inspection.Installed> all = application.inspect(switchId, Inspection::entries);
    String wanted = search.strip().toLowerCase(Locale.ROOT);
    List<Map<String, String>> found =
        all.reversed().stream()
            .map(Queries::cellsOf)
            .filter(row -> String.join(" ", row.values()).toLowerCase(Locale.ROOT).contains(wanted))
            .limit(MAX_ENTRIES_SHOWN + 1)
            .toList();
    List<?> shown = found.subList(0, Math.min(found.size(), MAX_ENTRIES_SHOWN));
    return Map.of("total", all.size(), "rows", shown, "more", found.size() > shown.size());
  }

  /** With the policy's version, so that the page can tell when the answer is outdated. */
  private Map<String, Object> trace(String switchId, String packet) {
    long version = application.numberOf(application.policy().version());
    Trace trace = application.trace(switchId, packet);
    Map<String, Object> json = new HashMap<>(Map.of("stages", trace.stages(), "version", version));
    trace.rule().ifPresent(name -> json.put("rule", name));
    return json;
  }

  Map<String, String> portNames(String switchId) {
    Map<String, String> names = new HashMap<>();
    application
        .portNames(Application.parseSwitchId(switchId))
        .forEach((port, name) -> names.put(Integer.toUnsignedString(port), name));
    return names;
  }

  /** The hosts of one switch or of all, by place. A limit keeps those heard from last. */
  Map<String, Object> hosts(String switchId, String limit) {
    if (!limit.matches("\\d{0,9}")) {
      throw new InputException("limit is a number of hosts, not " + Words.quote(limit));
    }
    long most = limit.isEmpty() ? Hosts.MAX_HOSTS : Long.parseLong(limit);
    long id = switchId.isEmpty() ? 0 : Application.parseSwitchId(switchId);
    List<Hosts.Host> found =
        application.inspectHosts(
            known ->
                known
                    .latestFirst()
                    .filter(host -> switchId.isEmpty() || host.place().switchId() == id)
                    .limit(most + 1)
                    .toList());
    List<?> hosts = found.stream().limit(most).sorted(BY_PLACE).map(this::jsonOf).toList();
    return Map.of("hosts", hosts, "more", found.size() > most);
  }

  private Map<String, Object> jsonOf(Hosts.Host host) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("mac", Addresses.formatMac(host.mac()));
    host.vlan().ifPresent(vlan -> json.put("vlan", vlan));
    HostAddresses known = host.addresses();
    if (known.ipv4() != 0) {
      json.put("ipv4", Addresses.format(false, 0, known.ipv4()));
    }
    if (known.hasIpv6()) {
      json.put("ipv6", Addresses.format(true, known.ipv6High(), known.ipv6Low()));
    }
    json.put("switch", Long.toUnsignedString(host.place().switchId()));
    json.put("port", Integer.toUnsignedLong(host.place().port()));
    // Gson leaves out a null.
    json.put("port-name", application.portNames(host.place().switchId()).get(host.place().port()));
    return json;
  }

  private static Map<String, String> cellsOf(Inspection.Installed entry) {
    Instructions does = entry.flow().instructions();
    List<Action> actions = new ArrayList<>(does.apply());
    actions.addAll(does.gotoTable() == Instructions.NO_TABLE ? List.of() : Policy.FORWARD);
    Map<String, String> cells = new LinkedHashMap<>();
    cells.put("match", RuleText.formatMatch(entry.flow().match()));
    cells.put("actions", RuleText.formatActions(actions));
    cells.put("reason", entry.reason());
    entry.rule().ifPresent(name -> cells.put("rule", name));
    return cells;
  }
}
