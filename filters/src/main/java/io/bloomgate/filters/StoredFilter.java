package io.bloomgate.filters;

import io.bloomgate.filters.internal.FilterFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A filter of any kind that can be saved and loaded.
 *
 * <p>A file holds the settings, the key layout and the rules, not the filter's bits, so a loaded
 * filter can still delete, and a file outlives changes to how a filter works. Loading adds the
 * rules to a new filter, oldest first; one release gives every load of a file the same digest.
 */
public final class StoredFilter implements Filter {
  private final FilterSettings settings;
  private final KeyLayout layout;
  private final Filter filter;
  private final Map<Pattern, Integer> copies = new LinkedHashMap<>();

  /**
   * An empty filter.
   *
   * @throws IllegalArgumentException if there is no kind of filter with the settings' name
   */
  public StoredFilter(FilterSettings settings, KeyLayout layout) {
    this.settings = settings;
    this.layout = layout;
    this.filter = Filters.create(settings, layout);
  }

  /**
   * Reads one saved filter, and no byte past its end. The stream stays open; buffer it for speed.
   *
   * @throws IOException if it is not a saved filter, is damaged, or comes from a later release
   */
  public static StoredFilter load(InputStream in) throws IOException {
    FilterFormat.Contents saved = FilterFormat.read(in);
    StoredFilter loaded;
    try {
      loaded = new StoredFilter(saved.settings(), saved.layout());
    } catch (IllegalArgumentException unusable) {
      throw new IOException("cannot load the saved filter: " + unusable.getMessage(), unusable);
    }
    loaded.addAll(saved.rules());
    return loaded;
  }

  /** Writes the filter. The stream is flushed, and stays open. */
  public void save(OutputStream out) throws IOException {
    FilterFormat.write(new FilterFormat.Contents(settings, layout, rules()), out);
  }

  public FilterSettings settings() {
    return settings;
  }

  public KeyLayout layout() {
    return layout;
  }

  /** A copy of the rules, oldest first. One that was added twice is there twice. */
  public List<Pattern> rules() {
    return copies.entrySet().stream()
        .flatMap(rule -> Collections.nCopies(rule.getValue(), rule.getKey()).stream())
        .toList();
  }

  /**
   * {@inheritDoc}
   *
   * @throws IllegalArgumentException if the rule looks past the end of a key
   */
  @Override
  public void add(Pattern rule) {
    checkFits(rule);
    filter.add(rule);
    copies.merge(rule, 1, Integer::sum);
  }

  /**
   * {@inheritDoc}
   *
   * @throws IllegalArgumentException if a rule looks past the end of a key; none is added
   */
  @Override
  public void addAll(List<Pattern> rules) {
    rules.forEach(this::checkFits);
    filter.addAll(rules);
    rules.forEach(rule -> copies.merge(rule, 1, Integer::sum));
  }

  private void checkFits(Pattern rule) {
    if (rule.mask().length() > layout.words()) {
      throw new IllegalArgumentException(
          "a key has " + layout.words() + " words, but this rule has more: " + rule);
    }
  }

  @Override
  public void remove(Pattern rule) {
    if (!copies.containsKey(rule)) {
      throw new IllegalArgumentException("the filter does not hold " + rule);
    }
    filter.remove(rule);
    copies.compute(rule, (same, count) -> count == 1 ? null : count - 1);
  }

  @Override
  public int probe(long[] key) {
    return filter.probe(key);
  }

  @Override
  public int probe(long[] key, Operations counted) {
    return filter.probe(key, counted);
  }

  @Override
  public Operations updates() {
    return filter.updates();
  }

  @Override
  public FilterImage image() {
    return filter.image();
  }

  @Override
  public void probeAll(long[][] keys, int count, int[] probes) {
    filter.probeAll(keys, count, probes);
  }

  @Override
  public FilterStatistics statistics() {
    return filter.statistics();
  }

  @Override
  public List<FilterRow> picture() {
    return filter.picture();
  }

  @Override
  public long digest() {
    return filter.digest();
  }

  @Override
  public int designVersion() {
    return filter.designVersion();
  }
}
