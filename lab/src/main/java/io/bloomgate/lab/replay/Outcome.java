package io.bloomgate.lab.replay;

import io.bloomgate.filters.FilterStatistics;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.Operation;
import io.bloomgate.lab.report.Numbers;
import io.bloomgate.tables.LookupCounts;
import io.bloomgate.tables.energy.Energy;
import io.bloomgate.tables.energy.PriceList;
import io.bloomgate.tables.energy.Usage;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A finished trial's figures; statistics walk the whole filter, so they are taken once.
 *
 * @param ofMisses includes the updates, which only misses cause
 */
record Outcome(
    FilterTrial trial,
    String label,
    FilterStatistics state,
    LookupCounts counts,
    Usage usage,
    Energy ofHits,
    Energy ofMisses) {

  static List<Outcome> of(List<FilterTrial> trials, PriceList prices) {
    boolean oneSize = trials.stream().map(FilterTrial::bitsPerRule).distinct().count() == 1;
    return trials.stream().map(trial -> of(trial, oneSize, prices)).toList();
  }

  private static Outcome of(FilterTrial trial, boolean oneSize, PriceList prices) {
    FilterStatistics state = trial.statistics();
    var sizes = new PriceList.Sizes(trial.settings().capacity(), trial.shape(), state.bits());
    return new Outcome(
        trial,
        trial.name() + (oneSize ? "" : " at " + Numbers.brief(trial.bitsPerRule())),
        state,
        trial.counts(),
        trial.usageOfHits().plus(trial.usageOfMisses()),
        prices.price(trial.usageOfHits(), sizes),
        prices.price(trial.usageOfMisses(), sizes));
  }

  boolean isSafe() {
    return Filters.type(trial.name()).isSafe();
  }

  Energy energy() {
    return ofHits.plus(ofMisses);
  }

  double perLookup(long sum) {
    return (double) sum / Math.max(1, counts.lookups());
  }

  double perLookup(Operation operation) {
    return perLookup(usage.byLookups().get(operation));
  }

  /** The search that a false negative skips is no saving. */
  double breakEvenMissRate() {
    double searched = 1 - (double) counts.falseNegatives() / Math.max(1, counts.hits());
    double lostByHits = ofHits.total() - searched * ofHits.baseline();
    return ofMisses.breakEvenMissRate(
        counts.hits() > 0
            ? ofHits.perLookup(lostByHits)
            : ofMisses.perLookup(ofMisses.logic() + ofMisses.memory()));
  }

  Map<String, Object> toRecord() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("name", trial.name());
    json.put("safe", isSafe());
    json.put("bits_per_rule", trial.bitsPerRule());
    json.put("bits", state.bits());
    json.put("shadow_bytes", state.shadowBytes());
    json.put("widened_rules", state.widenedRules());
    json.put("filtered", counts.negatives());
    json.put("false_positives", counts.falsePositives());
    json.put("false_negatives", counts.falseNegatives());
    json.put("false_positive_rate", counts.falsePositiveRate());
    json.put("predicted_false_positive_rate", state.predictedFalsePositiveRate());
    json.put("words_read_per_lookup", perLookup(counts.wordsRead()));
    Energy energy = energy();
    json.put("energy_pj_per_miss", ofMisses.perLookup());
    json.put("energy_pj_per_lookup", energy.perLookup());
    json.put("energy_pj_per_lookup_without_filter", energy.perLookup(energy.baseline()));
    json.put("break_even_miss_rate", Numbers.finiteOrNull(breakEvenMissRate()));
    json.put("hits", counts.hits());
    json.put("misses", counts.misses());
    json.put("tcam_rows", trial.shape().rows());
    json.put("rows_searched_per_lookup", perLookup(Operation.ROW));
    json.put("hashes_per_lookup", perLookup(Operation.HASH));
    long moves = usage.byUpdates().get(Operation.MOVE);
    json.put("moves_per_update", (double) moves / Math.max(1, usage.updates()));
    Map<String, Double> parts = energy.parts();
    parts.replaceAll((part, picojoules) -> energy.perLookup(picojoules));
    json.put("energy_pj", parts);
    return json;
  }
}
