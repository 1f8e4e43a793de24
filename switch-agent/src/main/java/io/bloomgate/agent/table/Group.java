package io.bloomgate.agent.table;

import io.bloomgate.agent.openflow.reply.Statistics;
import io.bloomgate.agent.openflow.request.GroupMod;
import java.util.Arrays;
import java.util.List;

/** A group. Flows hold this object, and a change replaces its contents in one step. */
public final class Group {
  /**
   * A bucket made ready for the packet path.
   *
   * @param weight its share of a select group
   * @param watchPort a port whose being live lets it be used, or 0
   * @param watchGroup a group whose being live lets it be used, or null
   * @param steps its action set
   * @param counter what it has been given
   */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, never compared.
  public record Bucket(
      int weight, int watchPort, Group watchGroup, Step[] steps, Counter counter) {}

  /** What the last request made of the group, and the groups that it outputs to or watches. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, never compared.
  public record Contents(GroupMod source, Bucket[] buckets, List<Group> reaches) {}

  private final int id;
  private final long addedAt;
  private final Counter counter = new Counter();
  private volatile Contents contents;

  // How many flows and other groups refer to it.
  int flows;
  int groups;

  Group(int id, long addedAt) {
    this.id = id;
    this.addedAt = addedAt;
  }

  public int id() {
    return id;
  }

  public Counter counter() {
    return counter;
  }

  public Contents contents() {
    return contents;
  }

  void replace(Contents next) {
    if (contents != null) {
      contents.reaches.forEach(reached -> reached.groups--);
    }
    next.reaches.forEach(reached -> reached.groups++);
    contents = next;
  }

  public Statistics.Usage usage(long now) {
    List<Statistics.Count> buckets =
        Arrays.stream(contents.buckets).map(bucket -> bucket.counter.read()).toList();
    return new Statistics.Usage(id, flows + groups, counter.read(), now - addedAt, buckets);
  }
}
