"""The loss of a cluster's active node."""

import select
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

from mininet.net import Mininet
from mininet.topo import LinearTopo

from .. import fates
from ..cluster import Cluster
from ..network import raw_socket
from ..rest import POLICY
from ..waiting import wait_until
from .rig import Bed, Figure, Rig, require, seconds_until

# Clear of the ports of the rig's own controller.
PORT_OFFSET = 100
NEW_FLOW = bytes.fromhex("020000000099 020000000098 88b5").ljust(60, b"\0")
NEW_FLOW_RULE = {"name": "new", "priority": 0, "match": "eth_type=0x88b5", "actions": "forward"}


def cluster_failover(rig: Rig) -> list[Figure]:
    """The active one of three nodes is killed under traffic, and later joins again."""
    with Cluster(rig.folder / "cluster", 3, PORT_OFFSET) as cluster:
        cluster.await_ready()
        figures = kill_the_active_node(rig, cluster)
    return figures  # noqa: RET504 - to mypy, an ExitStack may swallow an error


def kill_the_active_node(rig: Rig, cluster: Cluster) -> list[Figure]:
    """The quick form leaves it dead."""
    old, new = rig.sheet(1_000), rig.sheet(1_000, variant=1)
    first = cluster.active()
    standby = next(node for node in cluster.nodes if node is not first)
    replace(rig, controller=standby).load(old)
    standby.rest.change_policy("PUT", {"bloomgate:rule": [NEW_FLOW_RULE]}, "/rule=new")
    invalid = {"bloomgate:policy": {"default-actions": "fly"}}
    statuses = [node.rest.request("PUT", POLICY, invalid)[0] for node in cluster.nodes]
    require(statuses == [400] * 3, f"an invalid policy got the statuses {statuses}")

    with (
        cluster.network(LinearTopo(3), audit=1) as net,
        closing(fates.Receiver(net.hosts[-1])) as receiver,
        ThreadPoolExecutor(1) as thread,
    ):
        bed, enough = Bed(net, receiver), threading.Event()
        bed.announce()
        replace(rig, controller=first).warm_up(bed, old.packets)
        cached = thread.submit(_check_until, enough, bed, old)
        try:
            first.kill()
            outage = _seconds_until_a_new_flow_passes(net)
            second = replace(rig, controller=cluster.active())
            second.controller.await_switches(net)
            second.await_agreement(3)
        finally:
            enough.set()
        sent = cached.result()
        bed.announce()
        second.load(new)
        bed.check(new.packets)

        if not rig.quick:
            first.start()
            first.await_ready()
            wait_until(
                "the node to have the write that it missed",
                lambda: first.rest.request("GET", POLICY + "/rule=new")[0] == 404,
            )
        bed.check(new.packets, sender=1)
    return [
        Figure("packets of cached flows, all handled rightly", sent),
        Figure("from the kill until a new flow passes", outage, "s", at_most=15),
    ]


def _check_until(enough: threading.Event, bed: Bed, sheet: fates.Sheet) -> int:
    sent = 0
    while not enough.is_set():
        sent += bed.check(sheet.packets * 10)
    return sent


def _seconds_until_a_new_flow_passes(net: Mininet) -> float:
    with closing(raw_socket(net.hosts[0])) as source, closing(raw_socket(net.hosts[1])) as sink:

        def passes() -> bool:
            source.send(NEW_FLOW)
            while select.select([sink], [], [], 0)[0]:
                if sink.recv(2048) == NEW_FLOW:
                    return True
            return False

        return seconds_until("a new flow to pass", passes)
