"""The loss of one node of a cluster, by a kill or by a cut, and its return."""

import select
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from http.client import HTTPException
from pathlib import Path
from subprocess import TimeoutExpired

from mininet.net import Mininet
from mininet.topo import LinearTopo

from .. import fates
from ..cluster import Cluster, caller_address
from ..controller import Controller
from ..namespace import run
from ..network import raw_socket
from ..rest import POLICY
from ..waiting import wait_until
from .rig import Bed, Figure, Rig, require, seconds_until

# Clear of the ports of the rig's own controller.
PORT_OFFSET = 100
NEW_SOURCE = bytes.fromhex("0200000098")
NEW_FLOWS = {"match": "eth_src=02:00:00:00:98:00/ff:ff:ff:ff:ff:00", "actions": "forward"}
FIRST_NEW_TYPE = 0xA000
MOST_ROUNDS = 600
SECONDS_TO_END = 30


@contextmanager
def three_nodes(folder: Path) -> Iterator[Cluster]:
    with Cluster(folder, 3, PORT_OFFSET) as cluster:
        cluster.await_ready()
        yield cluster


def cluster_failover(rig: Rig) -> list[Figure]:
    """One of three nodes is killed under traffic, and later joins again."""
    with three_nodes(rig.folder / "killed") as cluster:
        return lose_a_node(rig, cluster)


def cluster_partition(rig: Rig) -> list[Figure]:
    """One of three nodes is cut off from the others, and is later let back."""
    with three_nodes(rig.folder / "cut") as cluster:
        return lose_a_node(rig, cluster, cut=True)


def lose_a_node(rig: Rig, cluster: Cluster, cut: bool = False) -> list[Figure]:
    """Each node has one of three switches in a row. The quick form leaves the lost one down.

    With seed 1 that is the elected node, and with seeds 2 and 3 each of the others.
    """
    old, new = rig.sheet(1_000), rig.sheet(1_000, variant=1)
    elected = cluster.nodes.index(cluster.active())
    lost = cluster.nodes[(elected + rig.seed - 1) % len(cluster.nodes)]
    others = [node for node in cluster.nodes if node is not lost]
    rig = replace(rig, controller=others[0])
    rest = rig.controller.rest
    rig.load(old)
    rest.api("add", NEW_FLOWS)
    invalid = {"bloomgate:policy": {"default-actions": "fly"}}
    statuses = [node.rest.request("PUT", POLICY, invalid)[0] for node in cluster.nodes]
    require(statuses == [400] * 3, f"an invalid policy got the statuses {statuses}")

    with (
        cluster.network(LinearTopo(3), audit=1) as net,
        closing(fates.Receiver(net.hosts[-1])) as receiver,
        ThreadPoolExecutor(4) as threads,
    ):
        bed, enough = Bed(net, receiver), threading.Event()
        bed.announce()
        rig.warm_up(bed, old.packets)
        _require_whole_at_each(cluster, len(net.hosts))
        (orphan,) = (number for number in rest.switches() if cluster.home_of(number) is lost)
        cached = threads.submit(_check_until, enough, bed, old)
        try:
            with _cut_off(lost) if cut else _killed(lost):
                probes = threads.submit(_send_new_flows, enough, net)
                rule = {"name": "during", "match": "eth_type=0x88b6", "actions": "drop"}
                written = threads.submit(others[1].rest.api, "add", rule)
                astray = threads.submit(_is_acknowledged, lost, "astray")
                wait_until("another node to take the switch", lambda: _is_served(rig, orphan, lost))
                require(not written.result()["waiting"], "an edit during the fault is not in force")
                rig.await_agreement(3)
                time.sleep(1)
        finally:
            enough.set()
        sent, unanswered = cached.result(), probes.result()
        outage = max(unanswered.pop(orphan), default=0)
        figures = [
            Figure("packets of cached flows, all handled rightly", sent),
            Figure(
                "new flows lost at the other nodes' switches",
                sum(map(len, unanswered.values())),
                at_most=0,
            ),
            Figure("until its own switch answers new flows", outage, "s", at_most=10),
        ]
        figures += [] if rig.quick else [_bring_back(cluster, lost, net)]
        acknowledged = ["during", "astray"] if astray.result() else ["during"]
        _require_one_policy(cluster.living() if not rig.quick else others, acknowledged)
        rig.load(new)
        bed.announce()
        bed.check(new.packets, sender=1)
    return figures


def _require_whole_at_each(cluster: Cluster, switches: int) -> None:
    """Each node has the same counts and hosts, and traces a packet through every switch."""
    views = [
        (
            [(rule["name"], rule["packets"]) for rule in node.rest.api("hits")["rules"]],
            [(host["mac"], host["port-name"]) for host in node.rest.api("hosts")["hosts"]],
            [
                node.rest.succeed("GET", f"/bloomgate/internal/trace?switch={number}&packet=udp")
                for number in range(1, switches + 1)
            ],
        )
        for node in cluster.nodes
    ]
    require(any(packets for _, packets in views[0][0]), "no rule has a count")
    require(views == views[:1] * len(views), "the nodes differ in their counts, hosts or traces")


def _is_served(rig: Rig, switch_id: int, lost: Controller) -> bool:
    return rig.controller.rest.switches().get(switch_id, {}).get("node") not in (None, lost.address)


def _bring_back(cluster: Cluster, lost: Controller, net: Mininet) -> Figure:
    # One that is let back before it is expelled goes on. Any other ends, and is started again.
    with suppress(TimeoutExpired):
        lost.process.wait(SECONDS_TO_END)
        lost.start()
        lost.await_ready()
    back = seconds_until("its switch to come back", lambda: cluster.are_at_home(len(net.switches)))
    cluster.active().await_switches(net)
    return Figure("from its return until it has its switch again", back, "s")


def _is_acknowledged(node: Controller, name: str) -> bool:
    """Offers a rule to a node that may be cut off, or end before it answers."""
    with suppress(OSError, HTTPException):
        rule = {"name": name, "match": "eth_type=0x88b7", "actions": "drop"}
        return node.rest.request("POST", "/bloomgate/api/add", rule)[0] < 300
    return False


def _require_one_policy(nodes: list[Controller], names: list[str]) -> None:
    def agree() -> bool:
        pages = [node.rest.api(f"rules?name={name}") for node in nodes for name in names]
        versions = {page["version"] for page in pages}
        versions |= {int(each["policy-version"]) for each in nodes[0].rest.switches().values()}
        return len(versions) == 1 and all(page["matching"] == 1 for page in pages)

    wait_until("every node and switch to have the acknowledged edits, as one version", agree)


@contextmanager
def _killed(node: Controller) -> Iterator[None]:
    node.kill()
    yield


@contextmanager
def _cut_off(node: Controller) -> Iterator[None]:
    """Nothing passes between it and the other nodes, though its switches still reach it."""
    caller = caller_address(node.rest_port)
    require(run("ss", "-Htn", "src", caller), f"the node calls nobody from {caller}")
    ways = [["dport", str(node.rest_port - 8181 + 2550)], ["from", caller]]
    rules = [["pref", 1, *way, "blackhole"] for way in ways]
    # This namespace's local routes come first unless they are moved.
    run("ip", "rule", "add", "pref", 2, "table", "local")
    run("ip", "rule", "del", "pref", 0)
    for rule in rules:
        run("ip", "rule", "add", *rule)
    try:
        yield
    finally:
        for rule in rules:
            run("ip", "rule", "del", *rule)
        run("ip", "rule", "add", "pref", 0, "table", "local")
        run("ip", "rule", "del", "pref", 2)


def _check_until(enough: threading.Event, bed: Bed, sheet: fates.Sheet) -> int:
    sent = 0
    while not enough.wait(0.2):
        sent += bed.check(sheet.packets)
    return sent


def _send_new_flows(enough: threading.Event, net: Mininet) -> dict[int, list[float]]:
    """Five a second into each switch. Returns, by switch, when the lost ones were sent."""
    began = time.monotonic()
    missing: dict[bytes, tuple[int, float]] = {}
    with ExitStack() as stack:
        ends = [stack.enter_context(closing(raw_socket(host))) for host in net.hosts]

        def listen(seconds: float) -> None:
            until = time.monotonic() + seconds
            while (left := until - time.monotonic()) > 0:
                for end in select.select(ends, [], [], left)[0]:
                    missing.pop(end.recv(2048), None)

        for turn in range(MOST_ROUNDS):
            for number, end in enumerate(ends, 1):
                # An entry fixes the Ethernet type, so each type is a flow that no switch has seen.
                kind = (FIRST_NEW_TYPE + turn).to_bytes(2)
                frame = (b"\xff" * 6 + NEW_SOURCE + bytes([number]) + kind).ljust(60, b"\0")
                missing[frame] = number, time.monotonic() - began
                end.send(frame)
            listen(0.2)
            if enough.is_set():
                break
        listen(2)
    return {
        number: [at for of, at in missing.values() if of == number]
        for number in range(1, len(ends) + 1)
    }
