"""Packets that other switches got wrong, through real interfaces with their default offloads."""

import re
import socket
import struct
import threading
from contextlib import contextmanager, suppress

import pytest

from bloomgate_mininet import openflow
from bloomgate_mininet.hosts import BOTH_WAYS, INTERFACE, PORTS, RECEIVER_ADDRESS, two_hosts
from bloomgate_mininet.standalone import agent
from bloomgate_mininet.tap import Tap
from bloomgate_mininet.waiting import wait_until

MEGABYTE = 1 << 20
UDP_SEGMENT = 103
ADDRESSES = "020000000002 020000000001"


@pytest.fixture(scope="module", params=["xdp", "packet"])
def bed(request):
    with two_hosts() as hosts:
        # A link from the switch back to itself, with room for the tags that tests push.
        hosts.middle.link("near", "far", mtu=1600)
        with agent(hosts.wiring, "--port", "near=3", "far=4", "--send", request.param) as switch:
            yield hosts, switch


@pytest.fixture
def hosts(bed):
    return bed[0]


@pytest.fixture
def switch(bed):
    bed[1].ofctl("del-flows")
    bed[1].add_flows(*(f"priority=1,{flow}" for flow in BOTH_WAYS))
    return bed[1]


@contextmanager
def checking_checksums(hosts):
    """A veth trusts a pending checksum. With its offloads off, it finishes and segments instead."""
    hosts.middle.run("ethtool", "-K", PORTS[1], "tx", "off")
    hosts.receiver.run("ethtool", "-K", INTERFACE, "rx", "off")
    before = checksum_errors(hosts)
    try:
        yield
    finally:
        hosts.middle.run("ethtool", "-K", PORTS[1], "tx", "on")
        hosts.receiver.run("ethtool", "-K", INTERFACE, "rx", "on")
    assert checksum_errors(hosts) == before


def checksum_errors(hosts):
    return hosts.receiver.run("nstat", "-asz", "*InCsumErrors", "IpInHdrErrors")


@contextmanager
def relaying_controller(switch):
    """Sends each punted frame out of the other port; yields the lengths that it saw."""
    lengths = []

    def relay():
        with suppress(OSError, EOFError):
            while True:
                port, frame = openflow.read_packet_in(connection.expect(openflow.PACKET_IN).body)
                lengths.append(len(frame))
                connection.send(openflow.packet_out(frame, openflow.output(3 - port)))

    with switch.namespace.entered(), openflow.connect(switch.target) as connection:
        connection.send(openflow.message(openflow.SET_CONFIG, struct.pack("!HH", 0, 0xFFFF)))
        connection.barrier()
        thread = threading.Thread(target=relay)
        thread.start()
        try:
            yield lengths
        finally:
            connection.socket.shutdown(socket.SHUT_RDWR)
            thread.join()


def test_tcp_is_intact_and_large_frames_cross_whole(hosts, switch):
    with Tap(hosts.receiver, INTERFACE) as tap:
        assert hosts.carries_intact(4 * MEGABYTE)
        wait_until("a frame of over 20 KB", lambda: len(tap.receive()) > 20_000)


def test_tcp_is_intact_by_way_of_the_controller(hosts, switch):
    switch.add_flows("priority=2,actions=controller")
    with relaying_controller(switch) as lengths, checking_checksums(hosts):
        assert hosts.carries_intact(MEGABYTE)
    assert max(lengths) == 1514


def test_tcp_is_intact_when_addresses_and_ports_are_rewritten(hosts, switch):
    neighbour = ["10.0.0.99", "lladdr", "02:00:00:00:00:02", "dev", INTERFACE]
    hosts.sender.run("ip", "neighbour", "replace", *neighbour)
    switch.add_flows(
        "priority=2,in_port=1,tcp,actions=set_field:10.0.0.2->ip_dst,set_field:7000->tcp_dst,"
        "set_field:10->ip_dscp,dec_ttl,output:2",
        "priority=2,in_port=2,tcp,actions=set_field:10.0.0.99->ip_src,set_field:80->tcp_src,output:1",
    )
    with checking_checksums(hosts):
        assert hosts.carries_intact(4 * MEGABYTE, "10.0.0.99", 80)


@pytest.mark.parametrize(
    ("push", "pop"),
    [
        ("push_vlan:0x8100,set_field:4196->vlan_vid", "vlan_vid=4196,actions=pop_vlan,output:2"),
        (
            "push_vlan:0x8100,set_field:4196->vlan_vid,push_vlan:0x88a8",
            "vlan_vid=4196,actions=pop_vlan,goto_table:1",
        ),
        ("push_mpls:0x8847", "mpls,actions=pop_mpls:0x0800,output:2"),
    ],
    ids=["vlan", "qinq", "mpls"],
)
def test_tcp_is_intact_across_a_tagged_link(hosts, switch, push, pop):
    switch.add_flows(
        f"priority=2,in_port=1,tcp,actions={push},output:3",
        f"in_port=4,{pop}",
        "table=1,vlan_vid=4196,actions=pop_vlan,output:2",
    )
    with checking_checksums(hosts):
        assert hosts.carries_intact(4 * MEGABYTE)


@pytest.mark.parametrize("path", ["output:2", "controller"])
def test_a_segmented_udp_send_arrives_as_its_datagrams(hosts, switch, path):
    switch.add_flows(f"priority=2,udp,actions={path}")
    datagrams = [bytes([number]) * 1000 for number in range(20)]
    with hosts.receiver.entered():
        receiver = socket.socket(type=socket.SOCK_DGRAM)
    with hosts.sender.entered():
        sender = socket.socket(type=socket.SOCK_DGRAM)
    with sender, receiver, relaying_controller(switch), checking_checksums(hosts):
        receiver.bind(("", 7000))
        receiver.settimeout(30)
        sender.setsockopt(socket.SOL_UDP, UDP_SEGMENT, 1000)
        sender.sendto(b"".join(datagrams), (RECEIVER_ADDRESS, 7000))
        assert [receiver.recv(2000) for _ in datagrams] == datagrams


@pytest.mark.parametrize("far_end", ["192.168.0.2", "fd00::2"])
def test_tcp_is_intact_inside_the_hosts_own_tunnel(hosts, switch, far_end):
    for number, host in enumerate((hosts.sender, hosts.receiver), 1):
        host.allow_ipv6(True)
        tunnel = f"vxlan0 up type vxlan id 1 dstport 4789 remote 10.0.0.{3 - number} dev eth0"
        host.run("ip", "link", "add", *tunnel.split())
        host.allow_ipv6(False)
        address = far_end[:-1] + str(number) + ("/64 nodad" if ":" in far_end else "/24")
        host.run("ip", "address", "add", *address.split(), "dev", "vxlan0")
    try:
        with checking_checksums(hosts):
            assert hosts.carries_intact(4 * MEGABYTE, far_end)
    finally:
        for host in (hosts.sender, hosts.receiver):
            host.run("ip", "link", "delete", "vxlan0")


@pytest.mark.parametrize(
    ("tags", "match"),
    [
        ("8100 b064", "vlan_vid=4196,vlan_pcp=5"),
        ("8100 0000", "vlan_vid=4096"),
        ("88a8 000a 8100 0064", "vlan_vid=4106"),
        ("", "vlan_vid=0"),
    ],
)
def test_a_tagged_frame_matches_on_its_tag_and_leaves_with_it(hosts, switch, tags, match):
    switch.add_flows("priority=2,actions=drop", f"priority=3,eth_type=0x88b5,{match},actions=2")
    frame = bytes.fromhex(f"{ADDRESSES} {tags} 88b5").ljust(64, b"x")
    with Tap(hosts.sender, INTERFACE) as sender, Tap(hosts.receiver, INTERFACE) as receiver:
        sender.send(frame)
        assert receiver.receive() == frame


def test_frames_cut_short_at_any_length_are_forwarded_as_they_came(hosts, switch):
    headers = "0800 4500003c 00000000 40060000 0a000001 0a000002"
    whole = bytes.fromhex(f"02000000ffff 020000000001 {headers}").ljust(74, b"\1")
    switch.add_flows("priority=2,arp,actions=drop")
    with Tap(hosts.sender, INTERFACE) as sender, Tap(hosts.receiver, INTERFACE) as receiver:
        for length in range(14, len(whole)):
            sender.send(whole[:length])
            assert receiver.receive() == whole[:length]


def test_a_frame_longer_than_the_exits_mtu_is_counted_and_the_next_gets_through(hosts, switch):
    def errors():
        return int(re.findall(r"tx .* errs=(\d+)", switch.ofctl("dump-ports", 2))[0])

    before = errors()
    switch.add_flows("priority=2,actions=drop", "priority=3,eth_type=0x88b5,actions=2")
    with Tap(hosts.middle, "near") as sender, Tap(hosts.receiver, INTERFACE) as receiver:
        for length in (1600, 900):
            sender.send(bytes.fromhex(f"{ADDRESSES} 88b5").ljust(length, b"x"))
        assert len(receiver.receive()) == 900
    wait_until("the error to be counted", lambda: errors() == before + 1)


def test_a_port_outlives_its_interface_going_down_and_being_made_again(hosts, switch):
    def await_link(up):
        wait_until(
            f"the link to be {'up' if up else 'down'}",
            lambda: ("LINK_DOWN" not in switch.ofctl("dump-ports-desc")) == up,
        )

    hosts.middle.run("ip", "link", "set", PORTS[0], "down")
    await_link(up=False)
    hosts.middle.run("ip", "link", "set", PORTS[0], "up")
    await_link(up=True)
    assert hosts.carries_intact(MEGABYTE)

    hosts.middle.run("ip", "link", "delete", PORTS[0])
    await_link(up=False)
    hosts.plug_in(1)
    await_link(up=True)
    assert hosts.carries_intact(MEGABYTE)


def test_a_renamed_interface_is_no_longer_the_port(hosts, switch):
    def rename(old, new):
        for change in ([old, "down"], [old, "name", new], [new, "up"]):
            hosts.middle.run("ip", "link", "set", *change)

    def drops():
        return re.findall(r"rx .* drop=(\d+)", switch.ofctl("dump-ports", 3))

    rename("near", "elsewhere")
    try:
        wait_until("no port 3", lambda: "LINK_DOWN" in switch.ofctl("dump-ports-desc", 3))
        before = drops()
        with Tap(hosts.middle, "far") as sender:
            frame = bytes.fromhex(f"{ADDRESSES} 88b5").ljust(60, b"x")
            wait_until("a frame to be dropped", lambda: sender.send(frame) or drops() != before)
    finally:
        rename("elsewhere", "near")
