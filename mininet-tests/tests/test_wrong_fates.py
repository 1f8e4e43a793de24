"""Packets that are easy to misjudge get the policy's fate from hosts' own stacks, on any switch."""

import select
import socket
import threading
from contextlib import closing

import pytest
from mininet.topo import SingleSwitchTopo
from odd_frames import CASES, FRAGMENT, TCP, UDP, fragment, ipv4, ipv6, tags, tcp, udp

from bloomgate_mininet import relay
from bloomgate_mininet.fates import datagrams_delivered
from bloomgate_mininet.network import host_socket, network, raw_socket
from bloomgate_mininet.project import bloomgate
from bloomgate_mininet.waiting import wait_until

IPV4, IPV6 = "10.0.0.2", "fd00::2"
QUIET_SECONDS = 0.5


class Pair:
    """Two hosts on one switch, with both families of address."""

    def __init__(self, controller, net, folder):
        self.controller, self.folder = controller, folder
        self.switch = net.switches[0]
        self.first, self.second = net.hosts
        for number, host in enumerate(net.hosts, 1):
            host.cmd(f"ip address add fd00::{number}/64 nodad dev {host.defaultIntf()}")

    def load(self, *rules):
        self.controller.rest.load_rules(
            [
                {"name": f"rule {place}", "priority": len(rules) - place, **rule}
                for place, rule in enumerate(rules)
            ]
        )

    def load_list(self, *lines):
        (self.folder / "list.txt").write_text("\n".join(lines) + "\n")
        bloomgate(
            "policy", "load", self.folder / "list.txt", environment=self.controller.environment
        )

    def datagrams(self, address, port, size, wanted):
        patience = 10 if wanted else QUIET_SECONDS
        assert datagrams_delivered(self.first, self.second, address, port, size, patience) == wanted

    def passes(self, content, patience):
        """Whether a frame gets from the first host's interface to the second's."""
        addresses = bytes.fromhex((self.second.MAC() + self.first.MAC()).replace(":", ""))
        frame = (addresses + content).ljust(60, b"\0")
        with closing(raw_socket(self.first)) as source, closing(raw_socket(self.second)) as sink:
            source.send(frame)
            while select.select([sink], [], [], patience)[0]:
                # The kernel takes an outer tag off.
                if sink.recv(2048)[12:] in (frame[12:], frame[16:]):
                    return True
        return False

    def delivers(self, content):
        return self.passes(content, patience=10)

    def stops(self, content):
        """Twice, as the first may bring about an entry."""
        return not any(self.passes(content, QUIET_SECONDS / 2) for _ in range(2))


def deny(match):
    return {"match": match, "actions": "drop"}


def connects(client, server, port, patience):
    with host_socket(server, lambda: socket.create_server(("", port))) as listener:
        with host_socket(client, socket.socket) as near:
            near.settimeout(patience)
            if near.connect_ex((server.IP(), port)):
                return False
            near.sendall(b"hello")
        listener.settimeout(patience)
        with listener.accept()[0] as far:
            far.settimeout(patience)
            return far.recv(5) == b"hello"


@pytest.fixture(scope="class", params=["bloomgate", "ovs"])
def pair(request, booted_controller, tmp_path_factory):
    booted_controller.rest.reset()
    with booted_controller.network(
        SingleSwitchTopo(2), ipv6=True, switch_kind=request.param
    ) as net:
        made = Pair(booted_controller, net, tmp_path_factory.mktemp("lists"))
        for address in (IPV4, IPV6):
            made.datagrams(address, 7000, size=10, wanted=10)
        yield made


class TestOnOneSwitch:
    def test_a_denied_port_stops_fragmented_datagrams(self, pair):
        pair.load(deny("udp,udp_dst=445"), deny("udp6,udp_dst=445"))
        for address in (IPV4, IPV6):
            pair.datagrams(address, 1, size=3_000, wanted=10)
            pair.datagrams(address, 445, size=3_000, wanted=0)

    @pytest.mark.parametrize(
        ("heading", "address"),
        [("ip access-list extended NFS", IPV4), ("ipv6 access-list NFS", IPV6)],
    )
    def test_a_list_that_permits_a_port_passes_its_later_fragments(self, pair, heading, address):
        pair.load_list(heading, f" permit udp any host {address} eq 2049")
        pair.datagrams(address, 2049, size=8_192, wanted=10)
        pair.datagrams(address, 2050, size=8_192, wanted=0)

    def test_established_lets_answers_in_and_no_connections(self, pair):
        pair.load_list(
            "access-list 101 permit tcp host 10.0.0.1 any",
            "access-list 101 permit tcp any host 10.0.0.1 established",
        )
        assert connects(pair.first, pair.second, 8000, patience=10)
        assert "tcp_flags" in pair.switch.dpctl("dump-flows")
        assert not connects(pair.second, pair.first, 8000, patience=1.5)

    def test_a_fragment_that_hides_its_header_is_dropped_beside_a_wide_entry(self, pair):
        pair.load(deny("tcp,tcp_dst=445"), deny("tcp6,tcp_dst=445"))
        # These leave entries that hold port 0 and protocol 0, as a switch may see the rest.
        for content in (ipv4(TCP, tcp(1)), ipv6(TCP, tcp(1)), CASES["first, IPv6"].content):
            assert pair.delivers(content)
        assert pair.delivers(ipv6(FRAGMENT, fragment(TCP, 1) + tcp(1) + bytes(4)))
        # Open vSwitch has no field that tells the one left out from any other later fragment.
        hiding = [
            name for name, case in CASES.items() if not case.ours and name != "over the flags"
        ]
        assert len(hiding) == 6
        assert [name for name in hiding if not pair.stops(CASES[name].content)] == []

    def test_a_deny_above_a_pinned_forward_holds_under_stacked_tags(self, pair):
        pair.load(deny("udp,udp_dst=445"), deny("udp6"), {"actions": "forward", "pinned": True})
        for stack in (tags(0x8100, 0x8100), tags(0x88A8, 0x8100), tags(0x8100, 0x88A8, 0x8100)):
            assert pair.delivers(stack + ipv4(UDP, udp(446)))
            assert pair.stops(stack + ipv4(UDP, udp(445)))
        assert pair.delivers(ipv6(FRAGMENT, fragment(TCP, 24) + bytes(8)))
        assert pair.stops(CASES["later, IPv6"].content)

    def test_an_ipv4_list_denies_only_its_own_family(self, pair):
        pair.load_list(
            "access-list 101 deny udp any any eq 445", "access-list 101 permit ip any any"
        )
        pair.datagrams(IPV6, 445, size=10, wanted=10)
        pair.datagrams(IPV4, 445, size=10, wanted=0)
        pair.load_list("access-list 101 permit udp any any eq 53")
        pair.datagrams(IPV6, 54, size=10, wanted=10)
        pair.datagrams(IPV4, 54, size=10, wanted=0)


def test_a_takeover_removes_a_flow_whatever_its_cookie(controller, switch_kind):
    controller.rest.load_rules([{"name": "smb", "priority": 1, **deny("udp,udp_dst=445")}])
    with socket.socket() as door:
        # The switch dials this port in vain until it has its flows.
        door.bind(("127.0.0.1", 0))
        with network(SingleSwitchTopo(2), door.getsockname()[1], switch_kind=switch_kind) as net:
            switch = net.switches[0]
            for cookie, priority in (("0x8000000000000000", 65535), ("0xd1f1c2a9e5b07c44", 65534)):
                switch.dpctl("add-flow", f"cookie={cookie},priority={priority},actions=normal")
            assert datagrams_delivered(*net.hosts, IPV4, 445, size=10) == 10
            door.listen()
            door.settimeout(60)
            joined = (door.accept()[0], controller.openflow_port)
            threading.Thread(target=relay.join, args=joined, daemon=True).start()
            controller.await_switches(net)
            wait_until("the flows to go", lambda: "NORMAL" not in switch.dpctl("dump-flows"), 10)
            assert datagrams_delivered(*net.hosts, IPV4, 446, size=10, patience=10) == 10
            assert datagrams_delivered(*net.hosts, IPV4, 445, size=10, patience=QUIET_SECONDS) == 0
