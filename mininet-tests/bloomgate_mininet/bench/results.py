"""Measured rows, their targets, and how they are printed."""

import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..project import say

OURS, OVS = "Bloomgate", "Open vSwitch"
CONFIDENCE = 0.9


@dataclass(frozen=True)
class Plan:
    """How much to measure."""

    rounds: int
    seconds: float
    flows: int
    rule_files: Sequence[Path]

    @property
    def slow_rounds(self) -> int:
        """For work in which each turn starts a switch."""
        return min(self.rounds, max(5, self.rounds // 2))


@dataclass(frozen=True)
class Row:
    """The samples of each contender. The first is ours and the second, if any, its peer."""

    name: str
    unit: str
    samples: Mapping[str, Sequence[float]]
    more_is_better: bool = True
    times_peer: float | None = None
    """The target, as how many times better than the peer we must be in the median round."""
    bound: float | None = None
    """The target, as a value that our median must reach."""
    notes: Sequence[str] = field(default=())
    processor: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """The cores that each contender's own processes used."""

    @property
    def medians(self) -> list[float]:
        return [statistics.median(values) for values in self.samples.values()]

    @property
    def ratios(self) -> list[float]:
        """How many times better we were in each round, sorted. Pairs cancel the machine's drift."""
        if len(self.samples) < 2:
            return []
        ours, peer = list(self.samples.values())[:2]
        pairs = zip(*((ours, peer) if self.more_is_better else (peer, ours)), strict=True)
        return sorted(above / below for above, below in pairs if below)

    @property
    def ratio(self) -> float | None:
        return statistics.median(self.ratios) if self.ratios else None

    @property
    def interval(self) -> tuple[float, float] | None:
        """Holds the true median ratio with 90% confidence, by the sign test; needs five rounds."""
        ratios, outside, found = self.ratios, 0.0, None
        for rank in range(len(ratios) // 2):
            outside += 2 * math.comb(len(ratios), rank) / 2 ** len(ratios)
            if outside <= 1 - CONFIDENCE:
                found = ratios[rank], ratios[-1 - rank]
        return found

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
                {
                    "name": name,
                    "median": statistics.median(values),
                    "samples": list(values),
                    "cores": self._cores(name),
                }
                for name, values in self.samples.items()
            ],
            "ratio": self.ratio,
            "ratio_interval": self.interval,
            "target_ratio": self.times_peer,
            "target_value": self.bound,
            "met": self.met,
            "notes": list(self.notes),
        }

    def as_text(self) -> str:
        lines = [f"{self.name} ({self.unit})"]
        for name, values in self.samples.items():
            spread = f"{_figure(min(values))} to {_figure(max(values))}"
            cores = "" if self._cores(name) is None else f"{self._cores(name):.2f} cores"
            median = _figure(statistics.median(values))
            lines.append(f"  {name:<38}{median:>10}   {spread:<20}{cores}".rstrip())
        verdict = "met" if self.met else "MISSED"
        ratio = f"  ratio {self.ratio or 0:.2f}"
        if self.interval:
            ratio += " ({:.2f} to {:.2f})".format(*self.interval)
            if self.interval[0] < (self.times_peer or 0) <= self.interval[1]:
                verdict += ", but by less than the spread"
        if self.times_peer is not None:
            lines.append(f"{ratio}, target {self.times_peer:g}: {verdict}")
        elif self.bound is None and self.ratios:
            lines.append(ratio)
        elif self.bound is not None:
            side = "at least" if self.more_is_better else "at most"
            lines.append(f"  target {side} {self.bound:,g}: {verdict}")
        return "\n".join([*lines, *(f"  {note}" for note in self.notes)])

    def _cores(self, name: str) -> float | None:
        return statistics.median(self.processor[name]) if name in self.processor else None


def in_turn(
    what: str, rounds: int, contenders: Mapping[str, Callable[[], Sequence[float]]]
) -> list[dict[str, list[float]]]:
    """Measures each in every round. Gives each contender's samples for each figure measured."""
    taken: dict[str, list[Sequence[float]]] = {name: [] for name in contenders}
    for number in range(1, rounds + 1):
        say(f"{what}: round {number} of {rounds}")
        # Neither always goes first.
        for name, measure in list(contenders.items())[:: 1 if number % 2 else -1]:
            taken[name].append(measure())
    figures = len(next(iter(taken.values()))[0])
    return [
        {name: [sample[figure] for sample in samples] for name, samples in taken.items()}
        for figure in range(figures)
    ]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
