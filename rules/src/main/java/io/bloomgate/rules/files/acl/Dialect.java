package io.bloomgate.rules.files.acl;

import static io.bloomgate.rules.files.acl.ConfigLine.pattern;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.input.Source;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Where devices differ over the same words. Of those that a file fits, the first is taken. */
enum Dialect {
  IOS("ios", Names.NO_PORTS, Trait.SEVERAL_FLAGS_MEAN_ANY, Trait.LOG_TAKES_A_TAG),
  IOS_XR("ios-xr", Names.NO_PORTS, Trait.REMARKS_ARE_NUMBERED, Trait.NUMBER_REPLACES),
  EOS("eos", Names.EOS_PORTS, Trait.REMARKS_ARE_NUMBERED),
  NX_OS("nx-os", Names.NO_PORTS, Trait.REMARKS_ARE_NUMBERED, Trait.SEVERAL_FLAGS_MEAN_ALL),
  /** The ASA's forerunner, whose entries do not say {@code extended}. */
  PIX("pix", Names.ASA_PORTS, Trait.NETMASKS),
  ASA("asa", Names.ASA_PORTS, Trait.NETMASKS, Trait.BOTH_FAMILIES);

  /** One way in which a device differs. */
  enum Trait {
    /** Masks are netmasks, entries are numbered by line, and {@code no} removes only one. */
    NETMASKS,
    /** An extended list, and {@code any} in it, hold IPv4 and IPv6. */
    BOTH_FAMILIES,
    REMARKS_ARE_NUMBERED,
    /** An entry replaces one with its sequence number, rather than being refused. */
    NUMBER_REPLACES,
    SEVERAL_FLAGS_MEAN_ANY,
    SEVERAL_FLAGS_MEAN_ALL,
    LOG_TAKES_A_TAG
  }

  /** A line that only some dialects have. */
  private record Sign(Pattern start, Set<Dialect> dialects) {}

  private static final String ONE_LINE_ENTRY = "access-list \\S+ (permit|deny) ";

  /**
   * An address that takes a mask, and is neither a host's nor itself the mask of the one before.
   */
  private static final String ADDRESS = "(.* )?(?<!host )(?!0\\.|255\\.)\\d+(\\.\\d+){3} ";

  private static final Pattern NAMED_ON_ONE_LINE =
      pattern("access-list (?!\\d+ )\\S+ (permit|deny) [a-z\\d]+ \\S+ ");

  private static final List<Sign> SIGNS =
      List.of(
          sign("access-list \\S+ (line \\d|extended |standard |advanced |\\d+ elements)", ASA),
          sign("ASA Version|object (network|service) |clear configure access-list", ASA),
          sign("(PIX|FWSM) Version|(network|port|service|protocol|icmp)-object ", PIX, ASA),
          sign(
              ONE_LINE_ENTRY + ADDRESS + "255\\.\\d+\\.\\d+\\.(0|128|192|2[245][0248])\\b",
              PIX,
              ASA),
          sign(ONE_LINE_ENTRY + ADDRESS + "0\\.\\d+\\.\\d+\\.[1-9]", IOS),
          sign("ip access-list extended |Extended IP access list |.* wildcard bits ", IOS),
          sign("ip access-list standard |Standard IP access list ", IOS, EOS),
          sign("ipv4 access-list |object-group (port|network ipv[46]) ", IOS_XR),
          sign("(?-i)IP Access List |counters per-entry|\\d+ permit .* tracked", EOS),
          sign("(?-i)IP access list |feature \\S+$|object-group ip(v6)? (address|port) ", NX_OS),
          sign("ip access-list \\S+$|IP access list ", EOS, NX_OS));

  private final String formatName;

  @SuppressWarnings("ImmutableEnumChecker") // Made by Map.copyOf.
  private final Map<String, Integer> ownPorts;

  @SuppressWarnings("ImmutableEnumChecker") // Made by Set.of.
  private final Set<Trait> traits;

  Dialect(String formatName, Map<String, Integer> ownPorts, Trait... traits) {
    this.formatName = formatName;
    this.ownPorts = ownPorts;
    this.traits = Set.of(traits);
  }

  private static Sign sign(String start, Dialect... dialects) {
    return new Sign(pattern(start), Set.of(dialects));
  }

  boolean has(Trait trait) {
    return traits.contains(trait);
  }

  /** The port that a name means, or null. */
  Integer port(String name) {
    return ownPorts.getOrDefault(name, Names.PORTS.get(name));
  }

  static Optional<Dialect> named(String format) {
    return Arrays.stream(values())
        .filter(dialect -> FileFormat.isNamed(dialect.formatName, format))
        .findFirst();
  }

  /**
   * The dialect that all the lines fit. People mix the spellings of dialects that agree on masks,
   * and then the earlier lines decide. Masks of both kinds make the file ambiguous.
   */
  static Dialect of(List<ConfigLine> lines, Source source) {
    EnumSet<Dialect> fitting = EnumSet.allOf(Dialect.class);
    ConfigLine first = null;
    for (ConfigLine line : lines) {
      Sign sign = SIGNS.stream().filter(any -> line.startsWith(any.start)).findFirst().orElse(null);
      if (sign == null) {
        continue;
      }
      first = first == null ? line : first;
      boolean netmasks = sign.dialects.iterator().next().has(Trait.NETMASKS);
      if (sign.dialects.stream().anyMatch(fitting::contains)) {
        fitting.retainAll(sign.dialects);
      } else if (netmasks != fitting.iterator().next().has(Trait.NETMASKS)) {
        String cause =
            "the file is ambiguous: line %d is an ASA's, with netmasks, and line %d a router's, with wildcards; split the file, or give --format asa or ios"
                .formatted((netmasks ? line : first).number(), (netmasks ? first : line).number());
        throw new InputException(source.at("line " + line.number(), cause));
      }
    }
    boolean named = first == null && lines.stream().anyMatch(l -> l.startsWith(NAMED_ON_ONE_LINE));
    return named ? PIX : fitting.iterator().next();
  }
}
