"""Mininet networks of Bloomgate and Open vSwitch, and sockets on their hosts."""

import ctypes
import os
import socket
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import cycle
from typing import Any

from mininet.net import Mininet
from mininet.node import RemoteController
from mininet.topo import Topo

from . import isolation
from .standalone import open_vswitch_daemons
from .stock.switch import StockSwitch
from .switch import BloomgateSwitch

SWITCH_KINDS = {"bloomgate": (False,), "ovs": (True,), "mixed": (True, False)}
"""Whether each switch in turn is Open vSwitch."""
FIRST_LISTEN_PORT = 16654
ETH_P_ALL = 3
CLONE_NEWNET = 0x40000000
SO_RCVBUFFORCE = 33
SOL_PACKET = 263
PACKET_IGNORE_OUTGOING = 23


class Ring(Topo):
    """Switches in a loop, with a host at port 1 of each."""

    def build(self, size: int = 3) -> None:
        switches = [self.addSwitch(f"s{number}") for number in range(1, size + 1)]
        for number, switch in enumerate(switches, 1):
            self.addLink(self.addHost(f"h{number}"), switch)
        for switch, following in zip(switches, switches[1:] + switches[:1], strict=True):
            self.addLink(switch, following)


class _ListeningController(RemoteController):
    def checkListening(self) -> None:
        """Mininet's own check needs telnet."""


@contextmanager
def network(
    topo: Topo,
    controller_port: int | Sequence[int] = (),
    ipv6: bool = False,
    switch_kind: str = "bloomgate",
    **switch_options: Any,
) -> Iterator[Mininet]:
    """A started network. Its hosts send nothing unasked, and keep what offloads they can."""
    assert isolation.is_inside(), "networks are built only after isolation.enter()"
    # Otherwise Mininet raises kernel limits for the whole machine.
    Mininet.inited = True
    with ExitStack() as stack:
        are_stock = cycle(SWITCH_KINDS[switch_kind])
        daemons = (
            None if switch_kind == "bloomgate" else stack.enter_context(open_vswitch_daemons())
        )

        def switch(name: str, **params: Any) -> Any:
            if next(are_stock) and daemons:
                return StockSwitch(name, daemons, **params)
            return BloomgateSwitch(name, **switch_options | params)

        net = Mininet(
            topo, switch=switch, controller=None, autoSetMacs=True, listenPort=FIRST_LISTEN_PORT
        )
        stack.callback(net.stop)
        ports = [controller_port] if isinstance(controller_port, int) else controller_port
        for number, port in enumerate(ports):
            net.addController(_ListeningController(f"c{number}", ip="127.0.0.1", port=port))
        for host in net.hosts:
            if not ipv6:
                host.cmd("echo 1 > /proc/sys/net/ipv6/conf/all/disable_ipv6")
            if daemons:
                # In user space, Open vSwitch passes on unfinished checksums as they are.
                host.cmd("ethtool -K", host.defaultIntf(), "tx off")
        net.start()
        yield net


def host_socket(host: Any, make: Callable[[], socket.socket]) -> socket.socket:
    """Makes a socket of a host's own stack."""

    def open_inside() -> socket.socket:
        with open(f"/proc/{host.pid}/ns/net") as namespace:
            if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), CLONE_NEWNET):
                raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
        return make()

    # A socket stays in the namespace where it was made, and this thread ends there.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(open_inside).result()


def raw_socket(host: Any) -> socket.socket:
    """Sends whole frames from a host's interface, and gets all that arrive there."""

    def make() -> socket.socket:
        raw = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        raw.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 32 << 20)
        raw.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
        raw.bind((host.defaultIntf().name, ETH_P_ALL))
        return raw

    return host_socket(host, make)
