package io.bloomgate.rules.text;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Match.Term;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.Prerequisite;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a list of actions. */
public final class ActionParser {
  /** Instructions and Open vSwitch's own actions, for which a rule has no place. */
  private static final Set<String> UNSUPPORTED =
      Set.of(
          ("goto_table write_metadata write_actions clear_actions meter resubmit ct ct_clear learn"
                  + " move push pop clone conjunction note exit multipath bundle bundle_load sample"
                  + " fin_timeout enqueue pop_queue encap decap check_pkt_larger delete_field"
                  + " dec_nsh_ttl output_reg copy_field")
              .split(" ", -1));

  private static final Pattern RATE = Pattern.compile("(\\d{1,9})(pps|[kmg]bps)");
  private static final Map<String, Integer> UNITS =
      Map.of("pps", 1, "kbps", 1, "mbps", 1_000, "gbps", 1_000_000);
  private static final int MAX_RATE = 100_000_000;

  private final Match match;
  private final PortNames ports;
  private final List<Action> actions = new ArrayList<>();

  private ActionParser(Match match, PortNames ports) {
    this.match = match;
    this.ports = ports;
  }

  /** The actions in a text. A few, such as {@code mod_tp_dst}, take their sense from the match. */
  public static List<Action> parse(String text, Match match, PortNames ports) {
    ActionParser parser = new ActionParser(match, ports);
    List<String> words = Words.split(text);
    for (String word : words) {
      if (!word.equalsIgnoreCase("drop")) {
        parser.add(word);
      } else if (words.size() > 1) {
        throw new InputException("drop must be the only action");
      }
    }
    return List.copyOf(parser.actions);
  }

  /** Refuses to rewrite a field that the matched packets need not have, as a switch would. */
  public static void checkAgainst(Match match, List<Action> actions) {
    for (Action action : actions) {
      if (action instanceof Action.SetField set) {
        Prerequisite needed = set.field().prerequisite();
        if (!needed.isMetBy(match)) {
          throw new InputException(
              "setting " + set.field().label() + " needs " + MatchParser.wordsFor(needed));
        }
      } else if (changesHeaders(action)) {
        return;
      }
    }
  }

  private static boolean changesHeaders(Action action) {
    return action instanceof Action.PushVlan
        || action instanceof Action.PushMpls
        || action instanceof Action.PopMpls
        || action instanceof Action.PushPbb
        || action instanceof Action.PopPbb;
  }

  private void add(String word) {
    int end = 0;
    while (end < word.length() && ":=(".indexOf(word.charAt(end)) < 0) {
      end++;
    }
    String name = word.substring(0, end).toLowerCase(Locale.ROOT);
    boolean bracketed = word.startsWith("(", end) && word.endsWith(")");
    String argument =
        end == word.length() ? "" : word.substring(end + 1, word.length() - (bracketed ? 1 : 0));
    Action plain = withoutArgument(name);
    if (plain == null) {
      actions.add(withArgument(name, argument));
    } else if (argument.isEmpty()) {
      actions.add(plain);
    } else if (plain instanceof Action.DecIpTtl) {
      throw new UnsupportedRuleException("dec_ttl cannot name controllers in OpenFlow 1.3");
    } else {
      throw new InputException(Words.quote(name) + " takes no value");
    }
  }

  private Action withoutArgument(String name) {
    return switch (name) {
      case "forward" -> new Action.Forward();
      case "pop_vlan", "strip_vlan" -> new Action.PopVlan();
      case "pop_pbb" -> new Action.PopPbb();
      case "dec_ttl", "dec_nw_ttl" -> new Action.DecIpTtl();
      case "dec_mpls_ttl" -> new Action.DecMplsTtl();
      case "copy_ttl_in" -> new Action.CopyTtlIn();
      case "copy_ttl_out" -> new Action.CopyTtlOut();
      case "in_port", "table", "normal", "flood", "all", "local" -> output(name);
      default -> Words.startsWithDigit(name) ? output(name) : null;
    };
  }

  private Action withArgument(String name, String argument) {
    return switch (name) {
      case "output" -> output(argument);
      case "controller" -> controller(argument);
      case "rate_limit" -> rateLimit(argument);
      case "set_field" -> setField(argument);
      case "load" -> load(argument);
      case "group" -> new Action.Group((int) Words.number(name, argument, 32));
      case "set_queue" -> new Action.SetQueue((int) Words.number(name, argument, 32));
      case "push_vlan" -> new Action.PushVlan(tag(name, argument, EtherType.VLAN, EtherType.QINQ));
      case "push_mpls" ->
          new Action.PushMpls(tag(name, argument, EtherType.MPLS, EtherType.MPLS_MULTICAST));
      case "push_pbb" -> new Action.PushPbb(tag(name, argument, EtherType.PBB, EtherType.PBB));
      case "pop_mpls" -> new Action.PopMpls((int) Words.number(name, argument, 16));
      case "set_mpls_ttl" -> new Action.SetMplsTtl((int) Words.number(name, argument, 8));
      case "mod_nw_ttl", "set_nw_ttl" -> new Action.SetIpTtl((int) Words.number(name, argument, 8));
      case "mod_dl_src", "mod_dl_dst", "mod_nw_src", "mod_nw_dst", "mod_nw_ecn" ->
          set(FieldNames.of(name.substring("mod_".length())), argument);
      case "mod_tp_src" -> set(Field.L4_SRC, argument);
      case "mod_tp_dst" -> set(Field.L4_DST, argument);
      case "mod_nw_tos" ->
          new Action.SetField(Field.IP_DSCP, 0, Words.number(name, argument, 8) >>> 2);
      case "mod_vlan_vid" -> setInTag(name, Field.VLAN_VID, argument);
      case "mod_vlan_pcp" -> setInTag(name, Field.VLAN_PCP, argument);
      case "set_mpls_label" -> set(Field.MPLS_LABEL, argument);
      case "set_mpls_tc" -> set(Field.MPLS_TC, argument);
      case "set_tunnel", "set_tunnel64" -> set(Field.TUNNEL_ID, argument);
      default ->
          throw UNSUPPORTED.contains(name)
              ? new UnsupportedRuleException("a rule cannot have the action " + name)
              : new InputException("unknown action " + Words.quote(name));
    };
  }

  private Action output(String port) {
    if (port.contains("[") || port.contains("max_len")) {
      throw new UnsupportedRuleException("output takes only a port, not " + Words.quote(port));
    }
    int number = ports.parse(port);
    if (number == 0 || (!Port.isPhysical(number) && number < Port.IN_PORT) || number == Port.ANY) {
      throw new InputException("cannot output to port " + Words.quote(port));
    }
    return Action.Output.to(number);
  }

  private static Action rateLimit(String argument) {
    Matcher rate = RATE.matcher(argument.toLowerCase(Locale.ROOT));
    long amount = rate.matches() ? Long.parseLong(rate.group(1)) * UNITS.get(rate.group(2)) : 0;
    if (amount < 1 || amount > MAX_RATE) {
      throw new InputException(
          "rate_limit takes a rate from 1pps to 100000000pps, or from 1kbps to 100gbps, not "
              + Words.quote(argument));
    }
    return new Action.RateLimit((int) amount, rate.group(2).equals("pps"));
  }

  private static Action controller(String argument) {
    if (argument.isEmpty()) {
      return Action.Output.to(Port.CONTROLLER);
    }
    String length = argument.replaceFirst("(?i)^max_len=", "");
    if (length.contains("=") || length.equalsIgnoreCase("pause")) {
      throw new UnsupportedRuleException("controller takes only a length in OpenFlow 1.3");
    }
    return new Action.Output(Port.CONTROLLER, (int) Words.number("controller", length, 16));
  }

  private static int tag(String name, String argument, int usual, int other) {
    int type = argument.isEmpty() ? usual : (int) Words.number(name, argument, 16);
    if (type != usual && type != other) {
      throw new InputException(
          "%s needs a type such as 0x%x, not 0x%x".formatted(name, usual, type));
    }
    return type;
  }

  private Action setField(String argument) {
    int arrow = arrowIn("set_field", argument);
    return set(FieldNames.of(argument.substring(arrow + 2)), argument.substring(0, arrow));
  }

  private Action load(String argument) {
    int arrow = arrowIn("load", argument);
    String target = argument.substring(arrow + 2);
    if (!target.endsWith("[]") || target.toLowerCase(Locale.ROOT).matches(".*(vlan_tci|tos).*")) {
      throw new UnsupportedRuleException("cannot load part of a field: " + Words.quote(target));
    }
    Field field = settable(FieldNames.of(target.substring(0, target.length() - 2)));
    if (field.width() > Long.SIZE) {
      throw new UnsupportedRuleException("use set_field, not load, for " + field.label());
    }
    return new Action.SetField(
        field, 0, Words.number(field.label(), argument.substring(0, arrow), field.width()));
  }

  private static int arrowIn(String name, String argument) {
    int arrow = argument.indexOf("->");
    if (arrow < 0) {
      throw new InputException(name + " needs VALUE->FIELD, not " + Words.quote(argument));
    }
    return arrow;
  }

  private Action set(Field named, String value) {
    Field field = settable(named);
    Term term = FieldValues.parse(field, value, ports);
    if (!term.isExact()) {
      throw new UnsupportedRuleException("OpenFlow 1.3 cannot set part of " + field.label());
    }
    long present = field == Field.VLAN_VID ? Field.VLAN_PRESENT : 0;
    return new Action.SetField(field, term.high(), term.low() | present);
  }

  private Field settable(Field field) {
    return switch (field) {
      case IN_PORT, IN_PHY_PORT, METADATA, IPV6_EXTHDR, IP_FRAG, TCP_FLAGS ->
          throw new UnsupportedRuleException("OpenFlow 1.3 cannot set " + field.label());
      case L4_SRC -> ofMatchedProtocol(Field.TCP_SRC, Field.UDP_SRC, Field.SCTP_SRC);
      case L4_DST -> ofMatchedProtocol(Field.TCP_DST, Field.UDP_DST, Field.SCTP_DST);
      default -> field;
    };
  }

  private Field ofMatchedProtocol(Field... choices) {
    long[] key = match.pattern().toKey(Keys.WORDS);
    for (Field field : choices) {
      if (field.prerequisite().isMetBy(key)) {
        return field;
      }
    }
    throw new InputException("setting a transport port needs tcp, udp or sctp in the match");
  }

  /** OpenFlow 1.0's VLAN actions add a tag if there is none. */
  private Action setInTag(String name, Field field, String value) {
    Term tag = match.term(Field.VLAN_VID);
    boolean known = (tag.maskLow() & Field.VLAN_PRESENT) != 0;
    boolean tagged = (tag.low() & Field.VLAN_PRESENT) != 0;
    for (Action earlier : actions) {
      if (earlier instanceof Action.PushVlan || earlier instanceof Action.PopVlan) {
        tagged = earlier instanceof Action.PushVlan;
        known = tagged;
      }
    }
    if (!known) {
      throw new UnsupportedRuleException(
          name + " depends on whether the frame is tagged: use push_vlan or set_field");
    }
    if (!tagged) {
      actions.add(new Action.PushVlan(EtherType.VLAN));
    }
    return set(field, value);
  }
}
