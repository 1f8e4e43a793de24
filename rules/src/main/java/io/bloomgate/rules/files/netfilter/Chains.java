package io.bloomgate.rules.files.netfilter;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One family's filter table, as the kernel would hold it after each command. */
final class Chains {
  /** In the order in which one is chosen to be read. */
  static final List<String> BUILT_IN = List.of("FORWARD", "INPUT", "OUTPUT");

  /** A rule that is not parsed yet. */
  record ChainRule(Origin origin, List<String> words) {}

  record Chain(String name, List<ChainRule> rules) {}

  private final Map<String, Chain> chains = new LinkedHashMap<>();

  /** The chains whose policy is to drop, and the lines that say so. */
  private final Map<String, Long> dropping = new HashMap<>();

  private boolean saved;

  Chains() {
    BUILT_IN.forEach(this::create);
  }

  static boolean addsRule(String command) {
    return command.matches("-[AIR]|--(append|insert|replace)");
  }

  private void create(String name) {
    chains.putIfAbsent(name, new Chain(name, new ArrayList<>()));
  }

  boolean has(String name) {
    return chains.containsKey(name);
  }

  Set<String> names() {
    return chains.keySet();
  }

  Chain named(String name) {
    if (!has(name)) {
      throw new InputException("there is no chain " + Words.quote(name));
    }
    return chains.get(name);
  }

  /** The line at which a chain's policy became DROP, or 0 if it accepts. */
  long dropsSince(String name) {
    return dropping.getOrDefault(name, 0L);
  }

  int ruleCount() {
    return chains.values().stream().mapToInt(chain -> chain.rules.size()).sum();
  }

  /** Carries out a command such as {@code -A}, or {@code *} for the start of a saved table. */
  void carryOut(List<String> words, Origin origin, long line) {
    String name = words.size() > 1 ? words.get(1) : "";
    List<String> rest = words.subList(Math.min(2, words.size()), words.size());
    boolean numbered = !rest.isEmpty() && rest.getFirst().matches("\\d{1,9}");
    List<String> rule = rest.subList(numbered ? 1 : 0, rest.size());
    switch (words.getFirst()) {
      case "*" -> {
        if (saved) {
          throw new InputException("the filter table comes twice for one family; split the file");
        }
        saved = true;
      }
      case "-A", "--append" -> named(name).rules.add(new ChainRule(origin, rest));
      case "-I", "--insert" ->
          named(name).rules.add(numbered ? index(name, rest, 1) : 0, new ChainRule(origin, rule));
      case "-R", "--replace" ->
          named(name).rules.set(index(name, rest, 0), new ChainRule(origin, rule));
      case "-D", "--delete" ->
          named(name).rules.remove(numbered ? index(name, rest, 0) : find(name, rest));
      case "-N", "--new-chain", "--new" -> create(only(name, rest));
      case "-P", "--policy" -> setPolicy(name, rest, line);
      case "-F", "--flush" ->
          (name.isEmpty() ? chains.values() : List.of(named(only(name, rest))))
              .forEach(chain -> chain.rules.clear());
      case "-X", "--delete-chain" ->
          chains
              .values()
              .removeIf(
                  chain ->
                      !BUILT_IN.contains(chain.name)
                          && chain.rules.isEmpty()
                          && (name.isEmpty() || name.equals(chain.name)));
      case "-Z", "--zero", "-L", "--list", "-S", "--list-rules" ->
          only(name, rest.stream().filter(word -> !word.startsWith("--line")).toList());
      default ->
          throw new InputException(
              "expected a command such as -A, not " + Words.quote(words.getFirst()));
    }
  }

  private static String only(String name, List<String> rest) {
    if (!rest.isEmpty()) {
      throw new InputException("unexpected " + Words.quote(rest.getFirst()) + " after the chain");
    }
    return name;
  }

  private void setPolicy(String name, List<String> rest, long line) {
    String policy = rest.isEmpty() ? "" : rest.getFirst();
    if (!BUILT_IN.contains(name)
        || !policy.matches("ACCEPT|DROP")
        || (rest.size() > 1 && !rest.get(1).equals("-c"))) {
      throw new InputException("a policy is ACCEPT or DROP, for one of " + BUILT_IN);
    }
    dropping.put(name, policy.equals("DROP") ? line : 0);
  }

  private int index(String name, List<String> rest, int pastEnd) {
    long number = Words.number("the rule's number", rest.isEmpty() ? "" : rest.getFirst(), 31);
    if (number < 1 || number > named(name).rules.size() + pastEnd) {
      throw new InputException("the chain has no rule number " + number);
    }
    return (int) number - 1;
  }

  private int find(String name, List<String> words) {
    int index = named(name).rules.stream().map(ChainRule::words).toList().indexOf(words);
    if (index < 0) {
      throw new InputException("the chain has no rule in these very words to delete");
    }
    return index;
  }
}
