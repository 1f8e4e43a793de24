"""Three nodes, of which the active one is killed under traffic. Run with BLOOMGATE_LONG_TESTS=1."""

import os
import re
import signal
import time

import pytest
from mininet.topo import LinearTopo

from bloomgate_mininet.cluster import Cluster
from bloomgate_mininet.rest import POLICY
from bloomgate_mininet.waiting import wait_until

pytestmark = pytest.mark.skipif(
    "BLOOMGATE_LONG_TESTS" not in os.environ,
    reason="it boots OpenDaylight four times; set BLOOMGATE_LONG_TESTS=1",
)

BARRED = {"name": "barred", "priority": 1, "match": "icmp,ipv4_dst=10.0.0.4", "actions": "drop"}


def pings(host, other):
    return " 0% packet loss" in host.cmd("ping -c1 -W0.5", other.IP())


def test_another_node_takes_over_with_the_policy_and_cached_flows_lose_nothing(tmp_path):
    with Cluster(tmp_path, 3, first_offset=100) as cluster:
        cluster.await_ready()
        first = cluster.active()
        standby = next(node for node in cluster.nodes if node is not first)
        standby.rest.load_rules([BARRED])
        for node in cluster.nodes:
            bad = {"bloomgate:policy": {"default-actions": "fly"}}
            assert node.rest.request("PUT", POLICY, bad)[0] == 400

        with cluster.network(LinearTopo(2, 2)) as net:
            one, two, three, barred = sorted(net.hosts, key=lambda host: host.IP())
            net.staticArp()
            wait_until("a cached flow", lambda: pings(one, three) and pings(one, three))
            stream = one.popen(["ping", "-q", "-i0.02", "-c15000", three.IP()], text=True)

            first.kill()
            killed = time.monotonic()
            wait_until("a new flow to pass", lambda: pings(two, three), 180)
            print(f"new flows worked again after {time.monotonic() - killed:.1f} s")

            assert cluster.active() is not first
            assert not pings(two, barred)
            cluster.active().rest.change_policy("DELETE")
            wait_until("the new policy", lambda: pings(two, barred))
            stream.send_signal(signal.SIGINT)
            summary = re.search(r"(\d+) packets transmitted, (\d+)", stream.communicate()[0])
            sent, answered = map(int, summary.groups())
            print(f"the cached flow had {answered} answers to {sent} pings")
            # The last may have been on its way when the stream was ended.
            assert answered >= sent - 1 > 0

            back = cluster.restart(first)
            back.await_ready()
            wait_until("the node to catch up", lambda: back.rest.request("GET", POLICY)[0] == 404)
