package io.bloomgate.rules.lists;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Port;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.text.Words;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/**
 * A list's place in a policy, and where it holds. Its rules' own priorities only order them among
 * themselves.
 *
 * @param name unique in its policy
 * @param priority on the scale of the single rules
 * @param switchId the one switch at which its rules hold, if it names one
 * @param inPort the one port at which they hold, if it names one
 */
public record NamedList(String name, int priority, OptionalLong switchId, OptionalLong inPort) {
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.+-]{0,63}");

  public NamedList {
    checkName(name);
    if (priority < 0) {
      throw new InputException("list '" + name + "': a priority is from 0 to " + Integer.MAX_VALUE);
    }
    long port = inPort.orElse(1);
    if (port <= 0 || port >>> Integer.SIZE != 0 || !Port.isPhysical((int) port)) {
      throw new InputException("list '" + name + "': in-port takes a port's number, not " + port);
    }
  }

  public static void checkName(String name) {
    if (!NAME.matcher(name).matches()) {
      throw new InputException(
          "a list's name has 1 to 64 letters, digits and _ . + -, so %s is none"
              .formatted(Words.quote(name)));
    }
  }

  /** Whether one of its rules names another switch or port, and so takes no packet. */
  public boolean excludes(Rule rule) {
    Match.Term port = rule.match().term(Field.IN_PORT);
    return (port.isExact() && inPort.orElse(port.low()) != port.low())
        || (switchId.isPresent()
            && rule.switchId().isPresent()
            && !switchId.equals(rule.switchId()));
  }

  /** One of its rules as it holds: under its full name, and within the list's switch and port. */
  public Rule bind(Rule rule) {
    return new Rule(
        new RuleId(name, rule.name()).toString(),
        rule.priority(),
        inPort.isEmpty()
            ? rule.match()
            : rule.match().toBuilder().exact(Field.IN_PORT, inPort.getAsLong()).build(),
        rule.sourcePorts(),
        rule.destinationPorts(),
        rule.actions(),
        switchId.isPresent() ? switchId : rule.switchId(),
        rule.pinned());
  }
}
