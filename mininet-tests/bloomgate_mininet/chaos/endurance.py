"""Long runs and large networks."""

import time

from mininet.topo import SingleSwitchTopo, Topo

from ..processes import processor_seconds
from ..project import say
from .rig import EVEN, Figure, Rig, live_heap_megabytes, require

SOAK_SECONDS = 30 * 60
SAMPLES = 6
CHANGES_PER_SECOND = 10_000


def soak(rig: Rig) -> list[Figure]:
    """Nearly every packet evicts an entry and installs another, for half an hour."""
    seconds = SOAK_SECONDS
    sheet = rig.sheet(50_000, "--sample", 100_000, *EVEN)
    rig.load(sheet)
    with rig.bed(SingleSwitchTopo(2)) as bed:
        pids = {
            "agent": bed.net.switches[0].agent.process.pid,
            "controller": rig.controller.process.pid,
        }
        heaps: dict[str, list[float]] = {name: [] for name in pids}
        start, sent = time.monotonic(), 0
        for sample in range(1, SAMPLES + 1):
            while time.monotonic() - start < seconds * sample / SAMPLES:
                sent += bed.check(sheet.packets)
                ahead = _changes(rig) / (1.02 * CHANGES_PER_SECOND) - (time.monotonic() - start)
                time.sleep(max(0, ahead))
            for name, pid in pids.items():
                heaps[name].append(live_heap_megabytes(pid))
            latest = ", ".join(f"{name} {heap[-1]:.1f} MB" for name, heap in heaps.items())
            say(f"soak: {sent:,} packets so far; live heaps: {latest}")
        rate = _changes(rig) / (time.monotonic() - start)
        rig.await_agreement(1)
        require(rig.count("false-negatives") == 0, "the filter stopped packets that match")
        require(rig.count("repairs") + rig.count("filter-repairs") == 0, "the digests differed")
        audited = rig.count("audited-negatives")
    return [
        Figure("packets checked", sent),
        Figure("negatives checked against the TCAM", audited, at_least=1),
        # The sender holds back to this rate: the figure shows only that the rest kept up.
        Figure("entry changes offered", rate, "/s", at_least=CHANGES_PER_SECOND),
        *(Figure(f"{name}'s heap at first", heap[0], "MB") for name, heap in heaps.items()),
        *(
            Figure(f"{name}'s heap at the end", heap[-1], "MB", at_most=round(1.1 * heap[0] + 1))
            for name, heap in heaps.items()
        ),
    ]


def _changes(rig: Rig) -> int:
    return rig.count("installs") + rig.count("evictions")


class Wheel(Topo):
    """Seven switches in a ring around a hub, each with eight more below it that have a host."""

    def build(self) -> None:
        leaves = [self.addSwitch(f"s{number}") for number in range(1, 57)]
        rim = [self.addSwitch(f"s{number}") for number in range(57, 64)]
        hub = self.addSwitch("s64")
        for index, leaf in enumerate(leaves):
            self.addLink(self.addHost(f"h{index + 1}"), leaf)
            self.addLink(leaf, rim[index // 8])
        for index, switch in enumerate(rim):
            self.addLink(switch, hub)
            self.addLink(switch, rim[index - 1])


def many_switches(rig: Rig) -> list[Figure]:
    """One controller serves 64 switches, with loops, and every host sends to one."""
    sheet = rig.sheet(3_000)
    rig.load(sheet)
    pid = rig.controller.process.pid
    empty = live_heap_megabytes(pid)
    with rig.bed(Wheel()) as bed:
        sent = sum(bed.check(sheet.packets, sender) for sender in range(len(bed.net.hosts) - 1))
        rig.await_agreement(64)
        entries = sum(rig.count("tcam-occupancy", number) for number in range(1, 65))
        before = processor_seconds([pid])
        time.sleep(10)
        idle = 10 * (processor_seconds([pid]) - before)
        return [
            Figure("packets checked", sent),
            Figure("entries cached", entries),
            Figure("controller's heap with the policy alone", empty, "MB"),
            Figure("and with the switches", live_heap_megabytes(pid), "MB"),
            Figure("controller's processor with no traffic", idle, "% of a core"),
        ]
