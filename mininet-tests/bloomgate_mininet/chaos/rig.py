"""What the scenarios share: a controller, seeded policies and packets, and their figures."""

import random
import re
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mininet.net import Mininet
from mininet.topo import Topo

from .. import fates
from ..controller import Controller
from ..namespace import run
from ..project import Failure
from ..waiting import wait_until

EVEN = ("--locality", 0, "--unmatched", 0)
"""Packets spread evenly over the rules, so that few of them hit the cache."""


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return not too_high and (self.at_least is None or self.value >= self.at_least)


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Failure(otherwise)


def seconds_until(what: str, probe: Callable[[], object], patience: float = 120) -> float:
    start = time.monotonic()
    wait_until(what, probe, patience)
    return time.monotonic() - start


def live_heap_megabytes(pid: int) -> float:
    """What a JVM still holds after a full collection."""
    jcmd = Path(f"/proc/{pid}/exe").resolve().with_name("jcmd")
    total = re.search(r"^Total +\d+ +(\d+)", run(jcmd, pid, "GC.class_histogram"), re.MULTILINE)
    if not total:
        raise Failure(f"process {pid} gave no account of its heap")
    return int(total[1]) / 2**20


@dataclass
class Bed:
    """A running network whose last host receives."""

    net: Mininet
    receiver: fates.Receiver

    def check(self, packets: Sequence[fates.Packet], sender: int = 0) -> int:
        """Sends packets, fails unless each met its fate, and returns their number."""
        outcome = fates.send(packets, self.net.hosts[sender], self.receiver)
        require(not outcome.lost, f"{outcome.lost} packets were lost")
        require(not outcome.misdelivered, f"a wrong delivery: {outcome.misdelivered[:1]}")
        return outcome.sent

    def announce(self) -> None:
        self.receiver.announce(heard_by=self.net.hosts[0])

    def delivers(self, packet: fates.Packet) -> bool:
        """Tries one packet, and does not wait long for it."""
        outcome = fates.send([packet], self.net.hosts[0], self.receiver, patience=0.2)
        return outcome.delivered == 1


@dataclass
class Rig:
    controller: Controller
    folder: Path
    seed: int
    quick: bool = False
    """Smaller and shorter, for the tests."""

    def __post_init__(self) -> None:
        self.random = random.Random(self.seed)

    def size(self, full: int, quick: int) -> int:
        return quick if self.quick else full

    def sheet(self, packets: int, *flags: object, variant: int = 0) -> fates.Sheet:
        """The sample policy. Variants have the same rules and packets, and other actions."""
        folder = self.folder / f"variant-{variant}"
        folder.mkdir(exist_ok=True)
        rules = [] if "--sample" in flags else ["--sample", self.size(10_000, 1_000)]
        return fates.prepare(folder, packets, self.seed, "--variant", variant, *rules, *flags)

    def load(self, sheet: fates.Sheet) -> None:
        self.controller.rest.change_policy("PUT", sheet.policy.read_bytes())

    def count(self, name: str, switch_id: int = 1) -> int:
        """A counter of a switch, of its first table or of that table's engine.

        It fails if there is none, so that a switch that has left cannot pass for one with no fault.
        """
        counters = self.counters(switch_id)
        require(name in counters, f"switch {switch_id} reports no {name}")
        return int(counters[name])

    def counters(self, switch_id: int = 1) -> dict[str, Any]:
        """Empty while the switch is away."""
        switch = self.controller.rest.switches().get(switch_id, {})
        table = switch.get("table", [{}])[0]
        engine = {item["name"]: item["value"] for item in table.get("engine-counter", [])}
        return {**switch, **table, **engine}

    def await_agreement(self, switches: int) -> None:
        def agree() -> bool:
            now = self.controller.rest.statistics()
            states = [
                (switch["filters-agree"], switch["entries-agree"], switch["policy-version"])
                for switch in now.get("switch", [])
            ]
            return states == [(True, True, now["policy-version"])] * switches

        wait_until("the switches to agree with the controller", agree)

    def warm_up(self, bed: Bed, packets: Sequence[fates.Packet]) -> None:
        """Sends until all is cached. A burst is cached only as fast as the switch confirms it."""
        punts: list[int] = []

        def cause_no_punts() -> bool:
            bed.check(packets)
            switches = self.controller.rest.switches().values()
            punts.append(sum(int(switch["punts"]) for switch in switches))
            # The statistics lag by about one pass.
            return punts[-3:] == punts[-1:] * 3

        wait_until("every flow to be cached", cause_no_punts)

    @contextmanager
    def bed(self, topo: Topo, **options: Any) -> Iterator[Bed]:
        with (
            self.controller.network(topo, audit=1, **options) as net,
            closing(fates.Receiver(net.hosts[-1])) as receiver,
        ):
            bed = Bed(net, receiver)
            bed.announce()
            yield bed

    def restart_controller(self) -> None:
        self.controller.start()
        self.controller.await_ready()
