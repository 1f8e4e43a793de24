package io.bloomgate.rules.files.netfilter;

import io.bloomgate.rules.Field;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.Match.Term;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.columns.PrefixParser;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.files.ruleset.Region;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The sets of {@code ipset save}: as lists of prefixes, or for the rules of iptables to use. */
public final class IpSets {
  private static final Set<String> COMMANDS =
      Set.of("create", "add", "del", "flush", "destroy", "swap");
  private static final Set<String> FLAGS = Set.of("-exist", "-!", "-q", "-quiet");
  private static final Set<String> ADDRESS_TYPES = Set.of("hash:ip", "hash:net", "bitmap:ip");

  /** What may follow a member, each with a value, and changes no match. */
  private static final Set<String> NOTES =
      Set.of("timeout", "packets", "bytes", "comment", "skbmark", "skbprio", "skbqueue");

  private record Member(Origin origin, String text) {}

  /** The netmask is empty, or the length to which the set cuts each address. */
  private record IpSet(String type, String netmask, List<Member> members, List<Member> holes) {}

  private final Map<String, IpSet> sets = new LinkedHashMap<>();
  private boolean someAreCreated;

  /** Reads a file of sets. Each member is a rule on the destination, and the longest wins. */
  public static RuleFile read(Content content, RuleList rules, RuleOptions options) {
    IpSets reader = new IpSets();
    Source source = content.source();
    Commands.forEach(
        content.lines(),
        comment -> {},
        (line, words) -> {
          if (!reader.carryOut(words, name -> rules.nextEntry(name, line))) {
            throw new InputException(
                "expected create or add, not " + Words.quote(words.getFirst()));
          }
        });
    List<String> names = List.copyOf(reader.sets.keySet());
    if (options.table().isPresent() && !names.contains(options.table().get())) {
      throw source.error("has no set " + Words.quote(options.table().get()) + ", only " + names);
    } else if (options.table().isEmpty() && names.size() > 1) {
      source.warn(names.size() + " sets are read as one; --table picks one");
    }
    for (String name : options.table().map(List::of).orElse(names)) {
      IpSet set = reader.sets.get(name);
      set.holes.forEach(
          hole -> source.atLine(hole.origin.line(), () -> addresses(set, hole, false)));
      set.members.forEach(
          member -> rules.read(member.origin, false, () -> add(set, member, rules)));
    }
    if (rules.rules().isEmpty()) {
      source.warn("holds no addresses");
    }
    return rules.finishPrefixes(true);
  }

  private static void add(IpSet set, Member member, RuleList rules) {
    int length =
        addresses(set, member, false).regions().stream()
            .mapToInt(IpSets::lengthOf)
            .min()
            .orElseThrow();
    rules.add(
        member.origin,
        member.origin.ruleName(),
        length,
        withoutHoles(set, member, false),
        Policy.FORWARD);
  }

  /** Carries out a command if it is one of ipset's, and tells whether it was. */
  boolean carryOut(List<String> command, Function<String, Origin> originIn) {
    List<String> words = new ArrayList<>(command);
    words.removeIf(FLAGS::contains);
    if (!words.isEmpty() && words.getFirst().equals("ipset")) {
      words.removeFirst();
    }
    String verb = words.isEmpty() ? "" : words.getFirst().toLowerCase(Locale.ROOT);
    if (!COMMANDS.contains(verb)) {
      return false;
    }
    int needed = verb.equals("flush") || verb.equals("destroy") ? 2 : 3;
    if (words.size() < needed) {
      throw new InputException(verb + " needs a set's name" + (needed == 3 ? ", and more" : ""));
    }
    String name = words.get(1);
    switch (verb) {
      case "create" -> create(name, words.subList(2, words.size()));
      case "add" -> addMember(named(name), words.subList(2, words.size()), originIn.apply(name));
      case "del" -> {
        if (!named(name).members.removeIf(member -> member.text.equals(words.get(2)))) {
          throw new InputException("the set has no member written " + Words.quote(words.get(2)));
        }
      }
      case "swap" -> sets.put(name, sets.put(words.get(2), swappable(name, words.get(2))));
      case "flush" -> sets.computeIfPresent(name, (key, set) -> emptySet(set.type, set.netmask));
      default -> sets.remove(name);
    }
    return true;
  }

  private IpSet swappable(String name, String other) {
    named(other);
    return named(name);
  }

  private static IpSet emptySet(String type, String netmask) {
    return new IpSet(type, netmask, new ArrayList<>(), new ArrayList<>());
  }

  private void create(String name, List<String> words) {
    String type = words.getFirst().toLowerCase(Locale.ROOT);
    if (!type.matches(
        "(hash|bitmap|list):(ip|net|port|mac|mark|iface|set)(,(ip|net|port|mac|mark|iface))*")) {
      throw new InputException("unknown type of set " + Words.quote(type));
    }
    int netmask = words.subList(0, words.size() - 1).indexOf("netmask");
    someAreCreated = true;
    sets.putIfAbsent(name, emptySet(type, netmask < 0 ? "" : words.get(netmask + 1)));
  }

  /** A file may add to a set that exists already, but then it creates none. */
  private IpSet named(String name) {
    if (someAreCreated && !sets.containsKey(name)) {
      throw new InputException("the set " + Words.quote(name) + " has not been created");
    }
    return sets.computeIfAbsent(name, key -> emptySet("hash:net", ""));
  }

  private static void addMember(IpSet set, List<String> words, Origin origin) {
    boolean hole = false;
    for (int i = 1; i < words.size(); i++) {
      String word = words.get(i).toLowerCase(Locale.ROOT);
      if (word.equals("nomatch")) {
        hole = true;
      } else if (!NOTES.contains(word) || ++i == words.size()) {
        throw new InputException("unexpected " + Words.quote(word) + " after the member");
      }
    }
    (hole ? set.holes : set.members).add(new Member(origin, words.getFirst()));
  }

  /** The packets from or to a set's members. */
  Packets packets(String name, boolean source) {
    IpSet set = sets.get(name);
    if (set == null) {
      throw new UnsupportedRuleException(
          "the set "
              + Words.quote(name)
              + " is not in the file; put the output of ipset save above the rules");
    }
    return Packets.union(
        set.members.stream().map(member -> withoutHoles(set, member, source)).toList());
  }

  /** The longest prefix decides, so a {@code nomatch} cuts only the members that hold it. */
  private static Packets withoutHoles(IpSet set, Member member, boolean source) {
    Packets whole = addresses(set, member, source);
    Packets left = whole;
    for (Member hole : set.holes) {
      for (Region cut : addresses(set, hole, source).regions()) {
        if (whole.regions().stream().anyMatch(region -> region.match().covers(cut.match()))) {
          Term address = cut.match().terms().getLast();
          left = left.and(Packets.unlike(address));
        }
      }
    }
    return left;
  }

  private static Packets addresses(IpSet set, Member member, boolean source) {
    if (!ADDRESS_TYPES.contains(set.type)) {
      throw new UnsupportedRuleException("a set of type " + set.type + " is no list of prefixes");
    }
    String[] ends = member.text.split("-", 2);
    if (ends.length == 2) {
      return Packets.range(ends[0], ends[1], source);
    }
    PrefixParser prefix = new PrefixParser();
    prefix.require(
        set.netmask.isEmpty() || member.text.contains("/")
            ? member.text
            : member.text + "/" + set.netmask);
    return Packets.prefix(prefix, source);
  }

  private static int lengthOf(Region prefix) {
    Term last = prefix.match().terms().getLast();
    return last.field() == Field.ETH_TYPE
        ? 0
        : Long.bitCount(last.maskHigh()) + Long.bitCount(last.maskLow());
  }
}
