package io.bloomgate.rules.files.flows;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.files.input.Script;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.text.ActionParser;
import io.bloomgate.rules.text.MatchParser;
import io.bloomgate.rules.text.PortNames;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The output of {@code ovs-ofctl dump-flows}, the input of {@code add-flows}, and their scripts.
 */
public final class FlowRules implements PortNames {
  private static final int PRIORITIES = 1 << 16;

  /** Ports known only by name are numbered from here, clear of the usual numbers. */
  private static final int FIRST_NAMED_PORT = 0x8000;

  private static final Pattern REPLY = Pattern.compile("(?i)(OFPST|NXST)_FLOW\\b");
  private static final Pattern MININET_PORT = Pattern.compile("(?i)\\w+-eth([1-9]\\d{0,3})");

  private static final Pattern CHANGE =
      Pattern.compile("(?i)ofctl|dpctl|(add|del|mod)-flow|actions?=");
  private static final Pattern MAY_DROP =
      Pattern.compile("(?i)\\s*(drop)?\\s*|.*(goto_table|resubmit|ct\\().*");
  private static final Pattern MININET_COMMAND =
      Pattern.compile("(\\w+ )?(ping|iperf)|(nodes|net|links|ports|dump)$");
  private static final Pattern HERE_DOCUMENT = Pattern.compile("(?:-|/dev/stdin) <<-? ?(\\w+)");

  /** Where a flow was added. The bridge is empty outside a script. */
  private record Home(String bridge, int table) {}

  private final Lines lines;
  private final Source source;
  private final Script script;
  private final RuleList rules;
  private final RuleOptions options;
  private final Map<String, Integer> namedPorts = new LinkedHashMap<>();
  private final List<Home> homes = new ArrayList<>();
  private final BitSet deleted = new BitSet();
  private final TreeSet<Integer> tablesSeen = new TreeSet<>();
  private final TreeSet<String> bridgesSeen = new TreeSet<>();
  private final int wantedTable;
  private final String wantedBridge;
  private boolean isScript;
  private boolean anyHasActions;
  private boolean inMininetOutput;
  private boolean dumpEnded;
  private boolean replyGoesOn;
  private long line;
  private String documentEnd;
  private String documentBridge = "";

  public FlowRules(Content content, RuleList rules, RuleOptions options) {
    this.lines = content.lines();
    this.source = content.source();
    this.script = new Script(lines);
    this.rules = rules;
    this.options = options;
    String wanted = options.table().orElse("");
    boolean numbered = wanted.matches("\\d.*");
    this.wantedTable = numbered ? (int) Words.number("--table", wanted, 8) : -1;
    this.wantedBridge = numbered ? "" : wanted;
    this.isScript = source.textHead().matches("(?s)(#!|.*(ofctl|dpctl)).*");
  }

  public RuleFile read() {
    while (lines.next()) {
      line = lines.number();
      String text = script.wholeLine();
      source.atLine(line, () -> readLine(text));
    }
    if (wantedTable >= 0 && !tablesSeen.contains(wantedTable)) {
      throw source.error("has no table " + wantedTable + ", only " + tablesSeen);
    }
    if (!wantedBridge.isEmpty() && !bridgesSeen.contains(wantedBridge)) {
      throw source.error(
          "adds no flows to "
              + Words.quote(wantedBridge)
              + "; --table takes a table's number, or one of "
              + bridgesSeen);
    } else if (wantedBridge.isEmpty() && bridgesSeen.size() > 1) {
      source.warn(
          "the flows of the switches " + bridgesSeen + " are read as one table; --table picks one");
    }
    if (!namedPorts.isEmpty()) {
      source.warn(
          "%d ports have names and no numbers, so they are numbered from %d"
              .formatted(namedPorts.size(), FIRST_NAMED_PORT));
    }
    rankTables();
    if (!deleted.isEmpty()) {
      rules.retain(index -> !deleted.get(index));
    }
    letLaterFlowsReplace();
    return rules.finish(List.of());
  }

  private void readLine(String text) {
    String typed = Prompts.typedAt(text);
    inMininetOutput = typed == null ? inMininetOutput : MININET_COMMAND.matcher(typed).lookingAt();
    if (inMininetOutput && !CHANGE.matcher(text).find()) {
      source.warn("the output of Mininet's other commands is skipped");
    } else if (text.equals(documentEnd)) {
      documentEnd = null;
      documentBridge = "";
    } else if (typed != null && CHANGE.matcher(typed).find()) {
      script.commandsOf(typed).forEach(this::carryOut);
    } else if (typed != null || REPLY.matcher(text).lookingAt() || Prompts.isPrompt(text)) {
      dumpEnded |= !tablesSeen.isEmpty() && bridgesSeen.isEmpty() && !replyGoesOn;
      replyGoesOn = text.contains("[more]");
    } else if ((isScript || text.contains("ofctl")) && Script.isCommand(text)) {
      isScript = true;
      script.commandsOf(text).forEach(this::carryOut);
    } else {
      if (dumpEnded) {
        source.warn("several dumps are read as one table");
      }
      int comment = text.indexOf('#');
      String flow = Script.unwrapped(comment > 0 ? text.substring(0, comment).strip() : text);
      addFlow(documentBridge, FlowLine.of(flow, source::warn));
    }
  }

  private void carryOut(List<String> words) {
    if (words.getFirst().matches("grep|head|tail|wc|less|more|sort|cut|tee")) {
      return;
    }
    OfctlCommand command = OfctlCommand.of(words);
    switch (command.verb()) {
      case "add-flow" -> {
        FlowLine flow = FlowLine.of(command.flow(), source::warn);
        if (flow.actions() == null) {
          throw new InputException("the flow has no actions");
        }
        addFlow(command.bridge(), flow);
      }
      case "add-flows" -> {
        Matcher document = HERE_DOCUMENT.matcher(command.flow());
        if (!document.matches()) {
          throw new InputException(
              "add-flows reads another file; name that one, or put its flows here");
        }
        documentEnd = document.group(1);
        documentBridge = command.bridge();
      }
      case "del-flows" -> deleteFlows(command);
      default -> dumpEnded |= !tablesSeen.isEmpty() && bridgesSeen.isEmpty();
    }
  }

  private void deleteFlows(OfctlCommand command) {
    FlowLine flow = FlowLine.of(command.flow(), source::warn);
    if (!flow.notes().isEmpty()) {
      throw new InputException("flows cannot be deleted by their " + flow.notes().getFirst());
    }
    Match match = matching(flow, "").match();
    for (int i = 0; i < homes.size(); i++) {
      Rule rule = rules.rules().get(i);
      Home home = homes.get(i);
      if ((command.bridge().isEmpty() || home.bridge.equals(command.bridge()))
          && flow.table().orElse(home.table) == home.table
          && (command.strict()
              ? match.equals(rule.match()) && flow.priority() == rule.priority()
              : match.covers(rule.match()))) {
        deleted.set(i);
      }
    }
  }

  private void addFlow(String bridge, FlowLine flow) {
    Origin origin = rules.nextEntry(bridge, line);
    Home home = new Home(bridge, flow.table().orElse(0));
    anyHasActions |= flow.actions() != null;
    tablesSeen.add(home.table);
    if (!bridge.isEmpty()) {
      bridgesSeen.add(bridge);
    }
    boolean onWantedBridge =
        wantedBridge.isEmpty() || bridge.isEmpty() || bridge.equals(wantedBridge);
    if (onWantedBridge && (wantedTable < 0 || home.table == wantedTable)) {
      // A flow that goes on to another table may be dropped there.
      boolean denies = flow.actions() != null && MAY_DROP.matcher(flow.actions()).matches();
      rules.readUnplaced(origin, denies, () -> addRule(flow, home, origin));
    }
  }

  private void addRule(FlowLine flow, Home home, Origin origin) {
    if (flow.actions() == null && (anyHasActions || flow.notes().contains("duration"))) {
      throw new InputException("the flow is cut off before its actions");
    }
    Rule rule = matching(flow, origin.ruleName());
    if (options.needsActions()) {
      if (wantedTable < 0 && home.table != 0) {
        throw new UnsupportedRuleException(
            "the flow is in table "
                + home.table
                + ", and a policy is one table; --table picks one");
      } else if (flow.actions() == null) {
        source.warn("flows with no actions forward");
      }
      if (flow.notes().stream().anyMatch(note -> note.endsWith("_timeout"))) {
        source.warn("timeouts are ignored: a policy's rules stay until they are deleted");
      }
    }
    rules.add(
        rule.withActions(flow.actions() == null ? Policy.FORWARD : actionsOf(flow.actions(), rule)),
        origin);
    homes.add(home);
  }

  private Rule matching(FlowLine flow, String name) {
    MatchParser match = new MatchParser(this);
    for (String term : flow.terms()) {
      match.add(term);
      if (term.equalsIgnoreCase("nw_proto=0")) {
        source.warn("nw_proto=0 matches protocol 0, as in ovs-ofctl, and not every protocol");
      }
    }
    return match.toRule(name, flow.priority(), OptionalLong.empty());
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
      source.warn("actions that a rule cannot hold, such as goto_table, count as forward");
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
    TreeSet<Integer> tables = new TreeSet<>(homes.stream().map(Home::table).toList());
    if (tables.size() > 1) {
      source.warn(
          "the flows of %d tables are read as one, the lower table winning; --table picks one"
              .formatted(tables.size()));
      rules.prioritise(
          index ->
              tables.tailSet(homes.get(index).table, false).size() * PRIORITIES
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
        source.warn("of flows with one match and priority, the last one's actions hold");
        all.set(i, rule.withActions(later));
      }
    }
  }
}
