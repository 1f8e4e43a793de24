"""The kar in a cluster that Bloomgate did not set up, with OpenDaylight's own timers."""

import json
import re
from contextlib import closing

import pytest
from karaf import console, copy_stock_distribution
from mininet.topo import LinearTopo

from bloomgate_mininet import fates
from bloomgate_mininet.chaos.failover import PORT_OFFSET
from bloomgate_mininet.chaos.rig import Bed, Rig
from bloomgate_mininet.cluster import Cluster
from bloomgate_mininet.project import ROOT
from bloomgate_mininet.rest import STATISTICS
from bloomgate_mininet.waiting import wait_until


class StockCluster(Cluster):
    """Each node is started as a lone OpenDaylight, and its settings join it to the others."""

    def start(self, place):
        distribution = self.folder / f"distribution-{place}"
        make_stock(distribution, f"member-{place + 1}")
        return super().start(place, BLOOMGATE_DISTRIBUTION=distribution)

    def flags(self):
        return ["--without-bloomgate"]

    def java_options(self, place):
        cluster = "-Dodl-cluster-data.pekko.cluster"
        seeds = [f"pekko://opendaylight-cluster-data@{member}" for member in self.members]
        return [
            f"{cluster}.roles.0=member-{place + 1}",
            *(f"{cluster}.seed-nodes.{number}={seed}" for number, seed in enumerate(seeds)),
            f"-Dbloomgate.node=127.0.0.1:{8181 + PORT_OFFSET + 10 * place}",
        ]


def make_stock(distribution, member):
    copy_stock_distribution(distribution)
    initial = distribution / "configuration/initial"
    pekko = (initial / "pekko.conf").read_text()
    untuned, blocks = re.subn(r"(?ms)^  cluster \{.*?^  \}", "", pekko)
    assert blocks == 1
    (initial / "pekko.conf").write_text(untuned)
    # Nodes share OpenFlow's address with their settings, and on one machine each needs its own.
    listeners = "urn:opendaylight:params:xml:ns:yang:openflow:switch:connection:config"
    module = {"name": "listeners", "shard-strategy": "module", "namespace": listeners}
    (initial / "modules.conf").write_text(json.dumps({"modules": [module]}))
    replicas = {"default": ["member-1", "member-2", "member-3"], "listeners": [member]}
    shards = [
        {"name": name, "shards": [{"name": name, "replicas": members}]}
        for name, members in replicas.items()
    ]
    (initial / "module-shards.conf").write_text(json.dumps({"module-shards": shards}))
    (distribution / "etc/org.opendaylight.controller.cluster.datastore.cfg").write_text("")


@pytest.mark.long
def test_the_kar_shares_the_switches_and_outlives_a_node(tmp_path):
    (kar,) = ROOT.glob("features/odl-bloomgate/target/*.kar")
    with StockCluster(tmp_path, 3, PORT_OFFSET) as cluster:
        cluster.await_ready()
        for node in cluster.nodes:
            ssh_port = node.rest_port - 8181 + 8101
            for command in (f"kar:install {kar.as_uri()}", "feature:install odl-bloomgate"):
                assert "rror" not in console(command, "admin", node.rest.password, ssh_port)
        for node in cluster.nodes:
            node.stop()
        for node in cluster.nodes:
            node.start()
        cluster.await_ready()
        wait_until(
            "the model",
            lambda: all(node.rest.request("GET", STATISTICS)[0] == 200 for node in cluster.nodes),
            180,
        )
        lost = cluster.active()
        rig = Rig(next(node for node in cluster.nodes if node is not lost), tmp_path, 1, quick=True)
        old, new = rig.sheet(500), rig.sheet(500, variant=1)
        rig.load(old)
        with (
            cluster.network(LinearTopo(3)) as net,
            closing(fates.Receiver(net.hosts[-1])) as receiver,
        ):
            served_by = {switch["node"] for switch in lost.rest.switches().values()}
            assert served_by == {node.address for node in cluster.nodes}
            bed = Bed(net, receiver)
            bed.announce()
            bed.check(old.packets)

            lost.kill()

            def are_taken_over():
                status, text = rig.controller.rest.request("GET", STATISTICS)
                return status == 200 and lost.address not in text

            wait_until("the other nodes to take over", are_taken_over, 120)
            rig.controller.await_switches(net)
            rig.load(new)
            bed.announce()
            bed.check(new.packets)
