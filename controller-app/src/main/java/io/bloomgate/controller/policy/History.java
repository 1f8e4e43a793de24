package io.bloomgate.controller.policy;

import io.bloomgate.controller.store.Patch;
import io.bloomgate.controller.store.PolicyReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The latest changes of the policy, each with the patch that undoes it, in a folder of this node's.
 * Digests tie them together, so a patch is never made in another policy than the one it is for.
 */
public final class History {
  static final int MOST_CHANGES = 100;

  /** What the patches may hold in all. It is twice the largest that there can be. */
  static final int MOST_RULES = 4 * PolicyReader.MAX_RULES;

  private static final Logger LOG = LoggerFactory.getLogger(History.class);

  /**
   * One change.
   *
   * @param rules how many the policy had after it
   * @param patched how many its patch holds
   * @param before the policy's digest before it
   * @param after and after it
   */
  public record Step(
      long number, long millis, String summary, int rules, int patched, long before, long after) {}

  private final Path folder;

  /** Oldest first. */
  private final List<Step> steps = new ArrayList<>();

  History(Path folder) {
    this.folder = folder;
    try {
      steps.addAll(
          Files.exists(index()) ? List.of(PackedJson.read(index(), Step[].class)) : List.of());
    } catch (IOException e) {
      LOG.warn("The policy's history cannot be read, and starts anew", e);
    }
  }

  /** The changes that led to the policy with this digest, newest first. */
  synchronized List<Step> leadingTo(long digest) {
    return steps.reversed().stream().dropWhile(step -> step.after() != digest).toList();
  }

  Patch undoing(Step step) throws IOException {
    return PackedJson.read(patchOf(step), Patch.class);
  }

  synchronized void record(String summary, int rules, Patch back, long before, long after) {
    long number = steps.isEmpty() ? 1 : steps.getLast().number() + 1;
    Step step =
        new Step(number, System.currentTimeMillis(), summary, rules, back.size(), before, after);
    List<Step> kept = new ArrayList<>(List.of(step));
    int patched = step.patched();
    for (Step earlier : leadingTo(before)) {
      patched += earlier.patched();
      if (patched <= MOST_RULES && kept.size() < MOST_CHANGES) {
        kept.add(earlier);
      }
    }
    try {
      PackedJson.write(patchOf(step), back);
      keep(kept.reversed());
    } catch (IOException e) {
      LOG.warn("A change of the policy was not recorded, and cannot be undone", e);
    }
  }

  /** Forgets a change that has been undone. */
  synchronized void forget(Step undone) {
    try {
      keep(steps.stream().takeWhile(step -> !step.equals(undone)).toList());
    } catch (IOException e) {
      LOG.warn("The policy's history was not saved", e);
    }
  }

  private void keep(List<Step> kept) throws IOException {
    List<Step> dropped = steps.stream().filter(step -> !kept.contains(step)).toList();
    steps.clear();
    steps.addAll(kept);
    PackedJson.write(index(), steps);
    for (Step step : dropped) {
      Files.deleteIfExists(patchOf(step));
    }
  }

  private Path index() {
    return folder.resolve("index.json.gz");
  }

  private Path patchOf(Step step) {
    return folder.resolve(step.number() + ".json.gz");
  }
}
