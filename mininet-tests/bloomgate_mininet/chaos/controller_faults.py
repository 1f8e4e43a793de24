"""Faults in the controller, or in the link to it."""

import json
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

from mininet.topo import LinearTopo

from .. import fates, relay
from ..network import network
from ..openflow import FLOW_MOD
from ..rest import POLICY, Json
from ..waiting import wait_until
from .rig import Bed, Figure, Rig, require, seconds_until

DELETE_STRICT = 4


class ControlLink:
    """Carries the switches' connections to the controller, and can be cut part-way."""

    def __init__(self, controller_port: int) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._controller_port = controller_port
        self.port: int = self._listener.getsockname()[1]
        self.deletes_left: int | None = None
        """How many more strict deletes get through before the cut."""
        self.is_cut = False
        threading.Thread(target=self._accept, daemon=True).start()

    def mend(self) -> None:
        self.deletes_left, self.is_cut = None, False

    def close(self) -> None:
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                switch, _ = self._listener.accept()
                threading.Thread(target=self._carry, args=(switch,), daemon=True).start()

    def _carry(self, switch: socket.socket) -> None:
        address = ("127.0.0.1", self._controller_port)
        with switch, suppress(OSError), socket.create_connection(address) as controller:
            threading.Thread(target=relay.copy, args=(switch, controller), daemon=True).start()
            with controller.makefile("rb") as messages:
                while not self.is_cut and len(header := messages.read(8)) == 8:
                    body = messages.read(int.from_bytes(header[2:4]) - 8)
                    switch.sendall(header + body)
                    if self.deletes_left and header[1] == FLOW_MOD and body[17] == DELETE_STRICT:
                        self.deletes_left -= 1
                        self.is_cut = self.deletes_left == 0
            switch.shutdown(socket.SHUT_RDWR)


def cut_link(rig: Rig) -> list[Figure]:
    """The control link breaks when a policy change has deleted some of the outdated entries."""
    old, new = rig.sheet(1_000), rig.sheet(1_000, variant=1)
    rig.load(old)
    with (
        closing(ControlLink(rig.controller.openflow_port)) as link,
        network(LinearTopo(3), link.port, audit=1) as net,
        closing(fates.Receiver(net.hosts[-1])) as receiver,
    ):
        rig.controller.await_switches(net)
        bed = Bed(net, receiver)
        bed.announce()
        _check_from_both_senders(bed, old)
        link.deletes_left = rig.random.randint(1, 200)
        rig.controller.rest.succeed("PUT", POLICY, new.policy.read_bytes())
        wait_until("every switch to be cut off", lambda: not rig.controller.rest.switches())
        link.mend()
        converged = seconds_until("the switches", lambda: len(rig.controller.rest.switches()) == 3)
        rig.await_agreement(3)
        rig.controller.await_switches(net)
        _check_from_both_senders(bed, new)
    return [Figure("from mending the link until every switch is back", converged, "s")]


def controller_crash(rig: Rig) -> list[Figure]:
    """The controller is killed just after it acknowledged a write, and then during a load."""
    old, new = rig.sheet(1_000), rig.sheet(1_000, variant=1)
    extra = {"name": "last-write", "priority": 0, "match": "eth_type=0x88b5", "actions": "drop"}
    acknowledged = _rules(json.loads(old.policy.read_text())) | {extra["name"]: extra}
    rig.load(old)
    with rig.bed(LinearTopo(3)) as bed:
        _check_from_both_senders(bed, old)
        rig.warm_up(bed, old.packets)
        rig.controller.rest.succeed("PUT", f"{POLICY}/rule=last-write", {"bloomgate:rule": [extra]})
        rig.controller.kill()
        cached = bed.check(old.packets)
        back = _restart(rig, bed)
        require(_stored_rules(rig) == acknowledged, "an acknowledged write was lost")
        _check_from_both_senders(bed, old)

        start = time.monotonic()
        rig.load(new)
        load_seconds = time.monotonic() - start
        with ThreadPoolExecutor(1) as thread:
            thread.submit(rig.controller.rest.request, "PUT", POLICY, old.policy.read_bytes())
            time.sleep(rig.random.uniform(0.1, 0.6) * load_seconds)
            rig.controller.kill()
        _restart(rig, bed)
        stored = _stored_rules(rig)
        whole = [s for s in (old, new) if _rules(json.loads(s.policy.read_text())) == stored]
        require(whole, "the stored policy is neither the old one nor the new")
        _check_from_both_senders(bed, whole[0])
    return [
        Figure("cached packets handled rightly with no controller", cached),
        Figure("from its restart until every switch agrees", back, "s"),
    ]


def _restart(rig: Rig, bed: Bed) -> float:
    start = time.monotonic()
    rig.restart_controller()
    rig.controller.await_switches(bed.net)
    rig.await_agreement(len(bed.net.switches))
    seconds = time.monotonic() - start
    bed.announce()
    return seconds


def _check_from_both_senders(bed: Bed, sheet: fates.Sheet) -> None:
    for sender in (1, 0):
        bed.check(sheet.packets, sender)


def _stored_rules(rig: Rig) -> Json:
    return _rules(json.loads(rig.controller.rest.succeed("GET", POLICY)))


def _rules(document: Json) -> Json:
    return {rule["name"]: rule for rule in document["bloomgate:policy"]["rule"]}
