package io.bloomgate.core.policy;

import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Action;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpFrag;
import io.bloomgate.rules.Keys;
import io.bloomgate.rules.Match;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.Prerequisite;
import io.bloomgate.rules.Rule;
import io.bloomgate.rules.lists.NamedList;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.WrittenRule;
import io.bloomgate.rules.packet.Fragments;
import io.bloomgate.rules.text.RuleText;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One version of the policy, as it is applied where a packet enters the network. Immutable.
 *
 * <p>A rule's switch is searched as if it were the packet's metadata, which no policy may match, so
 * one index serves every switch.
 *
 * <p>Hosts need ARP and neighbour discovery to reach anything, so only a rule that names those
 * packets decides them. Such rules are ranked first, and right behind them come rules that forward
 * the rest of those packets.
 */
public final class PolicyInForce {
  /** ARP, and IPv6's neighbour solicitation and advertisement. */
  public static final List<Match> RESOLUTION =
      Stream.of("arp", "icmp6,icmpv6_type=135", "icmp6,icmpv6_type=136")
          .map(RuleText::parseMatch)
          .toList();

  /** The name of the rules that let those packets by. */
  public static final String LET_BY = "ARP and neighbour discovery";

  private static final List<Ranked> LETTING_BY =
      IntStream.range(0, RESOLUTION.size()).mapToObj(PolicyInForce::lettingBy).toList();

  /** An edit of more rules than this builds the index anew, and has every entry checked again. */
  private static final int SMALL_EDIT = 2_000;

  private final long version;
  private final Map<String, NamedList> lists;
  private final Roster roster;
  private final OverlapTree tree;
  private final Ranked otherwise;

  /** The rules that a small edit added or removed. Null after any other change. */
  private final OverlapTree changed;

  /** Stands for this version and the one before, without keeping the rules of either alive. */
  private final Object identity = new Object();

  private final Object madeFrom;

  private PolicyInForce(
      long version,
      Map<String, NamedList> lists,
      Roster roster,
      OverlapTree tree,
      Ranked otherwise,
      OverlapTree changed,
      Object madeFrom) {
    this.version = version;
    this.lists = lists;
    this.roster = roster;
    this.tree = tree;
    this.otherwise = otherwise;
    this.changed = changed;
    this.madeFrom = madeFrom;
  }

  /** For the lab, which has indexed the rules already, and where each holds as it is written. */
  public PolicyInForce(PolicyIndex index) {
    this(
        0,
        Map.of(),
        Roster.EMPTY,
        index.tree(),
        Ranked.otherwise(index.policy().defaultActions(), Hits.NOBODY),
        null,
        null);
  }

  /** No policy: hosts simply reach each other. */
  public static PolicyInForce open() {
    Ranked forward = Ranked.otherwise(Policy.FORWARD, new Hits());
    return new PolicyInForce(
        0, Map.of(), Roster.EMPTY, new OverlapTree(LETTING_BY), forward, null, null);
  }

  private static Ranked lettingBy(int kind) {
    Rule rule = Rule.of(LET_BY, 0, RESOLUTION.get(kind), Policy.FORWARD);
    return Ranked.plain(
        rule, Ranked.Tier.LETS_RESOLUTION_BY, RESOLUTION.size() - kind, Hits.NOBODY, kind);
  }

  /** Gives a rule its place. {@code list} is null for a single one. */
  static Ranked rank(WrittenRule written, NamedList list, Hits hits, int number) {
    Rule rule = list == null ? written.rule() : list.bind(written.rule());
    Rule searched =
        rule.switchId().isEmpty()
            ? rule
            : rule.withMatch(
                rule.match().toBuilder()
                    .exact(Field.METADATA, rule.switchId().getAsLong())
                    .build());
    return new Ranked(
        written,
        rule,
        list != null && list.excludes(written.rule()) ? null : searched,
        isResolution(rule.match().pattern().toKey(Keys.WORDS))
            ? Ranked.Tier.NAMES_RESOLUTION
            : Ranked.Tier.ORDINARY,
        list == null ? rule.priority() : list.priority(),
        hits,
        number);
  }

  PolicyInForce edited(
      long next,
      Optional<List<Action>> defaults,
      Map<String, NamedList> named,
      List<Ranked> removed,
      List<Ranked> added) {
    Roster rules = roster.edited(removed, added);
    boolean sameDefaults = defaults.map(defaultActions()::equals).orElse(true);
    Ranked last = sameDefaults ? otherwise : Ranked.otherwise(defaults.get(), otherwise.hits());
    if (removed.size() + added.size() > SMALL_EDIT) {
      OverlapTree built = new OverlapTree(searchable(LETTING_BY, rules.all()));
      return new PolicyInForce(next, Map.copyOf(named), rules, built, last, null, identity);
    }
    OverlapTree edited = tree;
    for (Ranked rule : searchable(removed, List.of())) {
      edited = edited.without(rule);
    }
    for (Ranked rule : searchable(added, List.of())) {
      edited = edited.with(rule);
    }
    OverlapTree touched = sameDefaults ? OverlapTree.ofRegions(searchable(removed, added)) : null;
    return new PolicyInForce(next, Map.copyOf(named), rules, edited, last, touched, identity);
  }

  private static List<Ranked> searchable(List<Ranked> some, List<Ranked> others) {
    return Stream.concat(some.stream(), others.stream())
        .filter(rule -> !rule.isExcluded())
        .toList();
  }

  public long version() {
    return version;
  }

  /** The rules as {@code policy show} lists them. */
  public List<Ranked> rules() {
    return Collections.unmodifiableList(roster.all());
  }

  public Map<String, NamedList> lists() {
    return lists;
  }

  /** How many rules a list has. */
  public int sizeOf(String list) {
    return roster.listSizes().getOrDefault(list, 0);
  }

  /** The default actions, as a rule below all others. */
  public Ranked otherwise() {
    return otherwise;
  }

  public List<Action> defaultActions() {
    return otherwise.rule().actions();
  }

  public PolicyDocument document() {
    return new PolicyDocument(
        defaultActions(), lists, rules().stream().map(Ranked::written).toList());
  }

  public OverlapTree tree() {
    return tree;
  }

  /** The rules that decide ARP and neighbour discovery, from the highest down. */
  public List<Ranked> resolutionRules() {
    return searchable(roster.resolution(), LETTING_BY);
  }

  /** The other rules that are pinned. */
  public List<Ranked> pinned() {
    return Collections.unmodifiableList(roster.pinned());
  }

  /** Whether this is that version after one small edit. */
  public boolean isSmallEditOf(PolicyInForce earlier) {
    return changed != null && earlier != null && earlier.identity.equals(madeFrom);
  }

  /** Whether that small edit may have given one of these packets another winner. */
  public boolean editTouches(Match packets) {
    return changed.overlapsAny(packets.pattern());
  }

  /** Whether some rule looks at one of these fields of an IP packet, not to find a neighbour. */
  public boolean looksAt(List<Field> fields) {
    return fields.stream().anyMatch(field -> roster.looking().getOrDefault(field, 0) > 0);
  }

  /**
   * A decision for a later fragment, widened to every protocol, if the policy gives them all one
   * winner. They have no transport header, so no rule that needs one is in the way.
   */
  public Optional<Decision> forEveryProtocol(long switchId, Decision decision, long[] key) {
    Match wider = IpFrag.LATER.addTo(decision.match().toBuilder().wildcard(Field.IP_PROTO)).build();
    long[] mask = required(key, wider.pattern().mask()).toArray(Keys.WORDS);
    Fragments.TRANSPORT_FIELDS.forEach(field -> field.set(mask, -1L));
    long[] searched = searched(switchId, key);
    boolean holds =
        decision.rule().stream().allMatch(rule -> !rule.match().term(Field.IP_PROTO).isExact())
            && tree.obstacle(searched, mask, tree.winner(searched, otherwise)) == null;
    return holds
        ? Optional.of(decision.narrowedTo(Fragments.withoutAbsentFields(wider)))
        : Optional.empty();
  }

  public static boolean isResolution(long[] key) {
    return Field.ETH_TYPE.get(key) == EtherType.ARP || Prerequisite.NEIGHBOR_DISCOVERY.isMetBy(key);
  }

  /** The key by which the index is searched for a packet at a switch. */
  public long[] searched(long switchId, long[] key) {
    if (!namesSwitches()) {
      return key;
    }
    long[] searched = key.clone();
    Field.METADATA.set(searched, switchId);
    return searched;
  }

  /** The bits that any entry for a packet must fix, and some more. */
  public Mask required(long[] key, Mask more) {
    long[] bits = more.toArray(Keys.WORDS);
    if (namesSwitches()) {
      Field.METADATA.set(bits, -1L);
    }
    return Mask.of(bits);
  }

  /** The decision of a rule, or of the default actions, for packets that it wins. */
  public Decision decision(Ranked winner, Match searched) {
    Match.Builder match = WireMatches.stated(searched);
    return new Decision(
        winner, (namesSwitches() ? match.wildcard(Field.METADATA) : match).build(), false);
  }

  private boolean namesSwitches() {
    return roster.namingSwitches() > 0;
  }
}
