package io.bloomgate.controller.store;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifierWithPredicates;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.PathArgument;
import org.opendaylight.yangtools.yang.data.api.schema.DataContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.MapNode;
import org.opendaylight.yangtools.yang.data.api.schema.NormalizedNode;

/**
 * A container or list entry as the datastore holds it. Reading this form spares a large policy its
 * conversion to generated classes.
 *
 * @param data null if nothing is stored
 */
public record Node(DataContainerNode data) {
  public static Node of(NormalizedNode data) {
    return new Node((DataContainerNode) data);
  }

  static NodeIdentifier child(QName parent, String name) {
    return NodeIdentifier.create(QName.create(parent, name).intern());
  }

  public boolean exists() {
    return data != null;
  }

  Optional<String> text(NodeIdentifier leaf) {
    return find(leaf).map(found -> (String) found.body());
  }

  Optional<Boolean> truth(NodeIdentifier leaf) {
    return find(leaf).map(found -> (Boolean) found.body());
  }

  /** A leaf of any unsigned type; one of 64 bits may come out negative. */
  OptionalLong number(NodeIdentifier leaf) {
    return find(leaf).stream().mapToLong(found -> ((Number) found.body()).longValue()).findAny();
  }

  List<Node> entries(NodeIdentifier list) {
    return find(list)
        .map(found -> ((MapNode) found).body().stream().map(Node::new).toList())
        .orElse(List.of());
  }

  int size(NodeIdentifier list) {
    return find(list).map(found -> ((MapNode) found).size()).orElse(0);
  }

  Node entry(NodeIdentifier list, PathArgument key) {
    return new Node(
        find(list)
            .map(found -> ((MapNode) found).childByArg((NodeIdentifierWithPredicates) key))
            .orElse(null));
  }

  private Optional<NormalizedNode> find(NodeIdentifier child) {
    return data == null ? Optional.empty() : Optional.ofNullable(data.childByArg(child));
  }
}
