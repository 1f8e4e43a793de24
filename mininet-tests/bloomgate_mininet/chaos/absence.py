"""A network that goes on while its controller is away."""

import re
import select
import socket
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from typing import Any

from mininet.net import Mininet

from ..namespace import run
from ..network import Ring, host_socket, network, raw_socket
from ..waiting import wait_until
from .controller_faults import ControlLink
from .rig import Figure, Rig, require

BROADCAST_ARP = bytes.fromhex("ffffffffffff 020000000077 0806 0001 0800 0604 0001").ljust(60, b"\7")
ECHOES_PER_SECOND = 5
MOST_SECONDS = 900


class RingWithChord(Ring):
    """A ring of four, and a link from the second switch to the fourth."""

    def build(self, size: int = 4) -> None:
        super().build(size)
        self.addLink("s2", "s4")


def absent_controller(rig: Rig) -> list[Figure]:
    """The controller stops for three minutes, and returns. Half the switches are Open vSwitch."""
    rule = {"name": "no-smb", "priority": 1, "match": "tcp,tcp_dst=445", "actions": "drop"}
    rig.controller.rest.load_rules([rule])
    with (
        closing(ControlLink(rig.controller.openflow_port)) as link,
        network(RingWithChord(), link.port, switch_kind="mixed") as net,
    ):

        def leave() -> None:
            # The tests share a controller, which forgets a switch that is cut off as if restarted.
            if rig.quick:
                link.is_cut = True
                wait_until("the switches to be cut off", lambda: not rig.controller.rest.switches())
            else:
                rig.controller.stop()

        def come_back() -> None:
            if rig.quick:
                link.mend()
            else:
                rig.restart_controller()
            _await_links(rig, 8)

        rig.controller.await_switches(net)
        chord = net["s2"].connectionsTo(net["s4"])[0][0].name
        run("ip", "link", "set", chord, "down")
        _await_links(rig, 8)
        require(net.pingAll(timeout=10) == 0, "the hosts do not reach each other")
        figures = _keep_talking(net, leave, rig.size(180, 20), come_back)
        repairs = sum(int(switch["repairs"]) for switch in rig.controller.rest.switches().values())
        leave()
        copies = _most_copies_while_links_flap(rig, net, chord)
        if not rig.quick:
            rig.restart_controller()
    return [
        *figures,
        Figure("repairs after its return", repairs, at_most=0),
        Figure("copies of a broadcast at one host, at most, while links flap", copies, at_most=1),
    ]


def _await_links(rig: Rig, ends: int) -> None:
    def are_known() -> bool:
        switches = rig.controller.rest.switches().values()
        healthy = sum(switch["healthy"] for switch in switches)
        return (healthy, sum(len(switch.get("link", [])) for switch in switches)) == (4, ends)

    wait_until("four healthy switches and their links", are_known)


def _keep_talking(
    net: Mininet, leave: Callable[[], None], seconds: int, come_back: Callable[[], None]
) -> list[Figure]:
    """Pings and TCP between two hosts, which keep forgetting each other's addresses."""
    one, other = net["h1"], net["h3"]
    enough = threading.Event()
    with ExitStack() as stack:
        listener = stack.enter_context(host_socket(other, lambda: socket.create_server(("", 7000))))
        client = stack.enter_context(host_socket(one, socket.socket))
        client.settimeout(20)
        client.connect((other.IP(), 7000))
        server = stack.enter_context(listener.accept()[0])
        server.settimeout(20)
        echoes = stack.enter_context(ThreadPoolExecutor(1)).submit(_echo, client, server, enough)
        stack.callback(enough.set)
        interval = 1 / ECHOES_PER_SECOND
        ping = one.popen(f"ping -n -i {interval} -w {MOST_SECONDS} {other.IP()}".split())
        stack.callback(ping.terminate)
        time.sleep(2)
        leave()
        for _ in range(seconds // 2):
            for host in (one, other):
                host.cmd("ip neigh flush dev", host.defaultIntf(), "nud reachable nud stale")
            time.sleep(2)
        come_back()
        time.sleep(3)
    answered = {int(number) for number in re.findall(rb"icmp_seq=(\d+) ttl", ping.stdout.read())}
    ping.wait()
    return [
        Figure("pings answered", len(answered), at_least=0.8 * seconds * ECHOES_PER_SECOND),
        Figure("pings lost", max(answered) - len(answered), at_most=0),
        Figure("TCP messages echoed, all whole", echoes.result()),
    ]


def _echo(client: socket.socket, server: socket.socket, enough: threading.Event) -> int:
    messages = 0
    while not enough.wait(1 / ECHOES_PER_SECOND):
        message = messages.to_bytes(4) * 100
        for source, sink in ((client, server), (server, client)):
            source.sendall(message)
            require(sink.recv(len(message), socket.MSG_WAITALL) == message, "TCP lost data")
        messages += 1
    return messages


def _most_copies_while_links_flap(rig: Rig, net: Mininet, chord: str) -> int:
    """The chord comes up as well. No controller has probed it since it went down."""
    run("ip", "link", "set", chord, "up")
    ends = [link.intf1.name for link in net.links if link.intf1.node in net.switches]
    most = 0
    with ExitStack() as stack:
        sockets = [stack.enter_context(raw_socket(host)) for host in net.hosts]
        for step in range(rig.size(30, 6)):
            most = max(most, *_copies(sockets[step % len(sockets)], sockets))
            end = rig.random.choice(ends)
            run("ip", "link", "set", end, "down")
            most = max(most, *_copies(sockets[0], sockets))
            run("ip", "link", "set", end, "up")
    require(most, "no broadcast arrived anywhere")
    return most


def _copies(source: socket.socket, sinks: list[Any]) -> list[int]:
    frame = BROADCAST_ARP + time.monotonic_ns().to_bytes(8)
    source.send(frame)
    counts = dict.fromkeys(sinks, 0)
    end = time.monotonic() + 0.3
    while (left := end - time.monotonic()) > 0:
        for sink in select.select(sinks, [], [], left)[0]:
            counts[sink] += sink.recv(2048) == frame
    return list(counts.values())
