"""Measured rows, their targets, and how they are printed."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..project import say

OURS, OVS = "Bloomgate", "Open vSwitch"


@dataclass(frozen=True)
class Plan:
    """How much to measure."""

    rounds: int
    seconds: float
    flows: int
    rule_files: Sequence[Path]


@dataclass(frozen=True)
class Row:
    """The samples of each contender. The first is ours and the second, if any, its peer."""

    name: str
    unit: str
    samples: Mapping[str, Sequence[float]]
    more_is_better: bool = True
    times_peer: float | None = None
    """The target, as how many times better than the peer's our median must be."""
    bound: float | None = None
    """The target, as a value that our median must reach."""
    notes: Sequence[str] = field(default=())

    @property
    def medians(self) -> list[float]:
        return [statistics.median(values) for values in self.samples.values()]

    @property
    def ratio(self) -> float | None:
        if len(self.medians) < 2 or not all(self.medians[:2]):
            return None
        ours, peer = self.medians[:2]
        return ours / peer if self.more_is_better else peer / ours

    @property
    def met(self) -> bool | None:
        if self.times_peer is not None:
            return (self.ratio or 0) >= self.times_peer
        if self.bound is None:
            return None
        ours = self.medians[0]
        return ours >= self.bound if self.more_is_better else ours <= self.bound

    def as_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "unit": self.unit,
            "contenders": [
                {"name": name, "median": statistics.median(values), "samples": list(values)}
                for name, values in self.samples.items()
            ],
            "ratio": self.ratio,
            "target_ratio": self.times_peer,
            "target_value": self.bound,
            "met": self.met,
            "notes": list(self.notes),
        }

    def as_text(self) -> str:
        lines = [f"{self.name} ({self.unit})"]
        for name, values in self.samples.items():
            spread = f"{_figure(min(values))} to {_figure(max(values))}"
            lines.append(f"  {name:<34}{_figure(statistics.median(values)):>10}   {spread}")
        verdict = "met" if self.met else "MISSED"
        if self.times_peer is not None:
            lines.append(f"  ratio {self.ratio or 0:.2f}, target {self.times_peer:g}: {verdict}")
        elif self.bound is not None:
            side = "at least" if self.more_is_better else "at most"
            lines.append(f"  target {side} {self.bound:,g}: {verdict}")
        return "\n".join([*lines, *(f"  {note}" for note in self.notes)])


def in_turn(
    what: str, rounds: int, contenders: Mapping[str, Callable[[], Sequence[float]]]
) -> list[dict[str, list[float]]]:
    """Measures each in every round. Gives each contender's samples for each figure measured."""
    taken: dict[str, list[Sequence[float]]] = {name: [] for name in contenders}
    for number in range(1, rounds + 1):
        say(f"{what}: round {number} of {rounds}")
        for name, measure in contenders.items():
            taken[name].append(measure())
    figures = len(next(iter(taken.values()))[0])
    return [
        {name: [sample[figure] for sample in samples] for name, samples in taken.items()}
        for figure in range(figures)
    ]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
