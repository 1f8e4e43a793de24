package io.bloomgate.rules.files.acl;

import static io.bloomgate.rules.files.acl.ConfigLine.pattern;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A configuration's named objects, groups and addresses. Members are parsed when they are used. */
final class ObjectGroups {
  private static final int MAX_DEPTH = 32;

  /** What a group holds, and how its heading starts in a configuration or as it is shown. */
  enum Kind {
    PORTS("object-group (?:ip port|port|service(?= \\S+ (?:tcp|udp|tcp-udp)$))"),
    ADDRESSES(
        "object(?:-group)? (?:v6-)?network(?: ipv[46](?= ))?|object-group ip(?:v6)? address"
            + "|(?:V6-)?Network object group"),
    SERVICES("object(?:-group)? (?:(?:v6-)?service|protocol)|(?:V6-)?Service object group"),
    ICMP_MESSAGES("object-group icmp-type");

    private final Pattern heading;

    Kind(String start) {
      heading = pattern("(?<no>no )?(?:" + start + ") (?<name>\\S+)(?: \\S+)?");
    }
  }

  private static final Pattern HARMLESS = pattern("description( |$)|nat \\(");
  private static final Pattern MEMBER =
      pattern(
          "(?<no>no )?(?:\\d+ (?=\\D|\\d+[.:]))?(?:(?:network|port|service|protocol|icmp)-object |subnet |service )?"
              + "(?<member>.+)");

  /** How a member starts, where no indentation tells it from the next command. */
  private static final Pattern MEMBER_START =
      pattern(
          "(no )?((\\w+-object|host|subnet|range|fqdn|eq|neq|lt|gt|tcp|udp|tcp-udp|any|\\d\\S*|\\S*::\\S*)( |$)"
              + "|service (tcp|udp|icmp6?|\\d+)\\b|icmp(?! permit| deny| unreachable rate)"
              + "|(ip|gre|esp|ahp|ospf|eigrp|pim|igmp)$)");

  private static final Pattern NESTED = pattern("(?:group-object|object-group|object) (\\S+)");

  private record Member(long line, String text) {}

  private record Group(Kind kind, boolean single, List<Member> members) {}

  private record Use(String name, String role) {}

  private final Map<String, Group> groups = new HashMap<>();
  private final Map<String, String> aliases = new HashMap<>();
  private final Map<Use, Packets> parsed = new HashMap<>();
  private Group open;

  void alias(String name, String address) {
    aliases.put(name, address);
  }

  /** The address that a word is a name for, or else the word. */
  String unaliased(String word) {
    return aliases.getOrDefault(word, word);
  }

  boolean readHeading(ConfigLine line) {
    for (Kind kind : Kind.values()) {
      Matcher heading = line.as(kind.heading);
      if (heading != null) {
        boolean single = line.lowerCaseWords().getFirst().equals("object");
        open =
            groups.computeIfAbsent(
                heading.group("name"), name -> new Group(kind, single, new ArrayList<>()));
        if (heading.group("no") != null) {
          groups.remove(heading.group("name"));
        }
        return true;
      }
    }
    return false;
  }

  /** Takes a line for the open group if it is one of its own. */
  boolean readMember(ConfigLine line, boolean indented) {
    if (line.startsWith(HARMLESS)) {
      return true;
    }
    if (line.text().equalsIgnoreCase("exit") || (!indented && !line.startsWith(MEMBER_START))) {
      return false;
    }
    Matcher member = line.as(MEMBER);
    String text = member.group("member");
    if (line.startsWith(Statements.LIST_START)) {
      return false;
    } else if (member.group("no") == null) {
      if (open.single) {
        open.members.clear();
      }
      open.members.add(new Member(line.number(), text));
    } else if (!open.members.removeIf(earlier -> earlier.text.equals(text))) {
      throw new InputException("the group has no member " + Words.quote(text) + " to remove");
    }
    return true;
  }

  /** What a group holds, or null if the file does not define it. */
  Kind kindOf(String name) {
    return groups.containsKey(name) ? groups.get(name).kind : null;
  }

  /**
   * The packets that a group names.
   *
   * @param role how it is used, which decides what {@code member} makes of a line
   */
  Packets packets(String name, Kind kind, String role, Function<Tokens, Packets> member) {
    return packets(name, kind, role, member, 0);
  }

  private Packets packets(
      String name, Kind kind, String role, Function<Tokens, Packets> parser, int depth) {
    Group group = groups.get(name);
    if (group == null || group.members.isEmpty()) {
      throw new UnsupportedRuleException(
          "the file gives no members for the group " + Words.quote(name));
    }
    if (group.kind != kind) {
      throw new InputException(
          "the group %s holds no %s"
              .formatted(
                  Words.quote(name), kind.name().toLowerCase(Locale.ROOT).replace('_', ' ')));
    }
    if (depth == MAX_DEPTH) {
      throw new InputException("groups hold themselves, or are nested over " + MAX_DEPTH + " deep");
    }
    Use use = new Use(name, role);
    if (!parsed.containsKey(use)) {
      List<Packets> parts = new ArrayList<>();
      for (Member member : group.members) {
        Matcher nested = NESTED.matcher(member.text);
        parts.add(
            nested.matches()
                ? packets(nested.group(1), kind, role, parser, depth + 1)
                : parse(member, parser));
      }
      parsed.put(use, Packets.union(parts));
    }
    return parsed.get(use);
  }

  private static Packets parse(Member member, Function<Tokens, Packets> parser) {
    String place = "in the group's line " + member.line + ", ";
    try {
      Tokens words = new Tokens(member.text);
      Packets packets = parser.apply(words);
      if (!words.atEnd()) {
        throw new InputException("unexpected " + Words.quote(words.peek()));
      }
      return packets;
    } catch (UnsupportedRuleException cause) {
      throw new UnsupportedRuleException(place + cause.getMessage());
    } catch (InputException cause) {
      throw new InputException(place + cause.getMessage(), cause);
    }
  }
}
