package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.Action;
import io.bloomgate.rules.Policy;
import io.bloomgate.rules.files.format.Content;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.Packets;
import io.bloomgate.rules.files.ruleset.Region;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.text.Words;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Makes rules of the access lists of Cisco's IOS, IOS XR, NX-OS and ASA, and of Arista's EOS.
 *
 * <p>A later fragment has no ports. As on IOS, it passes over a {@code deny} that tests them, and
 * meets such a {@code permit} on its addresses and protocol alone. So {@code permit udp any any eq
 * 53} becomes two rules: {@code udp,udp_dst=53} and {@code udp,ip_frag=later}.
 */
public final class AccessLists {
  /** Room for the rest of a configuration, beside its entries. */
  private static final long MAX_OTHER_STATEMENTS = 1_000_000;

  private final Content content;
  private final Source source;
  private final RuleList rules;
  private final RuleOptions options;

  public AccessLists(Content content, RuleList rules, RuleOptions options) {
    this.content = content;
    this.source = content.source();
    this.rules = rules;
    this.options = options;
  }

  public RuleFile read() {
    List<ConfigLine> lines =
        ConfigLines.read(content.lines(), options.maxRules() + MAX_OTHER_STATEMENTS);
    Optional<Dialect> given = options.format().flatMap(Dialect::named);
    Dialect dialect = given.orElseGet(() -> Dialect.of(lines, source));
    Configuration configuration = new Configuration(dialect, given.isPresent(), source, rules);
    List<AccessList> lists = wanted(configuration.listsIn(lines));
    lists.forEach(this::addEntries);
    rules.prioritiseInOrder();
    addImplicitDeny(lists, Packets.IPV4, "implicit-deny-ipv4");
    addImplicitDeny(lists, Packets.IPV6, "implicit-deny-ipv6");
    return rules.finish(Policy.FORWARD);
  }

  private List<AccessList> wanted(List<AccessList> all) {
    if (all.isEmpty()) {
      throw source.error("holds no permit or deny entries");
    }
    if (options.table().isEmpty()) {
      if (all.size() > 1) {
        source.warn(
            all.size() + " access lists are read as one, the earlier winning; --table picks one");
      }
      return all;
    }
    String name = options.table().get();
    boolean exact = all.stream().anyMatch(list -> list.name().equals(name));
    List<AccessList> named =
        all.stream()
            .filter(list -> exact ? list.name().equals(name) : list.name().equalsIgnoreCase(name))
            .toList();
    if (named.isEmpty()) {
      List<String> names = all.stream().map(AccessList::name).toList();
      throw source.error("has no access list " + Words.quote(name) + ", only " + names);
    }
    return named;
  }

  private void addEntries(AccessList list) {
    Set<Region> laterFragmentsMet = new HashSet<>();
    for (Entry entry : list.entries()) {
      rules.read(entry.origin(), entry.denies(), () -> add(entry, laterFragmentsMet));
    }
  }

  private void add(Entry entry, Set<Region> laterFragmentsMet) {
    Packets named = entry.packets();
    Packets packets =
        entry.permits()
            ? named.or(named.laterFragments().filter(laterFragmentsMet::add))
            : named.withHeaderPresent();
    List<Action> actions = entry.permits() ? Policy.FORWARD : List.of();
    rules.add(entry.origin(), entry.origin().ruleName(), 0, packets, actions);
  }

  private void addImplicitDeny(List<AccessList> lists, Packets family, String name) {
    List<AccessList> ofFamily =
        lists.stream().filter(list -> !list.family().and(family).isEmpty()).toList();
    if (!ofFamily.isEmpty()) {
      Origin origin = rules.implicit(ofFamily.getLast().name(), 0);
      source.atLine(content.lines().number(), () -> rules.add(origin, name, 0, family, List.of()));
    }
  }
}
