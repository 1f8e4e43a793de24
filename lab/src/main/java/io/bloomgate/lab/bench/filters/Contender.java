package io.bloomgate.lab.bench.filters;

import io.bloomgate.filters.Filter;
import io.bloomgate.filters.FilterSettings;
import io.bloomgate.filters.Filters;
import io.bloomgate.rules.Keys;

/** A kind of filter at one size, and its scores on a fresh table and after churn. */
record Contender(String name, int bitsPerRule, Score fresh, Score churned) {
  Contender(String name, int bitsPerRule) {
    this(name, bitsPerRule, new Score(), new Score());
  }

  long budget(int rules) {
    return (long) bitsPerRule * rules;
  }

  Filter newFilter(int rules, int entries, long seed) {
    return Filters.create(new FilterSettings(name, budget(rules), entries, seed), Keys.LAYOUT);
  }

  double percentPassed() {
    return Math.max(fresh.percentPassed(), churned.percentPassed());
  }

  double wordsPerLookup() {
    return Math.max(fresh.wordsPerLookup(), churned.wordsPerLookup());
  }

  double shadowBytesPerEntry() {
    return Math.max(fresh.shadowBytesPerEntry(), churned.shadowBytesPerEntry());
  }
}
