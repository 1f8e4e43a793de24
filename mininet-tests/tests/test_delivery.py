"""Delivery behind the policy: ours, on both kinds of switch, and other applications'."""

import random
import select
import time
from contextlib import ExitStack, closing, contextmanager

from mininet.topo import SingleSwitchTopo
from policies import behind_an_access_list

from bloomgate_mininet import fates
from bloomgate_mininet.network import network, raw_socket
from bloomgate_mininet.rest import SETTINGS
from bloomgate_mininet.waiting import wait_until

EVERYONE = b"\xff" * 6


def address(number):
    return bytes([2, 0, 0, 0, 0, number])


def tag(vlan):
    return b"\x81\x00" + vlan.to_bytes(2) if vlan else b""


def arp(source, claimed=bytes(4), vlan=0):
    body = bytes.fromhex("0806 0001 0800 0604 0001") + source + claimed + bytes(10)
    return EVERYONE + source + tag(vlan) + body.ljust(48, b"\0")


def datagram(source, destination, to=1, vlan=0):
    header = bytes.fromhex("0800 4500002e 00000000 4011 0000 0a000001") + to.to_bytes(4)
    return destination + source + tag(vlan) + header + bytes.fromhex("0009 0009 001a") + bytes(20)


class Hosts:
    def __init__(self, sockets):
        self.sockets = sockets
        self.sent = 0

    def send(self, sender, frame, awaited, linger=0.3):
        """The hosts that get a frame, once so many have and some time has passed."""
        self.sent += 1
        mark = b"mark" + self.sent.to_bytes(4)
        self.sockets[sender].send(frame + mark)
        got = []
        while ready := select.select(self.sockets, [], [], 10 if len(got) < awaited else linger)[0]:
            got += [self.sockets.index(sink) for sink in ready if sink.recv(2048).endswith(mark)]
        return sorted(got)


@contextmanager
def hosts_of(net):
    with ExitStack() as stack:
        yield Hosts([stack.enter_context(raw_socket(host)) for host in net.hosts])


def punts(controller):
    # The statistics are up to half a second old.
    time.sleep(1)
    return int(controller.rest.switches()[1]["punts"])


def serve(controller, **settings):
    controller.rest.succeed("PUT", SETTINGS, {"bloomgate:switch-settings": settings})


def test_floods_vlans_and_rules_that_name_arp(controller, switch_kind):
    gateway = bytes([10, 0, 0, 254])
    rules = [
        {"name": "gateway", "priority": 3, "match": "in_port=1,arp", "actions": "forward"},
        {"name": "claim", "priority": 2, "match": "arp,arp_spa=10.0.0.254", "actions": "drop"},
        {"name": "quarantine", "priority": 1, "match": "in_port=3", "actions": "drop"},
    ]
    controller.rest.load_rules(rules)
    with (
        controller.network(SingleSwitchTopo(3), switch_kind=switch_kind) as net,
        hosts_of(net) as hosts,
    ):
        assert hosts.send(0, arp(address(1), gateway), 2) == [1, 2]
        assert hosts.send(2, arp(address(3), gateway), 0) == []
        assert hosts.send(2, arp(address(3)), 2) == [0, 1]

        hosts.send(1, arp(address(7), vlan=10), 2)
        hosts.send(2, arp(address(7), vlan=20), 2)
        for _ in range(2):
            assert hosts.send(0, datagram(address(1), address(7), vlan=10), 1) == [1]
            assert hosts.send(0, datagram(address(1), address(7), vlan=20), 1) == [2]

        for last in (0, 2, 3, 15):
            reserved = bytes([1, 0x80, 0xC2, 0, 0, last])
            assert hosts.send(0, datagram(address(1), reserved), 0) == []

        controller.rest.load_rules([rules[2] | {"match": "udp,udp_dst=8"}])
        before = punts(controller)
        multicast = datagram(address(1), bytes.fromhex("01005e000001"))
        assert hosts.send(0, multicast, 2) == [1, 2]
        assert all(hosts.send(0, multicast, 2, linger=0) == [1, 2] for _ in range(999))
        assert punts(controller) - before <= 2
        assert net["s1"].dpctl("dump-flows", "table=1").count("meter:1") == 3
        assert "rate=20000" in net["s1"].dpctl("dump-meters")


def test_eight_ports_and_eight_hosts_are_punted_as_one_of_each(controller, switch_kind):
    rules = [
        {"name": f"r{n}", "priority": 1, "match": f"ip,ipv4_dst=0.0.{n >> 8}.{n & 255}"}
        for n in range(1, 600)
    ]
    serve(controller, capacity=140)
    counts = {}
    with (
        controller.network(SingleSwitchTopo(16), switch_kind=switch_kind) as net,
        hosts_of(net) as hosts,
    ):
        for number in range(16):
            hosts.send(number, arp(address(number)), 15, linger=0)
        for spread in (1, 8):
            controller.rest.load_rules([], "drop")
            controller.rest.load_rules([rule | {"actions": "forward"} for rule in rules], "drop")
            destinations, ends = random.Random(1), random.Random(2)
            before = punts(controller)
            for _ in range(1_500):
                sender, receiver = ends.randrange(spread), 8 + ends.randrange(spread)
                to = int(600 ** destinations.random())
                frame = datagram(address(sender), address(receiver), to)
                assert hosts.send(sender, frame, 1, linger=0) == [receiver]
            counts[spread] = punts(controller) - before
    print(f"punts by the number of ports and hosts: {counts}")
    assert 300 < counts[8] <= 1.1 * counts[1]


def test_an_access_list_in_front_of_another_applications_table(controller, switch_kind, tmp_path):
    theirs = {"ovs": "actions=NORMAL", "bloomgate": "actions=FLOOD"}[switch_kind]
    sheet = behind_an_access_list(controller, tmp_path)
    with (
        controller.network(SingleSwitchTopo(2), switch_kind=switch_kind) as net,
        closing(fates.Receiver(net.hosts[1])) as receiver,
    ):
        net["s1"].dpctl("add-flow", f"table=1,cookie=0x8000000000000007,{theirs}")
        receiver.announce(heard_by=net.hosts[0])
        outcome = fates.send(sheet.packets, net.hosts[0], receiver, batch=fates.STOCK_BATCH)
        assert (outcome.lost, outcome.misdelivered) == (0, [])
        assert 0 < outcome.delivered < outcome.sent

        wait_until("an audit", lambda: controller.rest.switches()[1]["healthy"])
        flows = [line for line in net["s1"].dpctl("dump-flows").splitlines() if "table=" in line]
        (behind,) = (line for line in flows if "table=0," not in line)
        assert theirs in behind
        assert int(controller.rest.switches()[1]["repairs"]) == 0


def test_a_switch_that_is_not_managed_is_left_alone(controller, switch_kind):
    controller.rest.load_rules([], "drop")
    serve(controller, managed=False)
    with network(SingleSwitchTopo(2), controller.openflow_port, switch_kind=switch_kind) as net:
        net["s1"].dpctl("add-flow", "cookie=7,actions=FLOOD")
        time.sleep(3)
        assert net.pingAll(timeout="10") == 0
        assert net["s1"].dpctl("dump-flows").count("table=") == 1
        assert controller.rest.switches() == {}

        serve(controller, managed=False, switch=[{"id": "1", "managed": True}])
        wait_until("the takeover", lambda: controller.rest.switches().get(1, {}).get("healthy"))
        assert "FLOOD" not in net["s1"].dpctl("dump-flows")
        log = (controller.state / "data/log/karaf.log").read_text(errors="replace")
        assert "table=0 cookie=0x7,priority=32768 actions=flood" in log
