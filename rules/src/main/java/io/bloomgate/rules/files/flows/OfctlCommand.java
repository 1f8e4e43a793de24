package io.bloomgate.rules.files.flows;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A command of ovs-ofctl or of Mininet's dpctl.
 *
 * @param verb such as {@code add-flow}
 * @param bridge empty for dpctl in Mininet, which speaks to every switch
 * @param flow what follows the bridge
 * @param strict whether a deletion takes only the flow with this very match and priority
 */
record OfctlCommand(String verb, String bridge, String flow, boolean strict) {
  private static final Pattern VERB =
      Pattern.compile(
          "add-flows?|del-flows|(dump|queue)-[a-z-]+|show|snoop|monitor|ping|probe|get-frags"
              + "|(add|mod|del)-(groups?|meters?)|mod-port");

  static OfctlCommand of(List<String> typed) {
    // At Mininet's prompt, a node's name may come first.
    boolean onNode =
        typed.size() > 1
            && typed.get(1).equals("ovs-ofctl")
            && typed.getFirst().matches("[a-z]+\\d+");
    List<String> command = typed.subList(onNode ? 1 : 0, typed.size());
    String program = command.getFirst();
    if (!program.equals("ovs-ofctl") && !program.equals("dpctl")) {
      throw new InputException(
          Words.quote(program) + " is not ovs-ofctl, nor known to change no flow");
    }
    List<String> words = new ArrayList<>();
    for (int i = 1; i < command.size(); i++) {
      String word = command.get(i);
      if (word.matches("-[OFPt]|--(protocols|flow-format|timeout)")) {
        i++;
      } else if (!word.matches("-\\S+")) {
        words.add(word);
      }
    }
    String verb = words.isEmpty() ? "" : words.removeFirst();
    if (!VERB.matcher(verb).matches()) {
      throw new InputException("only add-flow and del-flows can be read, not " + Words.quote(verb));
    }
    boolean named =
        !words.isEmpty()
            && (program.equals("ovs-ofctl") || words.getFirst().matches("(tcp|unix):.*"));
    String bridge = named ? words.removeFirst() : "";
    if (bridge.contains("=") || (verb.equals("add-flow") && words.isEmpty())) {
      throw new InputException(verb + " takes a switch, and then a flow");
    }
    return new OfctlCommand(verb, bridge, String.join(" ", words), command.contains("--strict"));
  }
}
