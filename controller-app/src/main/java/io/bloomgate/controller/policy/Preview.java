package io.bloomgate.controller.policy;

import io.bloomgate.core.policy.PolicyBook;
import io.bloomgate.core.policy.PolicyCheck;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.policy.Ranked;
import io.bloomgate.core.review.PolicyDiff;
import io.bloomgate.rules.files.flows.PolicyText;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.WrittenRule;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What a load would change.
 *
 * @param lines the first of those that {@code policy show} would lose and gain, after - and +
 * @param more how many further lines there are
 */
public record Preview(
    long added,
    long removed,
    long changed,
    long unchanged,
    List<String> lines,
    long more,
    List<String> warnings) {
  private static final int MOST_LINES = 200;

  public static Preview of(Load load, PolicyInForce before, List<String> ofReading) {
    PolicyDocument loaded = load.alone(before);
    PolicyCheck.check(loaded);
    PolicyDocument whole =
        load.list() == null
            ? loaded
            : before.document().withList(load.placeIn(before), loaded.rules());
    List<WrittenRule> replaced =
        before.rules().stream().filter(load::covers).map(Ranked::written).toList();
    PolicyDiff diff =
        PolicyDiff.between(
            replaced, loaded.rules(), rule -> rule.isSingle() && !whole.lists().isEmpty());

    List<String> lines = new ArrayList<>();
    addIfDifferent(before.defaultActions(), whole.defaultActions(), PolicyText::lineOf, lines);
    Stream.concat(before.lists().keySet().stream(), whole.lists().keySet().stream())
        .distinct()
        .sorted()
        .forEach(
            name ->
                addIfDifferent(
                    before.lists().get(name), whole.lists().get(name), PolicyText::lineOf, lines));
    long all = lines.size() + diff.changes().size() + diff.changed();
    diff.changes().stream()
        .limit(MOST_LINES)
        .forEach(change -> add(change.before(), change.after(), PolicyText::lineOf, lines));
    List<String> shown = lines.subList(0, Math.min(lines.size(), MOST_LINES));
    List<String> warnings = new ArrayList<>(ofReading);
    warnings.addAll(load.warningsAbout(PolicyBook.inForce(whole, 0)));
    return new Preview(
        diff.added(),
        diff.removed(),
        diff.changed(),
        diff.unchanged(),
        shown,
        all - shown.size(),
        warnings);
  }

  private static <T> void addIfDifferent(
      T was, T is, Function<T, String> text, List<String> lines) {
    if (!Objects.equals(was, is)) {
      add(was, is, text, lines);
    }
  }

  private static <T> void add(T was, T is, Function<T, String> text, List<String> lines) {
    Stream.ofNullable(was).forEach(old -> lines.add("- " + text.apply(old)));
    Stream.ofNullable(is).forEach(fresh -> lines.add("+ " + text.apply(fresh)));
  }
}
