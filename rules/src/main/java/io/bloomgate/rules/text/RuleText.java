package io.bloomgate.rules.text;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.Flow;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Instructions;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Match.Term;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.List;
import java.util.OptionalLong;
import java.util.StringJoiner;

/**
 * Rules in the syntax of ovs-ofctl, with three additions: port ranges ({@code tcp_dst=80-90}),
 * {@code l4_src} and {@code l4_dst} for the ports of any protocol, and the actions {@code forward}
 * and {@code rate_limit}.
 *
 * <p>What is formatted parses back to an equal value. Bad text gets an {@link InputException}.
 */
public final class RuleText {
  private RuleText() {}

  /** A rule from its texts. An empty match matches everything. Errors name the rule. */
  public static Rule parseRule(
      String name, int priority, String match, String actions, OptionalLong switchId) {
    try {
      if (priority < 0) {
        throw new InputException("priority must be from 0 to " + Integer.MAX_VALUE);
      }
      Rule rule = matching(name, priority, match, switchId);
      List<Action> parsed = ActionParser.parse(actions, rule.match(), PortNames.NONE);
      ActionParser.checkAgainst(rule.match(), parsed);
      return rule.withActions(parsed);
    } catch (UnsupportedRuleException cause) {
      throw new UnsupportedRuleException("rule " + Words.quote(name) + ": " + cause.getMessage());
    } catch (InputException cause) {
      throw new InputException("rule " + Words.quote(name) + ": " + cause.getMessage(), cause);
    }
  }

  private static Rule matching(String name, int priority, String match, OptionalLong switchId) {
    MatchParser parser = new MatchParser(PortNames.NONE);
    Words.split(match).forEach(parser::add);
    return parser.toRule(name, priority, switchId);
  }

  /** A match that has no port ranges. */
  public static Match parseMatch(String text) {
    Rule rule = matching("", 0, text, OptionalLong.empty());
    if (!rule.sourcePorts().equals(PortRange.ANY)
        || !rule.destinationPorts().equals(PortRange.ANY)) {
      throw new InputException("only a policy's rules take port ranges");
    }
    return rule.match();
  }

  /** A list of actions; {@code drop} and the empty text are the empty list. */
  public static List<Action> parseActions(String text) {
    return ActionParser.parse(text, Match.ANY, PortNames.NONE);
  }

  /** The key of a packet that is written as a match with no masks. Fields left out are 0. */
  public static long[] parsePacket(String text) {
    Match match = parseMatch(text);
    for (Term term : match.terms()) {
      if (!term.isExact() && term.field() != Field.VLAN_VID) {
        throw new InputException("a packet has one " + term.field().label() + ", so give no mask");
      }
    }
    return match.pattern().toKey(Keys.WORDS);
  }

  /** A packet's fields that are not 0, as {@link #parsePacket} reads them. */
  public static String formatPacket(long[] key) {
    Match.Builder present = Match.builder();
    for (Field field : Field.values()) {
      if (field.isIn(key) && field.prerequisite().isMetBy(key)) {
        present.exactAsIn(field, key);
      }
    }
    return formatMatch(present.build());
  }

  /** A flow as ovs-ofctl would list it. */
  public static String formatFlow(Flow flow) {
    String match = formatMatch(flow.match());
    Instructions instructions = flow.instructions();
    StringJoiner does = new StringJoiner(",").setEmptyValue("drop");
    if (instructions.meterId() != Instructions.NO_METER) {
      does.add("meter:" + Integer.toUnsignedString(instructions.meterId()));
    }
    if (!instructions.apply().isEmpty()) {
      does.add(formatActions(instructions.apply()));
    }
    if (instructions.clear()) {
      does.add("clear_actions");
    }
    if (!instructions.write().isEmpty()) {
      does.add("write_actions(" + formatActions(instructions.write()) + ")");
    }
    if (instructions.metadataMask() != 0) {
      does.add(
          "write_metadata:0x%x/0x%x"
              .formatted(instructions.metadata(), instructions.metadataMask()));
    }
    if (instructions.gotoTable() != Instructions.NO_TABLE) {
      does.add("goto_table:" + instructions.gotoTable());
    }
    String cookie = flow.cookie() == 0 ? "" : "cookie=0x%x,".formatted(flow.cookie());
    String fields = match.isEmpty() ? "" : "," + match;
    return cookie + "priority=" + flow.priority() + fields + " actions=" + does;
  }

  /** The rule's match with its port ranges. */
  public static String formatMatch(Rule rule) {
    StringJoiner out = words(rule.match());
    addRange(out, rule.match(), "_src=", rule.sourcePorts());
    addRange(out, rule.match(), "_dst=", rule.destinationPorts());
    return out.toString();
  }

  /** The match as text, which is empty if it matches everything. */
  public static String formatMatch(Match match) {
    return words(match).toString();
  }

  private static StringJoiner words(Match match) {
    List<Term> terms = match.terms();
    long type = exactValue(terms, Field.ETH_TYPE);
    Shorthand shorthand = Shorthand.meaning(type, exactValue(terms, Field.IP_PROTO));
    if (shorthand == null) {
      shorthand = Shorthand.meaning(type, Shorthand.ANY_PROTOCOL);
    }
    StringJoiner out = new StringJoiner(",");
    if (shorthand != null) {
      out.add(shorthand.word);
    }
    for (Term term : terms) {
      boolean said =
          shorthand != null
              && (term.field() == Field.ETH_TYPE
                  || (term.field() == Field.IP_PROTO && shorthand.protocol >= 0));
      if (!said) {
        out.add(term.field().label() + "=" + FieldValues.format(term));
      }
    }
    return out;
  }

  private static long exactValue(List<Term> terms, Field field) {
    for (Term term : terms) {
      if (term.field() == field && term.isExact()) {
        return term.low();
      }
    }
    return -1;
  }

  private static void addRange(StringJoiner out, Match match, String end, PortRange range) {
    if (range.equals(PortRange.ANY)) {
      return;
    }
    String protocol =
        switch ((int) match.term(Field.IP_PROTO).low()) {
          case IpProtocol.TCP -> "tcp";
          case IpProtocol.UDP -> "udp";
          case IpProtocol.SCTP -> "sctp";
          default -> "l4";
        };
    out.add(protocol + end + range.first() + "-" + range.last());
  }

  /** The actions as text; the empty list is {@code drop}. */
  public static String formatActions(List<Action> actions) {
    StringJoiner out = new StringJoiner(",").setEmptyValue("drop");
    actions.forEach(action -> out.add(format(action)));
    return out.toString();
  }

  private static String format(Action action) {
    return switch (action) {
      case Action.Forward unused -> "forward";
      case Action.RateLimit(int rate, boolean inPackets) ->
          "rate_limit:" + rate + (inPackets ? "pps" : "kbps");
      case Action.Output output -> formatOutput(output);
      case Action.SetField(Field field, long high, long low) ->
          "set_field:" + FieldValues.format(field, high, low) + "->" + field.label();
      case Action.Group(int id) -> "group:" + Integer.toUnsignedString(id);
      case Action.SetQueue(int id) -> "set_queue:" + Integer.toUnsignedString(id);
      case Action.PushVlan(int type) -> "push_vlan:0x" + Integer.toHexString(type);
      case Action.PopVlan unused -> "pop_vlan";
      case Action.PushMpls(int type) -> "push_mpls:0x" + Integer.toHexString(type);
      case Action.PopMpls(int type) -> "pop_mpls:0x" + Integer.toHexString(type);
      case Action.PushPbb(int type) -> "push_pbb:0x" + Integer.toHexString(type);
      case Action.PopPbb unused -> "pop_pbb";
      case Action.SetMplsTtl(int ttl) -> "set_mpls_ttl:" + ttl;
      case Action.DecMplsTtl unused -> "dec_mpls_ttl";
      case Action.SetIpTtl(int ttl) -> "mod_nw_ttl:" + ttl;
      case Action.DecIpTtl unused -> "dec_ttl";
      case Action.CopyTtlOut unused -> "copy_ttl_out";
      case Action.CopyTtlIn unused -> "copy_ttl_in";
    };
  }

  private static String formatOutput(Action.Output output) {
    if (output.port() == Port.CONTROLLER && output.maxLength() != Action.Output.WHOLE_FRAME) {
      return "controller:" + output.maxLength();
    }
    String port = PortNames.format(output.port());
    return Words.startsWithDigit(port) ? "output:" + port : port;
  }
}
