package io.bloomgate.controller.store;

import io.bloomgate.rules.lists.RuleId;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.common.Uint32;
import org.opendaylight.yangtools.yang.common.Uint64;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifierWithPredicates;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.MapEntryNode;
import org.opendaylight.yangtools.yang.data.api.schema.builder.DataContainerNodeBuilder;
import org.opendaylight.yangtools.yang.data.spi.node.ImmutableNodes;

/** The policy's leaves to and from the nodes that the datastore holds. */
public final class PolicyNodes {
  public static final QName CONTAINER =
      org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Policy.QNAME;
  public static final YangInstanceIdentifier PATH = YangInstanceIdentifier.of(CONTAINER);

  static final NodeIdentifier DEFAULT_ACTIONS = Node.child(CONTAINER, "default-actions");
  static final NodeIdentifier LIST = Node.child(CONTAINER, "list");
  static final NodeIdentifier RULE = Node.child(CONTAINER, "rule");
  private static final NodeIdentifier NAME = Node.child(CONTAINER, "name");
  private static final NodeIdentifier PRIORITY = Node.child(CONTAINER, "priority");
  private static final NodeIdentifier MATCH = Node.child(CONTAINER, "match");
  private static final NodeIdentifier ACTIONS = Node.child(CONTAINER, "actions");
  private static final NodeIdentifier SWITCH = Node.child(CONTAINER, "switch");
  private static final NodeIdentifier IN_PORT = Node.child(CONTAINER, "in-port");
  private static final NodeIdentifier PINNED = Node.child(CONTAINER, "pinned");
  private static final NodeIdentifier ORIGIN = Node.child(CONTAINER, "origin");

  private PolicyNodes() {}

  static RuleLeaves ruleIn(String list, Node entry) {
    return new RuleLeaves(
        list,
        entry.text(NAME).orElseThrow(),
        RuleLeaves.boxed(entry.number(PRIORITY)),
        entry.text(MATCH).orElse(null),
        entry.text(ACTIONS).orElse(null),
        RuleLeaves.boxed(entry.number(SWITCH)),
        entry.truth(PINNED).orElse(false),
        entry.text(ORIGIN).orElse(null));
  }

  static ListLeaves listIn(Node entry) {
    return new ListLeaves(
        entry.text(NAME).orElseThrow(),
        RuleLeaves.boxed(entry.number(PRIORITY)),
        RuleLeaves.boxed(entry.number(SWITCH)),
        RuleLeaves.boxed(entry.number(IN_PORT)));
  }

  public static YangInstanceIdentifier pathOf(String list) {
    return list.isEmpty() ? PATH : PATH.node(LIST).node(keyOf(LIST, list));
  }

  public static YangInstanceIdentifier pathOf(RuleId rule) {
    return pathOf(rule.list()).node(RULE).node(keyOf(RULE, rule.name()));
  }

  /** A whole policy. {@code defaultActions} may be null. */
  public static ContainerNode of(
      String defaultActions, Collection<ListLeaves> lists, Collection<RuleLeaves> rules) {
    Map<String, List<RuleLeaves>> byList =
        rules.stream().collect(Collectors.groupingBy(RuleLeaves::list));
    var policy =
        ImmutableNodes.newContainerBuilder().withNodeIdentifier(NodeIdentifier.create(CONTAINER));
    addLeaf(policy, DEFAULT_ACTIONS, defaultActions);
    addEntries(policy, RULE, byList.getOrDefault(RuleId.NO_LIST, List.of()), PolicyNodes::of);
    addEntries(policy, LIST, lists, list -> of(list, byList.getOrDefault(list.name(), List.of())));
    return policy.build();
  }

  public static MapEntryNode of(ListLeaves list, Collection<RuleLeaves> rules) {
    var entry = entry(LIST, list.name(), list.priority(), list.switchId());
    addLeaf(entry, IN_PORT, list.inPort() == null ? null : Uint32.valueOf(list.inPort()));
    addEntries(entry, RULE, rules, PolicyNodes::of);
    return entry.build();
  }

  public static MapEntryNode of(RuleLeaves rule) {
    var entry = entry(RULE, rule.name(), rule.priority(), rule.switchId());
    addLeaf(entry, MATCH, rule.match());
    addLeaf(entry, ACTIONS, rule.actions());
    addLeaf(entry, PINNED, rule.pinned() ? true : null);
    addLeaf(entry, ORIGIN, rule.origin());
    return entry.build();
  }

  private static DataContainerNodeBuilder<NodeIdentifierWithPredicates, MapEntryNode> entry(
      NodeIdentifier kind, String name, long priority, Long switchId) {
    var entry = ImmutableNodes.newMapEntryBuilder().withNodeIdentifier(keyOf(kind, name));
    addLeaf(entry, NAME, name);
    addLeaf(entry, PRIORITY, Uint32.valueOf(priority));
    addLeaf(entry, SWITCH, switchId == null ? null : Uint64.fromLongBits(switchId));
    return entry;
  }

  private static NodeIdentifierWithPredicates keyOf(NodeIdentifier kind, String name) {
    return NodeIdentifierWithPredicates.of(kind.getNodeType(), NAME.getNodeType(), name);
  }

  private static void addLeaf(
      DataContainerNodeBuilder<?, ?> parent, NodeIdentifier leaf, Object value) {
    if (value != null) {
      parent.withChild(ImmutableNodes.leafNode(leaf, value));
    }
  }

  private static <T> void addEntries(
      DataContainerNodeBuilder<?, ?> parent,
      NodeIdentifier kind,
      Collection<T> entries,
      Function<T, MapEntryNode> node) {
    if (!entries.isEmpty()) {
      var map = ImmutableNodes.newSystemMapBuilder().withNodeIdentifier(kind);
      entries.forEach(entry -> map.withChild(node.apply(entry)));
      parent.withChild(map.build());
    }
  }
}
