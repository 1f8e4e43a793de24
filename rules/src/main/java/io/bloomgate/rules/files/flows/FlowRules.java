package io.bloomgate.rules.files.flows;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.text.ActionParser;
import io.bloomgate.rules.text.MatchParser;
import io.bloomgate.rules.text.PortNames;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The output of {@code ovs-ofctl dump-flows}, and the input of {@code ovs-ofctl add-flows}. */
public final class FlowRules implements PortNames {
  private static final int DEFAULT_PRIORITY = 32768;
  private static final int PRIORITIES = 1 << 16;

  /** Ports known only by name are numbered from here, clear of the usual numbers. */
  private static final int FIRST_NAMED_PORT = 0x8000;

  private static final Pattern ACTIONS = Pattern.compile("(?i)(?<![\\w\"])actions?\\s*=");
  private static final Pattern REPLY = Pattern.compile("(?i)(OFPST|NXST)_FLOW\\b");
  private static final Pattern MININET_PORT = Pattern.compile("(?i)\\w+-eth([1-9]\\d{0,3})");

  /** What a flow has besides its match and actions, and a rule does without. */
  private static final Set<String> NOT_MATCHED =
      Set.of(
          ("cookie duration n_packets n_bytes n_offload_packets n_offload_bytes idle_age hard_age"
                  + " idle_timeout hard_timeout importance send_flow_rem reset_counts check_overlap"
                  + " no_packet_counts no_byte_counts out_port out_group add")
              .split(" ", -1));

  private static final Set<String> COMMANDS =
      Set.of("delete", "delete_strict", "modify", "modify_strict");

  private final Lines lines;
  private final RuleList rules;
  private final RuleOptions options;
  private final Map<String, Integer> namedPorts = new LinkedHashMap<>();
  private final List<Integer> tableOfRule = new ArrayList<>();
  private final TreeSet<Integer> tablesSeen = new TreeSet<>();
  private final int wantedTable;
  private boolean anyHasActions;

  public FlowRules(Content content, RuleList rules, RuleOptions options) {
    this.lines = content.lines();
    this.rules = rules;
    this.options = options;
    this.wantedTable =
        options.table().map(name -> (int) Words.number("--table", name, 8)).orElse(-1);
  }

  public RuleFile read() {
    Runnable reading = this::readFlow;
    boolean dumpEnded = false;
    boolean replyGoesOn = false;
    while (lines.next()) {
      if (REPLY.matcher(lines).lookingAt() || Prompts.isPrompt(lines)) {
        dumpEnded |= !tablesSeen.isEmpty() && !replyGoesOn;
        replyGoesOn = lines.toString().contains("[more]");
      } else {
        if (dumpEnded) {
          lines.source().warn("several dumps are read as one table");
        }
        rules.readLine(reading);
      }
    }
    if (wantedTable >= 0 && !tablesSeen.contains(wantedTable)) {
      throw lines.source().error("has no table " + wantedTable + ", only " + tablesSeen);
    }
    if (!namedPorts.isEmpty()) {
      lines
          .source()
          .warn(
              "%d ports have names and no numbers, so they are numbered from %d"
                  .formatted(namedPorts.size(), FIRST_NAMED_PORT));
    }
    rankTables();
    letLaterFlowsReplace();
    return rules.finish(List.of());
  }

  private void readFlow() {
    String line = withoutWrapping(lines.toString());
    Matcher actions = ACTIONS.matcher(line);
    boolean hasActions = actions.find();
    anyHasActions |= hasActions;
    int table = 0;
    int priority = DEFAULT_PRIORITY;
    List<String> terms = new ArrayList<>();
    for (String word : Words.split(hasActions ? line.substring(0, actions.start()) : line)) {
      int equals = word.indexOf('=');
      String name = (equals < 0 ? word : word.substring(0, equals)).toLowerCase(Locale.ROOT);
      if (name.equals("table")) {
        table = (int) Words.number(name, word.substring(equals + 1), 8);
      } else if (name.equals("priority")) {
        priority = (int) Words.number(name, word.substring(equals + 1), 16);
      } else if (COMMANDS.contains(name)) {
        throw new InputException("only flows to add can be read, not " + name);
      } else if (!NOT_MATCHED.contains(name)) {
        terms.add(word);
      } else if (name.endsWith("_timeout") && options.needsActions()) {
        lines.source().warn("timeouts are ignored: a policy's rules stay until they are deleted");
      }
    }
    tablesSeen.add(table);
    if (wantedTable >= 0 && table != wantedTable) {
      rules.passOver();
      return;
    }
    if (!hasActions && (anyHasActions || line.toLowerCase(Locale.ROOT).contains("duration="))) {
      throw new InputException("the flow is cut off before its actions");
    }
    Rule rule = matching(terms, priority);
    if (wantedTable < 0 && table != 0 && options.needsActions()) {
      throw new UnsupportedRuleException(
          "the flow is in table " + table + ", and a policy is one table; --table picks one");
    }
    if (!hasActions && options.needsActions()) {
      lines.source().warn("flows with no actions forward");
    }
    rules.add(
        rule.withActions(
            hasActions ? actionsOf(line.substring(actions.end()), rule) : Policy.FORWARD));
    tableOfRule.add(table);
  }

  /** Takes off a closing comment, and the quotes of a spreadsheet that saved a line as one cell. */
  private static String withoutWrapping(String line) {
    int comment = line.indexOf('#');
    String text = comment > 0 ? line.substring(0, comment).strip() : line;
    if (text.startsWith("\"")) {
      return text.replace("\"\"", "\0").replace("\"", "").replace('\0', '"');
    }
    return text;
  }

  private Rule matching(List<String> terms, int priority) {
    MatchParser match = new MatchParser(this);
    for (String term : terms) {
      match.add(term);
      if (term.equalsIgnoreCase("nw_proto=0")) {
        lines
            .source()
            .warn("nw_proto=0 matches protocol 0, as in ovs-ofctl, and not every protocol");
      }
    }
    return match.toRule(rules.nextName(), priority, OptionalLong.empty());
  }

  /** What Open vSwitch does for {@code normal}, a policy does for {@code forward}. */
  private List<Action> actionsOf(String text, Rule rule) {
    try {
      List<Action> actions = new ArrayList<>(ActionParser.parse(text, rule.match(), this));
      ActionParser.checkAgainst(rule.match(), actions);
      actions.replaceAll(
          action -> action.equals(Action.Output.to(Port.NORMAL)) ? new Action.Forward() : action);
      return actions;
    } catch (UnsupportedRuleException cause) {
      if (options.needsActions()) {
        throw cause;
      }
      lines.source().warn("actions that a rule cannot hold, such as goto_table, count as forward");
      return Policy.FORWARD;
    }
  }

  @Override
  public int numberOf(String name) {
    Matcher mininet = MININET_PORT.matcher(name);
    if (mininet.matches()) {
      return Integer.parseInt(mininet.group(1));
    }
    if (options.needsActions()) {
      throw new UnsupportedRuleException(
          "port " + Words.quote(name) + " has no number; dump the flows with --no-names");
    }
    return namedPorts.computeIfAbsent(name, unused -> FIRST_NAMED_PORT + namedPorts.size());
  }

  /** In one list of rules, an earlier table beats a later one. */
  private void rankTables() {
    TreeSet<Integer> tables = new TreeSet<>(tableOfRule);
    if (tables.size() > 1) {
      lines
          .source()
          .warn(
              "the flows of %d tables are read as one, the lower table winning; --table picks one"
                  .formatted(tables.size()));
      rules.prioritise(
          index ->
              tables.tailSet(tableOfRule.get(index), false).size() * PRIORITIES
                  + rules.rules().get(index).priority());
    }
  }

  /** A switch keeps the last of the flows that share a match and priority. */
  private void letLaterFlowsReplace() {
    Map<List<Object>, List<Action>> latest = new HashMap<>();
    List<Rule> all = rules.rules();
    for (int i = all.size() - 1; i >= 0; i--) {
      Rule rule = all.get(i);
      List<Object> slot =
          List.of(rule.priority(), rule.match(), rule.sourcePorts(), rule.destinationPorts());
      List<Action> later = latest.putIfAbsent(slot, rule.actions());
      if (later != null && !later.equals(rule.actions())) {
        lines.source().warn("of flows with one match and priority, the last one's actions hold");
        all.set(i, rule.withActions(later));
      }
    }
  }
}
