"""The two ways out of a port: which one the switch takes, and that frames keep their order."""

import re
import socket
import struct
from concurrent.futures import ThreadPoolExecutor

import pytest

from bloomgate_mininet.bench.generator import Generator
from bloomgate_mininet.namespace import Namespace
from bloomgate_mininet.network import ETH_P_ALL
from bloomgate_mininet.processes import Server
from bloomgate_mininet.project import LAUNCHER, Failure, bloomgate
from bloomgate_mininet.standalone import Wiring, agent
from bloomgate_mininet.tap import Tap
from bloomgate_mininet.waiting import wait_until

PORTS = ["port1", "port2", "port3"]
HEADER = bytes.fromhex("02000000ffff 020000000001 88b5")
FRAME = HEADER.ljust(60, b"x")


def wired():
    place = Namespace()
    for port in PORTS:
        place.link(port, port.replace("port", "tap"), mtu=9000)
    return place


@pytest.fixture(scope="module")
def switch():
    with wired() as place, agent(Wiring(place, PORTS), "--threads", 2) as running:
        running.add_flows("actions=output:3")
        yield running


def goes_by_xdp(place):
    """Sends a frame through. A listener that is not promiscuous sees only a packet socket's."""
    with place.entered():
        outgoing = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
    with outgoing, Tap(place, "tap1") as sender, Tap(place, "tap3") as receiver:
        outgoing.bind(("port3", ETH_P_ALL))
        sender.send(FRAME)
        assert receiver.receive() == FRAME
        try:
            return outgoing.recv(100, socket.MSG_DONTWAIT) != FRAME
        except BlockingIOError:
            return True


def await_way(switch, xdp):
    wait_until("the way of sending to change", lambda: goes_by_xdp(switch.namespace) == xdp)


def test_two_threads_frames_keep_their_order_across_both_ways(switch):
    await_way(switch, xdp=True)
    # Those that are too long for AF_XDP take the packet socket.
    lengths = [60, 60, 1500, 3000, 60, 2048, 2049, 60, 60, 1900] * 50

    def frames(port):
        return [
            (HEADER + struct.pack("!BH", port, n)).ljust(size) for n, size in enumerate(lengths)
        ]

    def send(port):
        with Tap(switch.namespace, f"tap{port}") as sender:
            for frame in frames(port):
                sender.send(frame)

    def counted():
        return [
            *map(int, re.findall(r"tx pkts=(\d+), bytes=(\d+)", switch.ofctl("dump-ports", 3))[0])
        ]

    packets, size = counted()
    with Tap(switch.namespace, "tap3") as receiver, ThreadPoolExecutor(2) as threads:
        list(threads.map(send, (1, 2)))
        arrived = [receiver.receive() for _ in 2 * lengths]
    for port in (1, 2):
        assert [frame for frame in arrived if frame[len(HEADER)] == port] == frames(port)
    total = [packets + 2 * len(lengths), size + 2 * sum(lengths)]
    wait_until("every frame to be counted", lambda: counted() == total)


def test_a_frame_that_the_far_end_refuses_is_a_drop_and_the_next_gets_through(switch):
    await_way(switch, xdp=True)
    place = switch.namespace
    place.run("ip", "link", "set", "tap3", "mtu", 1000)
    try:
        with Tap(place, "tap1") as sender, Tap(place, "tap3") as receiver:
            sender.send(HEADER.ljust(1500))
            sender.send(FRAME)
            assert receiver.receive() == FRAME
    finally:
        place.run("ip", "link", "set", "tap3", "mtu", 9000)
    wait_until("one drop", lambda: re.search(r"tx .*drop=1,", switch.ofctl("dump-ports", 3)))


def test_tcpdump_sees_what_leaves_a_port(switch):
    await_way(switch, xdp=True)
    with switch.namespace.entered():
        capture = Server("tcpdump", ["tcpdump", "-nl", "--immediate-mode", "-Qout", "-i", "port3"])
    with capture:
        await_way(switch, xdp=False)
        capture.await_output("0x88b5")
    assert "port3 sends by a packet socket: another program" in switch.servers[0].output()
    await_way(switch, xdp=True)


def test_a_port_that_is_shaped_while_it_runs_goes_through_its_queue(switch):
    await_way(switch, xdp=True)
    place = switch.namespace
    place.run("tc", "qdisc", "add", "dev", "port3", "root", "pfifo", "limit", "100")
    try:
        await_way(switch, xdp=False)
        assert re.search(r"Sent [1-9]", place.run("tc", "-s", "qdisc", "show", "dev", "port3"))
    finally:
        place.run("tc", "qdisc", "del", "dev", "port3", "root")
    await_way(switch, xdp=True)


def test_a_filter_on_what_leaves_is_not_skipped(switch):
    await_way(switch, xdp=True)
    place = switch.namespace
    place.run("tc", "qdisc", "add", "dev", "port3", "clsact")
    try:
        place.run("tc", "filter", "add", "dev", "port3", "egress", "bpf", "bytecode", "1,6 0 0 0")
        await_way(switch, xdp=False)
    finally:
        place.run("tc", "qdisc", "del", "dev", "port3", "clsact")
    await_way(switch, xdp=True)


def test_a_port_that_is_added_again_gets_its_queue_back(switch):
    with switch.namespace.entered():
        bloomgate("port", "remove", switch.target, "port3")
        bloomgate("port", "add", switch.target, "port3=3")
    await_way(switch, xdp=True)


def test_the_flags_choose_a_packet_socket_and_polling():
    with wired() as place, agent(Wiring(place, PORTS), "--send=packet", "--poll=port1") as switch:
        switch.add_flows("actions=output:3")
        assert not goes_by_xdp(place)


def test_with_no_memory_to_lock_it_falls_back_and_says_why():
    limited = ["prlimit", "--memlock=0", "setpriv", "--bounding-set=-ipc_lock", LAUNCHER]
    bridge = ["switch", "--dpid", 1, "--fail-mode", "standalone", "--port", *PORTS]
    with wired() as place, place.entered(), Server("the switch", [*limited, *bridge]) as server:
        server.await_ready()
        assert not goes_by_xdp(place)
        assert "port3 sends by a packet socket: cannot lock memory" in server.output()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--send xdp", "port1: cannot bind an AF_XDP socket: .*busy"),
        ("--send fast", "--send is auto, xdp or packet, not 'fast'"),
        ("--poll port9", "--poll names 'port9', which --port does not"),
    ],
)
def test_what_cannot_be_done_is_refused(flags, cause):
    with wired() as place, Generator(place, "port1"), place.entered():
        with pytest.raises(Failure, match=cause) as refusal:
            bloomgate("switch", "--dpid", 1, "--port", "port1", *flags.split())
        assert refusal.value.exit_code == 2
