package io.bloomgate.rules.files.flows;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One flow as ovs-ofctl writes it, taken apart.
 *
 * @param table if it names one
 * @param priority as written, or the default
 * @param terms the words of its match
 * @param notes the names of what else it has, such as {@code cookie}
 * @param actions their text, or null if it has none
 */
record FlowLine(
    OptionalInt table, int priority, List<String> terms, List<String> notes, String actions) {
  private static final int DEFAULT_PRIORITY = 32768;
  private static final Pattern ACTIONS = Pattern.compile("(?i)(?<![\\w\"])actions?\\s*=");

  /** What a flow has besides its match and actions, and a rule does without. */
  private static final Set<String> NOT_MATCHED =
      Set.of(
          ("cookie duration n_packets n_bytes n_offload_packets n_offload_bytes idle_age hard_age"
                  + " idle_timeout hard_timeout importance send_flow_rem reset_counts check_overlap"
                  + " no_packet_counts no_byte_counts out_port out_group add")
              .split(" ", -1));

  private static final Set<String> COMMANDS =
      Set.of("delete", "delete_strict", "modify", "modify_strict");

  /** A value or mask with a leading zero, which ovs-ofctl reads as octal but in these fields. */
  private static final Pattern OCTAL = Pattern.compile("(?<=[=/])0\\d+(?=/|$)");

  private static final Pattern ALWAYS_DECIMAL = Pattern.compile("in_port.*|table|.*[.:].*");
  private static final Pattern OCTAL_IN_ACTION =
      Pattern.compile(
          "(?i)(?<=(?:set_field|mod_(?:tp_src|tp_dst|vlan_vid|vlan_pcp|nw_tos|nw_ttl)):)0\\d+(?![\\w.:])");

  static FlowLine of(String line, Consumer<String> warnings) {
    Matcher actions = ACTIONS.matcher(line);
    boolean hasActions = actions.find();
    OptionalInt table = OptionalInt.empty();
    int priority = DEFAULT_PRIORITY;
    List<String> terms = new ArrayList<>();
    List<String> notes = new ArrayList<>();
    for (String word : Words.split(hasActions ? line.substring(0, actions.start()) : line)) {
      int equals = word.indexOf('=');
      String name = (equals < 0 ? word : word.substring(0, equals)).toLowerCase(Locale.ROOT);
      if (name.equals("table")) {
        table = OptionalInt.of((int) Words.number(name, word.substring(equals + 1), 8));
      } else if (name.equals("priority")) {
        priority =
            (int) Words.number(name, inDecimal(OCTAL, word, warnings).substring(equals + 1), 16);
      } else if (COMMANDS.contains(name)) {
        throw new InputException("only flows to add can be read, not " + name);
      } else if (NOT_MATCHED.contains(name)) {
        notes.add(name);
      } else {
        terms.add(termOf(word, warnings));
      }
    }
    String rest =
        hasActions ? inDecimal(OCTAL_IN_ACTION, line.substring(actions.end()), warnings) : null;
    return new FlowLine(table, priority, terms, notes, rest);
  }

  /** ClassBench-ng writes a range of ports with two dots. */
  private static String termOf(String word, Consumer<String> warnings) {
    if (word.contains("..")) {
      return word.replaceFirst("=(\\d+)\\.\\.(\\d+)$", "=$1-$2");
    }
    boolean suspect = word.contains("=0") || word.contains("/0");
    return suspect && !ALWAYS_DECIMAL.matcher(word).matches()
        ? inDecimal(OCTAL, word, warnings)
        : word;
  }

  private static String inDecimal(Pattern octal, String text, Consumer<String> warnings) {
    return text.indexOf('0') < 0
        ? text
        : octal
            .matcher(text)
            .replaceAll(
                number -> {
                  if (!number.group().matches("[0-7]{1,21}")) {
                    throw new InputException(
                        Words.quote(number.group()) + " has a leading zero, and is not octal");
                  }
                  String decimal = Long.toString(Long.parseLong(number.group(), 8));
                  if (!number.group().endsWith("0" + decimal)) {
                    warnings.accept(
                        "numbers with a leading zero are octal, as in ovs-ofctl: 022 is 18");
                  }
                  return decimal;
                });
  }
}
