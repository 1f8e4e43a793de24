"""How fast the controller answers punts, changes entries and loads a policy."""

import socket
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import cycle
from pathlib import Path

from .. import openflow
from ..controller import Controller
from ..hosts import INTERFACE, PORTS, Hosts, two_hosts
from ..namespace import Namespace, run
from ..processes import Server, processor_seconds
from ..project import Failure
from ..rest import Json, Rest
from ..standalone import Wiring, agent
from ..tap import Tap
from ..waiting import wait_until
from . import workload
from .emulated import LEARNING_TABLE, Fleet, Model, announcement, host_address
from .forwarding import warm_up
from .loading import SHARE_OF_FLOWS, routes
from .results import OURS, Plan, Row, in_turn

PEER, PEER_PORT = "os-ken learning switch", 6663
SWITCHES = 16
OUTSTANDING = 256
# The controller answers more punts than a port may send by default.
UNLIMITED_PUNTS = ("--punt-rate", 1_000_000)

# Many times a switch's TCAM, and sent in a cycle: most punts install an entry and evict one.
HEADERS = 20_000


def control(plan: Plan) -> list[Row]:
    rules = workload.read_classbench(plan.rule_files[0])
    frames = [header.frame() for header in workload.headers_within(rules, HEADERS)]
    with two_hosts() as hosts, hosts.middle.entered(), _controller() as controller:
        controller.rest.load_rules(_policy(rules), "drop")
        rows = [*_punts(plan, controller, frames), _changes(plan, controller, hosts, frames)]
        return rows + _policy_loads(plan, controller.rest)


def _policy(rules: Sequence[workload.Rule]) -> list[Json]:
    """Each rule forwards, and marks the packet, so that neighbours cannot share an entry."""
    return [
        {
            "name": f"{place}.{part}",
            "priority": len(rules) - place,
            "match": match,
            "actions": f"set_field:{place % 64}->ip_dscp,forward",
        }
        for place, rule in enumerate(rules)
        for part, match in enumerate(rule.policy_matches())
    ]


@contextmanager
def _controller() -> Iterator[Controller]:
    with tempfile.TemporaryDirectory() as state, Controller(Path(state)) as controller:
        controller.await_ready()
        yield controller


def _rule(address: int, length: int) -> Json:
    prefix = f"{socket.inet_ntoa(address.to_bytes(4))}/{length}"
    match = f"ip,ipv4_dst={prefix}"
    return {"name": prefix, "priority": length, "match": match, "actions": "forward"}


@contextmanager
def _model() -> Iterator[Model]:
    with Namespace() as place, agent(Wiring(place, [])) as switch:
        with place.entered():
            connection = openflow.connect(switch.target)
        with connection:
            yield Model(connection)


def _punts(plan: Plan, controller: Controller, frames: list[bytes]) -> list[Row]:
    address = ["--ofp-listen-host", "127.0.0.1", "--ofp-tcp-listen-port", PEER_PORT]
    manager = [sys.executable, "-m", "os_ken.cmd.manager", *address]
    with Server(PEER, [*manager, "bloomgate_mininet.learning_switch"]) as peer, _model() as model:
        wait_until(f"the {PEER} to listen", lambda: run("ss", "-Hltn", "sport", PEER_PORT))
        with (
            Fleet(SWITCHES, controller.openflow_port, frames, model) as ours,
            Fleet(SWITCHES, PEER_PORT, frames, model) as theirs,
        ):

            def are_placed() -> bool:
                ours.serve_for(0.2)
                theirs.serve_for(0.05)
                known = controller.rest.switches().values()
                return sum(len(each.get("edge-port", [])) for each in known) == 2 * SWITCHES

            wait_until("the controller to place every port", are_placed)
            for fleet in (theirs, ours):
                for switch in fleet.switches:
                    switch.announce_hosts(LEARNING_TABLE)
                fleet.serve_for(0.5)
            turns = {
                OURS: partial(_punt_turn, ours, controller.process.pid, plan.seconds),
                PEER: partial(_punt_turn, theirs, peer.process.pid, plan.seconds),
            }
            warm_up(lambda: turns[OURS]()[0], patient=True)
            warm_up(lambda: turns[PEER]()[0], patient=False)
            rates, answered, busy, cores = in_turn("punts", plan.rounds, turns)
            repairs = sum(int(each["repairs"]) for each in controller.rest.switches().values())
            if repairs or not all(switch.trees for switch in ours.switches):
                raise Failure("the controller did not keep a steady copy of each switch's filter")
    notes = [f"the emulated switches took up to {max(busy[OURS]):.0%} of a core"]
    row = partial(Row, unit="a second", processor=cores)
    source = f"{plan.rule_files[0].name.removesuffix('.gz')}, {SWITCHES} emulated switches"
    return [
        row(f"punts answered with an entry, {source}", samples=rates, times_peer=8, notes=notes),
        row("the same, with those that needed no new entry", samples=answered),
    ]


def _punt_turn(fleet: Fleet, pid: int, seconds: float) -> list[float]:
    before = processor_seconds([pid])
    fleet.start_punting()
    figures = fleet.count_for(seconds)
    cores = (processor_seconds([pid]) - before) / seconds
    fleet.stop_punting()
    return [*figures, cores]


def _changes(plan: Plan, controller: Controller, hosts: Hosts, frames: list[bytes]) -> Row:
    dpid = SWITCHES + 1
    first, second = host_address(dpid, 1), host_address(dpid, 2)
    traffic = cycle(second + first + frame[12:] for frame in frames)

    def state() -> Json:
        return controller.rest.switches().get(dpid, {})

    def punts_after(seconds: float) -> int:
        time.sleep(seconds)
        return int(state()["punts"])

    def changes_per_second(seconds: float) -> list[float]:
        before, start = state(), time.monotonic()
        for _ in range(OUTSTANDING):
            sender.send(next(traffic))
        while time.monotonic() < start + seconds:
            receive_ipv4()
            sender.send(next(traffic))
        for _ in range(OUTSTANDING):
            receive_ipv4()
        elapsed = time.monotonic() - start
        # Some frames hit an entry, so the punts are not known in number. Statistics lag a little.
        wait_until("the last punts to show", lambda: punts_after(0) == punts_after(0.6))
        after = state()
        if int(after["repairs"]) or not (after["filters-agree"] and after["entries-agree"]):
            raise Failure("the switch's table or filter differs from the controller's copy")
        return [sum(int(after[k]) - int(before[k]) for k in ("installs", "evictions")) / elapsed]

    def receive_ipv4() -> None:
        # Discovery's probes keep coming, so the socket's own timeout never would.
        deadline = time.monotonic() + 30
        while receiver.socket.recv(64)[12:14] != b"\x08\x00":
            if time.monotonic() > deadline:
                raise Failure("a punted packet never arrived")

    with (
        agent(Wiring(hosts.middle, PORTS, dpid, controller.openflow_port), *UNLIMITED_PUNTS),
        Tap(hosts.sender, INTERFACE) as sender,
        Tap(hosts.receiver, INTERFACE) as receiver,
    ):
        wait_until("both ports to be placed", lambda: len(state().get("edge-port", [])) == 2)
        receiver.send(announcement(second, first))
        sender.send(announcement(first, second))
        wait_until("the hosts to be known", lambda: int(state()["punts"]) >= 2)
        changes_per_second(5 * plan.seconds)
        measure = partial(changes_per_second, plan.seconds)
        (rates,) = in_turn("entry changes", plan.slow_rounds, {OURS: measure})
    return Row("entry changes to one real switch", "a second", rates, bound=10_000)


def _policy_loads(plan: Plan, rest: Rest) -> list[Row]:
    count = plan.flows // SHARE_OF_FLOWS

    def seconds_to_load(size: int) -> float:
        rest.load_rules([])
        rules = [_rule(*route) for route in routes(size)]
        start = time.monotonic()
        rest.load_rules(rules)
        seconds = time.monotonic() - start
        if int(rest.statistics()["policy-rules"]) != size:
            raise Failure(f"the controller does not hold the {size} rules sent")
        return seconds

    def both() -> list[float]:
        small, large = seconds_to_load(count // 10), seconds_to_load(count)
        return [large, large / small]

    seconds, growth = in_turn("policy", plan.slow_rounds, {OURS: both})
    cost = partial(Row, more_is_better=False)
    return [
        cost(f"a policy of {count:,} rules, from request to in force", "s", seconds, bound=10),
        cost("load time for ten times the rules", "times", growth, bound=12),
    ]
