"""The same work for one controller and for a cluster of three."""

import time
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from mininet.net import Mininet
from mininet.topo import Topo

from .. import fates
from ..controller import Controller
from ..processes import processor_seconds
from .failover import three_nodes
from .rig import Figure, Rig, require

IDLE_SECONDS = 10


class Meshed(Topo):
    """A tree with seven branches to a switch, its leaves joined in pairs, and a host at each."""

    def build(self, size: int) -> None:
        switches = [self.addSwitch(f"s{number}") for number in range(1, size + 1)]
        for place, switch in enumerate(switches):
            self.addLink(self.addHost(f"h{place + 1}"), switch)
            if place:
                self.addLink(switch, switches[(place - 1) // 7])
            if place > 8 and place % 4 == 0:
                self.addLink(switch, switches[place - 1])


@dataclass(frozen=True)
class Work:
    """By each node, in the order of the nodes."""

    punts: list[int]
    busy_seconds: list[float]
    idle_share: list[float]


def cluster_capacity(rig: Rig) -> list[Figure]:
    """48 Open vSwitch bridges under even load, with one controller and with three."""
    size, packets = rig.size(48, 12), rig.size(500, 100)
    sheets = [rig.sheet(packets, variant=variant) for variant in (0, 1)] * rig.size(3, 1)
    with rig.controller.network(Meshed(size), switch_kind="ovs") as net:
        alone = _work([rig.controller], net, sheets)
    with (
        three_nodes(rig.folder / "shared") as cluster,
        cluster.network(Meshed(size), switch_kind="ovs") as net,
    ):
        shared = _work(cluster.nodes, net, sheets)
    figures = [
        Figure("packets, all handled rightly", 2 * len(sheets) * (size - 1) * packets),
        Figure(
            "the busiest node's share of the punts",
            100 * max(shared.punts) / sum(shared.punts),
            "%",
            at_most=45,
        ),
    ]
    for work, name in ((alone, "a lone controller"), (shared, "node {}")):
        for place, punts in enumerate(work.punts):
            who = name.format(place + 1)
            figures += [
                Figure(f"{who}: punts", punts),
                Figure(
                    f"{who}: processor time for them, beyond idling", work.busy_seconds[place], "s"
                ),
                Figure(f"{who}: idle", 100 * work.idle_share[place], "% of a core"),
            ]
    return figures


def _work(nodes: Sequence[Controller], net: Mininet, sheets: Sequence[fates.Sheet]) -> Work:
    """Only the last sheet is measured; the others warm the nodes up."""
    rest = nodes[0].rest

    def spent() -> list[float]:
        return [_seconds_but_for_compiling(node.process.pid) for node in nodes]

    def punts() -> Counter[str]:
        time.sleep(1)
        by_node: Counter[str] = Counter()
        for switch in rest.switches().values():
            by_node[switch.get("node", nodes[0].address)] += int(switch["punts"])
        return by_node

    with closing(fates.Receiver(net.hosts[-1])) as receiver:
        receiver.announce(heard_by=net.hosts[0])
        for sheet in sheets:
            rest.api("remove", {"all": True})
            rest.change_policy("PUT", sheet.policy.read_bytes())
            hits_before = _hits(nodes[-1])
            punts_before, before, began = punts(), spent(), time.monotonic()
            for host in net.hosts[:-1]:
                outcome = fates.send(sheet.packets, host, receiver, batch=fates.STOCK_BATCH)
                require(not outcome.wrong, f"{outcome.wrong} packets from {host} met a wrong fate")
            took, after = time.monotonic() - began, spent()
            answered = punts() - punts_before
            counted = _hits(nodes[-1]) - hits_before
            require(
                counted >= answered.total() * 0.99, f"one node shows only {counted} hits of all"
            )
    resting = spent()
    time.sleep(IDLE_SECONDS)
    idle = [(now - then) / IDLE_SECONDS for now, then in zip(spent(), resting, strict=True)]
    busy = [
        end - start - share * took for end, start, share in zip(after, before, idle, strict=True)
    ]
    return Work([answered[node.address] for node in nodes], busy, idle)


def _seconds_but_for_compiling(pid: int) -> float:
    """Compiling is paid once, and would weigh three times on a third of the work."""
    seconds = processor_seconds([pid])
    for thread in Path(f"/proc/{pid}/task").iterdir():
        with suppress(OSError):
            if "CompilerThre" in (thread / "comm").read_text():
                seconds -= int((thread / "schedstat").read_text().split()[0]) / 1e9
    return seconds


def _hits(node: Controller) -> int:
    hits = node.rest.api("hits")
    return sum(int(rule["packets"]) for rule in [*hits["rules"], hits["default"]])
