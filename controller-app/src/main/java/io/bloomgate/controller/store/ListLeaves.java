package io.bloomgate.controller.store;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.lists.NamedList;

/** A named list as it was written, without its rules. A leaf that was left out is null. */
public record ListLeaves(String name, Long priority, Long switchId, Long inPort) {
  public static ListLeaves of(NamedList list) {
    return new ListLeaves(
        list.name(),
        (long) list.priority(),
        RuleLeaves.boxed(list.switchId()),
        RuleLeaves.boxed(list.inPort()));
  }

  /**
   * The list.
   *
   * @throws InputException with its name and the cause, if it is not valid
   */
  public NamedList parse() {
    NamedList.checkName(name);
    int rank;
    try {
      rank = RuleLeaves.rankOf(priority);
    } catch (InputException e) {
      throw new InputException("list '" + name + "': " + e.getMessage(), e);
    }
    return new NamedList(name, rank, RuleLeaves.unboxed(switchId), RuleLeaves.unboxed(inPort));
  }

  /** Every leaf, for a digest that is saved. */
  String asText() {
    return name + "\0" + priority + "\0" + switchId + "\0" + inPort;
  }
}
