package io.bloomgate.agent.table;

import static io.bloomgate.rules.openflow.ErrorCode.GROUP_BAD_WATCH;
import static io.bloomgate.rules.openflow.ErrorCode.GROUP_CHAINED;
import static io.bloomgate.rules.openflow.ErrorCode.GROUP_EXISTS;
import static io.bloomgate.rules.openflow.ErrorCode.GROUP_INVALID;
import static io.bloomgate.rules.openflow.ErrorCode.GROUP_LOOP;
import static io.bloomgate.rules.openflow.ErrorCode.GROUP_UNKNOWN;
import static io.bloomgate.rules.openflow.ErrorCode.OUT_OF_BUCKETS;
import static io.bloomgate.rules.openflow.ErrorCode.OUT_OF_GROUPS;

import io.bloomgate.agent.openflow.Wire;
import io.bloomgate.agent.openflow.request.Edit;
import io.bloomgate.agent.openflow.request.GroupMod;
import io.bloomgate.rules.Port;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** The group table. */
public final class Groups {
  public static final int MAX_GROUPS = 65_536;
  public static final int MAX_BUCKETS = 1_024;

  /** What one reply can describe. */
  private static final int MAX_BUCKET_BYTES = 65_000;

  private final Map<Integer, Group> byId = new TreeMap<>(Integer::compareUnsigned);
  private final ActionCompiler compiler = new ActionCompiler(byId::get);
  private final MemoryBudget memory;

  Groups(MemoryBudget memory) {
    this.memory = memory;
  }

  public ActionCompiler compiler() {
    return compiler;
  }

  /** The group with an id if there is one, or {@link GroupMod#ALL_GROUPS}. */
  public List<Group> select(int id) {
    if (id == GroupMod.ALL_GROUPS) {
      return List.copyOf(byId.values());
    }
    return byId.containsKey(id) ? List.of(byId.get(id)) : List.of();
  }

  /** Adds or changes a group. */
  void put(GroupMod request, long now) {
    requireValid(request.groupId());
    Group existing = byId.get(request.groupId());
    if (request.command() == Edit.ADD) {
      GROUP_EXISTS.unless(existing == null, "the group exists");
      OUT_OF_GROUPS.unless(byId.size() < MAX_GROUPS, "at most " + MAX_GROUPS + " groups");
    } else {
      GROUP_UNKNOWN.unless(existing != null, "there is no such group");
    }
    Group.Contents contents = compile(request);
    GROUP_LOOP.unless(existing == null || !reaches(contents, existing), "the groups would loop");
    long growth = cost(request) - (existing == null ? 0 : cost(existing.contents().source()));
    memory.require(growth, OUT_OF_GROUPS);
    memory.charge(growth);
    byId.computeIfAbsent(request.groupId(), id -> new Group(id, now)).replace(contents);
  }

  /** Deletes a group or all of them, and returns those that went. */
  Set<Group> delete(int id) {
    if (id != GroupMod.ALL_GROUPS) {
      requireValid(id);
      GROUP_CHAINED.unless(
          !byId.containsKey(id) || byId.get(id).groups == 0, "another group refers to it");
    }
    Set<Group> deleted = new HashSet<>(select(id));
    for (Group group : deleted) {
      byId.remove(group.id());
      group.contents().reaches().forEach(reached -> reached.groups--);
      memory.charge(-cost(group.contents().source()));
    }
    return deleted;
  }

  private static void requireValid(int id) {
    GROUP_INVALID.unless(Integer.compareUnsigned(id, GroupMod.MAX_ID) <= 0, "the id is reserved");
  }

  private static long cost(GroupMod request) {
    return 400 + 12L * request.buckets().bytes().length;
  }

  private Group.Contents compile(GroupMod request) {
    List<GroupMod.Bucket> given = request.buckets().value();
    GROUP_INVALID.unless(
        request.type() != GroupMod.Type.INDIRECT || given.size() == 1,
        "an indirect group has one bucket");
    OUT_OF_BUCKETS.unless(
        given.size() <= MAX_BUCKETS && request.buckets().bytes().length <= MAX_BUCKET_BYTES,
        "at most " + MAX_BUCKETS + " buckets in " + MAX_BUCKET_BYTES + " bytes");
    // A controller that gives no weights means equal ones.
    boolean weighted = given.stream().anyMatch(bucket -> bucket.weight() != 0);
    GROUP_INVALID.unless(
        !weighted
            || (request.type() != GroupMod.Type.ALL && request.type() != GroupMod.Type.INDIRECT),
        "the buckets of an all or indirect group have no weights");
    Group.Bucket[] buckets =
        given.stream()
            .map(bucket -> compile(request.type(), bucket, weighted ? bucket.weight() : 1))
            .toArray(Group.Bucket[]::new);
    Set<Group> reached = new LinkedHashSet<>();
    for (Group.Bucket bucket : buckets) {
      reached.add(bucket.watchGroup());
      Arrays.stream(bucket.steps()).map(Step::group).forEach(reached::add);
    }
    return new Group.Contents(request, buckets, reached.stream().filter(Objects::nonNull).toList());
  }

  private Group.Bucket compile(GroupMod.Type type, GroupMod.Bucket bucket, int weight) {
    boolean realPort = Port.isPhysical(bucket.watchPort()) || bucket.watchPort() == Port.LOCAL;
    boolean chooses = type == GroupMod.Type.FAST_FAILOVER || type == GroupMod.Type.SELECT;
    Group watchGroup = null;
    if (type == GroupMod.Type.FAST_FAILOVER) {
      watchGroup = byId.get(bucket.watchGroup());
      GROUP_BAD_WATCH.unless(
          (realPort || bucket.watchPort() == Wire.ANY)
              && (watchGroup != null || bucket.watchGroup() == Wire.ANY)
              && (realPort || watchGroup != null),
          "a fast-failover bucket watches a real port, an existing group, or both");
    }
    int watchPort = chooses && realPort ? bucket.watchPort() : 0;
    return new Group.Bucket(
        weight, watchPort, watchGroup, compiler.asSet(bucket.actions(), true), new Counter());
  }

  private static boolean reaches(Group.Contents start, Group target) {
    Set<Group> seen = new HashSet<>(start.reaches());
    Deque<Group> open = new ArrayDeque<>(seen);
    while (!open.isEmpty()) {
      open.pop().contents().reaches().stream().filter(seen::add).forEach(open::push);
    }
    return seen.contains(target);
  }
}
