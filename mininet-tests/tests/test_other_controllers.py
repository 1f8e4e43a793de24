"""Mininet networks of agents under controllers that know nothing of Bloomgate, and under none."""

import re

import pytest
from mininet.topo import LinearTopo, SingleSwitchTopo

from bloomgate_mininet.network import network
from bloomgate_mininet.processes import Server
from bloomgate_mininet.waiting import wait_until

PORT = 16633
CONTROLLERS = {
    "os-ken": [
        *("/usr/bin/osken-manager", "--ofp-listen-host", "127.0.0.1"),
        *("--ofp-tcp-listen-port", PORT, "bloomgate_mininet.learning_switch"),
    ],
    "ovs-testcontroller": [
        *("ovs-testcontroller", "--unixctl=none", "-O", "OpenFlow13", f"ptcp:{PORT}:127.0.0.1")
    ],
}


def await_miss_entries(net):
    for switch in net.switches:
        wait_until("the miss entry", lambda s=switch: "CONTROLLER" in s.dpctl("dump-flows"))


@pytest.mark.parametrize("name", CONTROLLERS)
def test_pingall(name):
    with Server(name, CONTROLLERS[name]), network(LinearTopo(2, 2), PORT, audit=1) as net:
        await_miss_entries(net)
        assert net.pingAll(timeout="20") == 0
        assert net.pingAll(timeout="20") == 0
        for switch in net.switches:
            learnt = [line for line in switch.dpctl("dump-flows").splitlines() if "output" in line]
            assert any(re.search(r"n_packets=[1-9]", line) for line in learnt)
            assert "refused" not in switch.agent.output().replace("Connection refused", "")


def test_standalone_bridges_while_the_controller_is_away():
    with network(SingleSwitchTopo(2), PORT, fail_mode="standalone") as net:
        (switch,) = net.switches
        assert net.pingAll(timeout="20") == 0
        with Server("the controller", CONTROLLERS["ovs-testcontroller"]):
            await_miss_entries(net)
            switch.dpctl("add-flow", "priority=65535,icmp,actions=drop")
            assert net.pingAll(timeout="1") == 100
        wait_until("the switch to bridge again", lambda: net.pingAll(timeout="1") == 0)
        assert "icmp actions=drop" in switch.dpctl("dump-flows")
