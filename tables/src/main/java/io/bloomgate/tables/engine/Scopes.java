package io.bloomgate.tables.engine;

import io.bloomgate.filters.Mask;
import io.bloomgate.rules.Match;
import io.bloomgate.tables.classify.Classifier;
import io.bloomgate.tables.classify.Classifiers;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the scopes of a key: at most one in each group of scopes that fix the same fields. */
final class Scopes {
  private static final class Group {
    final Classifier<Scope> scopes = Classifiers.create();
    int size;
  }

  private final Map<Match, Scope> byMatch = new HashMap<>();
  private final Map<Mask, Group> byMask = new HashMap<>();
  private volatile List<Classifier<Scope>> groups = List.of();

  /** For readers: a snapshot of the groups. */
  List<Classifier<Scope>> groups() {
    return groups;
  }

  /** The scope with exactly these fields, or null. */
  Scope find(Match fields) {
    return byMatch.get(fields);
  }

  void add(Scope scope) {
    byMatch.put(scope.flow().match(), scope);
    Group group = byMask.computeIfAbsent(scope.pattern().mask(), mask -> new Group());
    group.scopes.add(scope);
    if (group.size++ == 0) {
      publish();
    }
  }

  void remove(Scope scope) {
    byMatch.remove(scope.flow().match());
    Group group = byMask.get(scope.pattern().mask());
    group.scopes.remove(scope);
    if (--group.size == 0) {
      byMask.remove(scope.pattern().mask());
      publish();
    }
  }

  private void publish() {
    List<Classifier<Scope>> fresh = new ArrayList<>();
    byMask.values().forEach(group -> fresh.add(group.scopes));
    groups = fresh;
  }

  Collection<Scope> all() {
    return byMatch.values();
  }
}
