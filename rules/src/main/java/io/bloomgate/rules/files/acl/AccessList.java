package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.acl.Dialect.Trait;
import io.bloomgate.rules.files.ruleset.Packets;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** One list as its device would hold it, while statements add, renumber and remove its entries. */
final class AccessList {
  /** The number of an entry that gives none, and so goes last. */
  static final long UNNUMBERED = -1;

  private static final int STEP = 10;

  private final String name;
  private final Dialect dialect;
  private final Consumer<String> warnings;
  private Packets family;
  private NavigableMap<Long, Entry> entries = new TreeMap<>();

  AccessList(String name, boolean ipv6, Dialect dialect, Consumer<String> warnings) {
    this.warnings = warnings;
    this.name = name;
    this.dialect = dialect;
    this.family = ipv6 ? Packets.IPV6 : Packets.IPV4;
  }

  String name() {
    return name;
  }

  /** The packets that the list filters, and that its implicit deny drops. */
  Packets family() {
    return family;
  }

  void holdBothFamilies() {
    family = Packets.IPV4.or(Packets.IPV6);
  }

  /** In the order in which they are tried, and without remarks. */
  List<Entry> entries() {
    return entries.values().stream().filter(entry -> !entry.isRemark()).toList();
  }

  void add(long sequence, Entry entry) {
    boolean byLine = dialect.has(Trait.NETMASKS);
    if (entry.isRemark() && !byLine && !dialect.has(Trait.REMARKS_ARE_NUMBERED)) {
      return;
    }
    if (sequence == UNNUMBERED || (byLine && sequence > entries.size())) {
      entries.put((entries.isEmpty() ? 0 : entries.lastKey()) + STEP, entry);
    } else if (byLine) {
      insertAtLine((int) Math.max(1, sequence), entry);
    } else {
      put(sequence, entry);
    }
  }

  private void insertAtLine(int line, Entry entry) {
    List<Entry> inOrder = new ArrayList<>(entries.values());
    // A session may show an entry after it was typed.
    if (!inOrder.get(line - 1).meansTheSameAs(entry)) {
      inOrder.add(line - 1, entry);
      number(inOrder, STEP, STEP);
    }
  }

  private void put(long sequence, Entry entry) {
    Entry earlier = entries.get(sequence);
    if (earlier == null || earlier.isRemark()) {
      entries.put(sequence, entry);
    } else if (dialect.has(Trait.NUMBER_REPLACES) && !earlier.meansTheSameAs(entry)) {
      warnings.accept(
          "line %d replaces the entry of line %d, which has its sequence number"
              .formatted(entry.origin().line(), earlier.origin().line()));
      entries.put(sequence, entry);
    } else if (!entry.isRemark() && !earlier.meansTheSameAs(entry)) {
      throw new InputException(
          "line %d has sequence number %d too; remove that entry first, with 'no %2$d'"
              .formatted(earlier.origin().line(), sequence));
    }
  }

  /** Tells whether there was such an entry. */
  boolean remove(long sequence) {
    return entries.remove(sequence) != null;
  }

  /** Tells whether there was such an entry. */
  boolean remove(Entry like) {
    return entries.values().removeIf(like::meansTheSameAs);
  }

  void clear() {
    entries.clear();
  }

  void resequence(long first, long step) {
    number(List.copyOf(entries.values()), first, step);
  }

  private void number(List<Entry> inOrder, long first, long step) {
    entries = new TreeMap<>();
    inOrder.forEach(entry -> entries.put(first + entries.size() * step, entry));
  }
}
