package io.bloomgate.controller.web;

import com.google.common.base.Strings;
import com.google.common.collect.Comparators;
import com.google.common.collect.Lists;
import io.bloomgate.core.policy.Hits;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.core.review.RuleSearch;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.text.RuleText;
import io.bloomgate.rules.text.Words;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;

/** The policy's rules with their counts, as maps and lists for JSON. */
final class RulePages {
  static final int MOST_ROWS = 1_000;

  private static final int USUAL_ROWS = 100;

  /** A count is read once, or it would move under the sort. */
  record Row(Ranked rule, Hits.Count count) {
    static Row of(Ranked rule) {
      return new Row(rule, rule.hits().count());
    }

    String name() {
      return rule.rule().name();
    }
  }

  private static final Map<String, Comparator<Row>> ORDERS =
      Map.of(
          "name", Comparator.comparing(Row::name),
          "packets", Comparator.comparingLong(row -> row.count().packets()),
          "bytes", Comparator.comparingLong(row -> row.count().bytes()),
          "last-hit", Comparator.comparingLong(row -> row.count().lastMillis()));

  private RulePages() {}

  /** One page of the rules that a request asks for. */
  static Map<String, Object> page(
      PolicyInForce policy, Parameters asked, LongUnaryOperator numberOf) {
    List<Row> rows = rows(policy, asked);
    int offset = (int) Math.min(rows.size(), asked.number("offset", Integer.MAX_VALUE).orElse(0L));
    int limit = asked.number("limit", MOST_ROWS).orElse((long) USUAL_ROWS).intValue();
    Map<String, Object> page = head(policy, rows.size(), numberOf);
    page.put(
        "rules",
        rows.subList(offset, Math.min(rows.size(), offset + limit)).stream()
            .map(RulePages::describe)
            .toList());
    return page;
  }

  /** The counts of all the rules that it asks for. */
  static Map<String, Object> hits(
      PolicyInForce policy, Parameters asked, LongUnaryOperator numberOf, List<String> uncounted) {
    List<Row> rows = rows(policy, asked);
    Map<String, Object> page = head(policy, rows.size(), numberOf);
    page.put("waiting", uncounted);
    // A view, so that only one of 250,000 rows is a map at a time.
    page.put("rules", Lists.transform(rows, RulePages::counted));
    return page;
  }

  /** The rules that have taken most packets. */
  static List<Row> busiest(PolicyInForce policy, int most) {
    return policy.rules().stream()
        .map(Row::of)
        .filter(row -> row.count().packets() > 0)
        .collect(Comparators.greatest(most, ORDERS.get("packets")));
  }

  private static List<Row> rows(PolicyInForce policy, Parameters asked) {
    String sort = asked.text("sort").orElse("order");
    if (!sort.equals("order") && !ORDERS.containsKey(sort)) {
      throw new InputException(
          "sort takes order, name, packets, bytes or last-hit, not " + Words.quote(sort));
    }
    RuleSearch search = new RuleSearch(asked.text("search").orElse(""));
    String name = asked.text("name").orElse(null);
    String list = asked.text("list").orElse(null);
    boolean unused = asked.flag("unused");
    Stream<Row> rows =
        policy.rules().stream()
            .filter(rule -> list == null || rule.written().list().equals(list))
            .filter(
                rule ->
                    (name == null || rule.rule().name().equals(name)) && search.test(rule.rule()))
            .map(Row::of)
            .filter(row -> !unused || row.count().packets() == 0);
    boolean descending = asked.flag("descending");
    if (sort.equals("order")) {
      return descending ? rows.toList().reversed() : rows.toList();
    }
    return rows.sorted(descending ? ORDERS.get(sort).reversed() : ORDERS.get(sort)).toList();
  }

  private static Map<String, Object> head(
      PolicyInForce policy, int matching, LongUnaryOperator numberOf) {
    Map<String, Object> head = new LinkedHashMap<>();
    head.put("version", numberOf.applyAsLong(policy.version()));
    head.put("total", policy.rules().size());
    head.put("matching", matching);
    Map<String, Object> otherwise = counted(Row.of(policy.otherwise()));
    otherwise.remove("name");
    otherwise.put("actions", RuleText.formatActions(policy.defaultActions()));
    head.put("default", otherwise);
    head.put(
        "lists",
        policy.lists().values().stream()
            .sorted(
                Comparator.comparingInt(NamedList::priority)
                    .reversed()
                    .thenComparing(NamedList::name))
            .map(list -> describe(list, policy.sizeOf(list.name())))
            .toList());
    return head;
  }

  private static Map<String, Object> describe(NamedList list, int rules) {
    Map<String, Object> members = new LinkedHashMap<>();
    members.put("name", list.name());
    members.put("priority", list.priority());
    list.switchId().ifPresent(id -> members.put("switch", Long.toUnsignedString(id)));
    list.inPort().ifPresent(port -> members.put("in-port", port));
    members.put("rules", rules);
    return members;
  }

  private static Map<String, Object> describe(Row row) {
    WrittenRule written = row.rule().written();
    Rule rule = written.rule();
    Map<String, Object> members = counted(row);
    members.put("list", written.isSingle() ? null : written.list());
    members.put("priority", rule.priority());
    members.put("match", RuleText.formatMatch(rule));
    members.put("actions", RuleText.formatActions(rule.actions()));
    rule.switchId().ifPresent(id -> members.put("switch", Long.toUnsignedString(id)));
    members.put("pinned", rule.pinned());
    return members;
  }

  /** A member that is null is left out of the JSON. */
  private static Map<String, Object> counted(Row row) {
    Map<String, Object> members = new LinkedHashMap<>();
    long last = row.count().lastMillis();
    members.put("name", row.name());
    members.put("packets", row.count().packets());
    members.put("bytes", row.count().bytes());
    members.put("last-hit", last == 0 ? null : timeOf(last));
    members.put("origin", Strings.emptyToNull(row.rule().written().origin()));
    return members;
  }

  static String timeOf(long millis) {
    return Instant.ofEpochSecond(millis / 1_000).toString();
  }
}
