"""The switch class in scripts that were written for Open vSwitch."""

import subprocess
from contextlib import contextmanager

import pytest
from mininet.net import Mininet
from mininet.topo import SingleSwitchTopo

from bloomgate_mininet import switch as switch_module
from bloomgate_mininet.network import network
from bloomgate_mininet.processes import Server
from bloomgate_mininet.project import Failure, bloomgate
from bloomgate_mininet.switch import BloomgateSwitch
from bloomgate_mininet.waiting import wait_until

PORT = 16634


@contextmanager
def plain_network(**arguments):
    Mininet.inited = True
    net = Mininet(switch=BloomgateSwitch, controller=None)
    try:
        switch = net.addSwitch("s1", **arguments)
        for name in ("h1", "h2"):
            net.addLink(net.addHost(name), switch)
        net.start()
        yield net
    finally:
        net.stop()


def ofctl(*arguments):
    return subprocess.check_output(["ovs-ofctl", "-O", "OpenFlow13", *arguments], text=True)


def test_a_standalone_switch_bridges_and_answers_to_its_name():
    with plain_network(failMode="standalone", protocols="OpenFlow10,OpenFlow13") as net:
        switch = net["s1"]
        assert net.waitConnected(timeout=1)
        assert net.pingAll(timeout="20") == 0
        switch.dpctl("add-flow", "icmp,actions=drop")
        assert "icmp actions=drop" in ofctl("dump-flows", "s1")
        assert net.pingAll(timeout="1") == 100

        with pytest.raises(Failure, match="cannot listen on unix:"):
            bloomgate("switch", "--dpid", "2", "--listen", f"punix:{switch.socket}")
        assert "icmp actions=drop" in ofctl("dump-flows", "s1")

        switch.agent.kill()
        assert switch.socket.exists()
        switch.start([])
        assert "icmp" not in switch.dpctl("dump-flows")
        assert "OFPST_FLOW" in ofctl("dump-flows", "s1")
    assert not switch.socket.exists()


def test_a_file_in_the_way_of_the_socket_is_left_alone(tmp_path):
    notes = tmp_path / "notes"
    notes.write_text("mine")
    with pytest.raises(Failure, match="cannot listen on unix:"):
        bloomgate("switch", "--dpid", "1", "--listen", f"punix:{notes}")
    assert notes.read_text() == "mine"


@pytest.mark.parametrize(
    "argument", [{"stp": True}, {"inband": True}, {"protocols": "OpenFlow10"}, {"failMode": "open"}]
)
def test_an_argument_that_cannot_be_honoured_is_refused(argument):
    with pytest.raises(Failure, match=f"cannot take {next(iter(argument))}="):
        BloomgateSwitch("s1", **argument)


def test_a_controller_of_another_version_is_named(monkeypatch):
    said = []
    monkeypatch.setattr(switch_module, "warn", said.append)
    command = ["ovs-testcontroller", "--unixctl=none", "-O", "OpenFlow10", f"ptcp:{PORT}:127.0.0.1"]
    with Server("the controller", command), network(SingleSwitchTopo(1), PORT):
        wait_until("the switch's reason", lambda: said)
    assert len(said) == 1
    assert "switch s1: controller tcp:127.0.0.1" in said[0]
    assert "does not offer OpenFlow 1.3" in said[0]
