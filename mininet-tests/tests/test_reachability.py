"""With no policy loaded, hosts reach each other in any topology, whatever the filter."""

import json
import subprocess
import sys
import time

import pytest
from mininet.topo import LinearTopo, SingleSwitchTopo
from mininet.topolib import TreeTopo

from bloomgate_mininet.network import Ring
from bloomgate_mininet.project import ROOT
from bloomgate_mininet.waiting import wait_until

PAST_LINK_EXPIRY_SECONDS = 8
TOPOLOGIES = {
    "single": lambda: SingleSwitchTopo(3),
    "linear": lambda: LinearTopo(3),
    "tree": lambda: TreeTopo(depth=2, fanout=2),
}


def total(controller, counter):
    switches = controller.rest.switches().values()
    return sum(int(table[counter]) for table in (switch["table"][0] for switch in switches))


@pytest.mark.parametrize("topology", TOPOLOGIES)
def test_pingall(controller, topology, filter_name):
    with controller.network(TOPOLOGIES[topology](), filter=filter_name, audit=1) as net:
        assert net.pingAll(timeout=10) == 0
        assert net.pingAll(timeout=10) == 0
        assert "actions=output" in net.switches[0].dpctl("dump-flows")
        wait_until("hits to be reported", lambda: total(controller, "hits"))
        assert total(controller, "false-negatives") == 0


def test_pingall_with_no_filter(controller):
    test_pingall(controller, "single", "none")


def test_a_ring_loses_nothing_and_never_storms_from_its_first_second(controller, filter_name):
    with controller.network(Ring(4), discovered=False, filter=filter_name) as net:
        end = time.monotonic() + PAST_LINK_EXPIRY_SECONDS
        rounds = 0
        while time.monotonic() < end or rounds < 2:
            for host in net.hosts:
                host.cmd("ip neigh flush all")
            assert net.pingAll(timeout=10) == 0
            rounds += 1
            time.sleep(0.5)
        controller.await_switches(net)
        # A round is 24 echoes over three switches at most, and their ARP; a storm is thousands.
        assert total(controller, "lookups") < 200 * rounds + 500


def test_tcp_with_default_offloads(controller, filter_name):
    with controller.network(LinearTopo(2), filter=filter_name) as net:
        client, server = net.hosts
        assert "tcp-segmentation-offload: on" in client.cmd("ethtool -k", client.defaultIntf())
        with server.popen("timeout 60 iperf3 --server --one-off --forceflush") as listener:
            while b"listening" not in listener.stdout.readline():
                assert listener.poll() is None
            command = f"timeout 60 iperf3 --client {server.IP()} --bytes 200M --json"
            report = json.loads(client.popen(command.split()).communicate()[0])
        assert report["end"]["sum_sent"]["bytes"] >= 200 << 20
        assert report["end"]["sum_received"]["bytes"] >= 150 << 20


def test_mininets_own_command_line(controller):
    # If it fails, mn kills processes by name: let it see none but its own.
    private = ["unshare", "--pid", "--mount", "--fork", "--kill-child", "--mount-proc"]
    mn = [
        sys.executable,
        "-c",
        MN_WITHOUT_KERNEL_TUNING,
        "--custom",
        ROOT / "mininet-tests/custom.py",
    ]
    options = "--switch bloomgate,tcam=50 --controller remote,port=6653 --topo linear,2"
    done = subprocess.run(
        [*private, *mn, *options.split(), "--test", "pingall"],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert "Results: 0% dropped (2/2 received)" in done.stderr


MN_WITHOUT_KERNEL_TUNING = """
import runpy, shutil, mininet.net
mininet.net.Mininet.inited = True
runpy.run_path(shutil.which("mn"), run_name="__main__")
"""
