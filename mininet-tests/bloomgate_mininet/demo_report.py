"""What the demo prints: the statistics that it read over REST, and what the receiver saw."""

from .fates import Outcome
from .rest import Json

PARTS = ["logic", "memory", "tcam", "updates"]
ROWS = [
    ("packets sent", "packets", "{:,}"),
    ("handled unlike a linear search", "wrong_fates", "{:,}"),
    ("TCAM hits", "hits", "{:,}"),
    ("misses", "misses", "{:,}"),
    ("misses filtered", "filtered_share", "{:.1%}"),
    ("false-positive rate", "false_positive_rate", "{:.2%}"),
    ("  as predicted", "predicted_false_positive_rate", "{:.2%}"),
    ("false negatives (all audited)", "false_negatives", "{:,}"),
    ("filter bits", "bits", "{:,}"),
    ("modelled pJ per packet, all tables", "energy_pj_per_lookup", "{:,.1f}"),
    ("  logic", "energy_pj_logic", "{:,.1f}"),
    ("  memory", "energy_pj_memory", "{:,.1f}"),
    ("  TCAM", "energy_pj_tcam", "{:,.1f}"),
    ("  updates", "energy_pj_updates", "{:,.1f}"),
    ("the same with no filter", "energy_pj_per_lookup_without_filter", "{:,.1f}"),
    ("energy saved", "energy_saved_share", "{:.1%}"),
    ("controller's filter agrees", "filters_agree", "{}"),
]


def summarise(switch: Json, outcome: Outcome) -> Json:
    table = next(table for table in switch["table"] if int(table["id"]) == 0)
    negatives = int(table["negatives"])
    misses = negatives + int(table["false-positives"])
    return {
        "name": table["filter"],
        "packets": outcome.sent,
        "wrong_fates": outcome.wrong,
        "hits": int(table["hits"]),
        "misses": misses,
        "filtered_share": negatives / max(misses, 1),
        "false_positive_rate": float(table["false-positive-rate"]),
        "predicted_false_positive_rate": float(table["predicted-false-positive-rate"]),
        "false_negatives": int(table["false-negatives"]),
        "bits": int(table["bits"]),
        **_energy(switch["table"], int(table["lookups"])),
        "filters_agree": switch["filters-agree"],
    }


def _energy(tables: list[Json], packets: int) -> Json:
    """What all of a switch's tables spent, for each packet that came in."""

    def mean(leaf: str) -> float:
        return sum(int(table[f"energy-{leaf}-pj"]) for table in tables) / max(packets, 1)

    return {
        "costs": tables[0]["costs"],
        **{f"energy_pj_{part}": mean(part) for part in PARTS},
        "energy_pj_per_lookup": mean("with-filter"),
        "energy_pj_per_lookup_without_filter": mean("without-filter"),
        "energy_saved_share": 1 - mean("with-filter") / mean("without-filter"),
    }


def text(report: Json) -> str:
    lines = [f"{report['rules']:,} rules, cached in a TCAM of {report['tcam']:,}", ""]
    lines.append(" " * 36 + "".join(f"{result['name']:>12}" for result in report["filters"]))
    for label, key, form in ROWS:
        cells = (_cell(result[key], form) for result in report["filters"])
        lines.append(f"{label:<36}" + "".join(f"{cell:>12}" for cell in cells))
    lines += [
        f"\n{result['name']} costs more than it saves here."
        for result in report["filters"]
        if result["energy_saved_share"] < 0
    ]
    return "\n".join(lines)


def faults(results: list[Json]) -> list[str]:
    checks = [
        ("wrong_fates", 0, "packets were handled unlike a linear search"),
        ("false_negatives", 0, "the filter stopped packets that match"),
        ("filters_agree", True, "the controller's filter differs from the switch's"),
    ]
    return [
        f"under {result['name']}, {fault}"
        for result in results
        for key, right, fault in checks
        if result[key] != right
    ]


def _cell(value: object, form: str) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else form.format(value)
