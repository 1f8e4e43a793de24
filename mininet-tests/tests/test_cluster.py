"""Three nodes, from the state folders of a cluster of release 0.1.0."""

import json
import signal
import socket
import tarfile
import time
from pathlib import Path

import pytest
from disks import filled, give_a_disk
from mininet.topo import SingleSwitchTopo

from bloomgate_mininet.chaos.failover import PORT_OFFSET, lose_a_node
from bloomgate_mininet.chaos.rig import Rig
from bloomgate_mininet.cluster import Cluster
from bloomgate_mininet.rest import POLICY, SETTINGS
from bloomgate_mininet.waiting import wait_until

FIXTURES = Path(__file__).parent / "fixtures"
STORED = json.loads((FIXTURES / "state-0.1.0.json").read_text())


def released_cluster(folder, absent=()):
    with tarfile.open(FIXTURES / "cluster-0.1.0.tar.gz") as fixture:
        fixture.extractall(folder)
    return Cluster(folder, 3, PORT_OFFSET, absent)


def serves(node):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", node.openflow_port)) == 0


def stays_shut(node, seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        assert not serves(node)
        time.sleep(0.1)


def assert_holds_the_released_state(node):
    policy = json.loads(node.rest.succeed("GET", POLICY))["bloomgate:policy"]
    policy["rule"].sort(key=lambda rule: rule["name"])
    settings = json.loads(node.rest.succeed("GET", SETTINGS))
    assert {"bloomgate:policy": policy, **settings} == STORED


def test_a_majority_serves_without_the_first_node_and_a_minority_does_not(tmp_path):
    with released_cluster(tmp_path, absent=[0]) as cluster:
        cluster.await_ready()
        assert_holds_the_released_state(cluster.active())
        cluster.active().rest.succeed("DELETE", SETTINGS)
        cluster.start(0).await_ready()

        figures = lose_a_node(Rig(cluster.active(), tmp_path, seed=1, quick=True), cluster)
        assert [figure for figure in figures if figure.unit != "s" and not figure.met] == []

        # A node that leaves in good order is not missed by Pekko, whose majority is then one.
        last = cluster.active()
        assert serves(last)
        next(node for node in cluster.living() if node is not last).process.terminate()
        wait_until("the last node to stop serving", lambda: not serves(last))
        stays_shut(last, 3)
        for node in cluster.living():
            node.kill()


@pytest.mark.long
def test_the_first_node_waits_alone_and_serves_only_while_it_has_company(tmp_path):
    with released_cluster(tmp_path, absent=[1, 2]) as cluster:
        (first,) = cluster.nodes
        log = first.state / "data/log/karaf.log"
        wait_until("its call", lambda: log.exists() and "join seed nodes" in log.read_text(), 300)
        stays_shut(first, 100)

        third = cluster.start(2)
        cluster.await_ready()
        assert_holds_the_released_state(third)
        with cluster.network(SingleSwitchTopo(2)) as net:
            third.stop()
            wait_until("the switch to be let go", lambda: not net["s1"].connected())
            stays_shut(first, 10)

            cluster.start(1).await_ready()
            cluster.active().await_switches(net)
            cluster.active().rest.load_rules([])
            assert net.pingAll(timeout="10") == 0


@pytest.mark.long
def test_a_node_whose_disk_is_full_gives_way_and_so_does_a_silent_one(tmp_path):
    for place in range(3):
        give_a_disk(tmp_path / f"node-{PORT_OFFSET + 10 * place}")
    with released_cluster(tmp_path) as cluster:
        cluster.await_ready()
        full = cluster.active()
        others = [node for node in cluster.nodes if node is not full]
        with filled(full.state, but=0):
            wait_until("another node", lambda: cluster.active() in others and not serves(full))
        cluster.active().rest.load_rules([])

        silent = cluster.active()
        others = [node for node in cluster.nodes if node is not silent]
        silent.process.send_signal(signal.SIGSTOP)
        try:
            wait_until(
                "another node", lambda: others[0].rest.statistics()["active-node"] != silent.address
            )
        finally:
            silent.process.send_signal(signal.SIGCONT)
        wait_until("the silent node to stop serving", lambda: not serves(silent))
        cluster.active().rest.load_rules([])
