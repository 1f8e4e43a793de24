"""What an edit of a large policy costs, and rules of port ranges beside an access list."""

import random
import re
import select
import socket
import statistics
import struct
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from threading import Event

from mininet.topo import SingleSwitchTopo

from ..controller import Controller
from ..fates import RECEIVER_ADDRESS, Receiver
from ..network import raw_socket
from ..project import Failure, bloomgate
from ..rest import Rest
from .results import Plan, Row, in_turn

RANGES, ACCESS_LIST = "port ranges", "an access list"
BURST = 200
Flow = tuple[int, int, int, int]
"""Two addresses and two ports, of TCP."""


@dataclass(frozen=True)
class Rules:
    """A ClassBench file, and a flow within each of its rules, in another order."""

    file: Path
    flows: list[Flow]


@dataclass(frozen=True)
class Hosts:
    source: socket.socket
    sink: socket.socket

    def seconds_for(self, flows: Sequence[Flow]) -> float:
        """Sends a packet of each flow at once, and waits for all."""
        frames = [_frame(flow) for flow in flows]
        began = time.perf_counter()
        for frame in frames:
            self.source.send(frame)
        missing = set(frames)
        while missing:
            if not select.select([self.sink], [], [], 30)[0]:
                raise Failure(f"{len(missing)} new flows were lost")
            missing.discard(self.sink.recv(2048))
        return time.perf_counter() - began


def edits(plan: Plan) -> list[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sets = {kind: _rules(folder, kind, plan.flows // 10) for kind in (RANGES, ACCESS_LIST)}
        rows = _in_the_lab(plan, sets)
        with _network(folder / "state") as (rest, path):
            answer = {kind: partial(_punts, rest, path, rules) for kind, rules in sets.items()}
            (punts,) = in_turn("punts", plan.rounds, answer)
            rows.append(Row("a new flow, in bursts of 200", "us", punts, False, 1 / 3))
            return rows + _stream(
                plan, rest, path, _rules(folder, ACCESS_LIST, plan.flows // 4 - 1)
            )


def _in_the_lab(plan: Plan, sets: dict[str, Rules]) -> list[Row]:
    """A replay is of a cache: a whole table holds a rule of two ranges as some dozens of rows."""
    packets = plan.flows // 100
    commands = (["classify"], ["replay", "--tcam", "2000"])

    def seconds(rules: Rules) -> list[float]:
        trace = rules.file.with_suffix(".trace")
        rows = ("\t".join(map(str, flow)) + "\t6\n" for flow in rules.flows[:packets])
        trace.write_text("".join(rows))
        times = []
        for command in commands:
            began = time.perf_counter()
            bloomgate(*command, rules.file, trace)
            times.append(time.perf_counter() - began)
        return times

    runs = {kind: partial(seconds, rules) for kind, rules in sets.items()}
    size = f"{plan.flows // 10:,} rules and {packets:,} packets"
    return [
        Row(f"{' '.join(command)}, {size}", "s", samples, False, 1 / 3)
        for command, samples in zip(commands, in_turn("lab", plan.rounds, runs), strict=True)
    ]


def _punts(rest: Rest, path: Hosts, rules: Rules) -> list[float]:
    _load(rest, rules)
    flows = rules.flows[: 50 * BURST]
    bursts = [flows[start : start + BURST] for start in range(0, len(flows), BURST)]
    return [sum(map(path.seconds_for, bursts)) / len(flows) * 1e6]


def _stream(plan: Plan, rest: Rest, path: Hosts, rules: Rules) -> list[Row]:
    _load(rest, rules)
    fresh = iter(rules.flows)
    for _ in range(min(20, len(rules.flows) // BURST // 2)):
        path.seconds_for([next(fresh) for _ in range(BURST)])
    in_force: list[float] = []
    busy: list[float] = []
    waits: list[float] = []
    over = Event()

    def send_new_flows() -> None:
        for flow in fresh:
            waits.append(path.seconds_for([flow]) * 1e3)
            if over.wait(0.02):
                return

    with ThreadPoolExecutor(1) as thread:
        sending = thread.submit(send_new_flows)
        try:
            for number in range(20 * plan.rounds):
                rule = {
                    "name": "edit",
                    "match": f"ip,ipv4_src=192.0.2.{number % 256}",
                    "actions": "drop",
                }
                began = time.perf_counter()
                rest.api(*(("remove", {"name": "edit"}) if number % 2 else ("add", rule)))
                in_force.append((time.perf_counter() - began) * 1e3)
                metrics = rest.succeed("GET", "/bloomgate/metrics")
                busy.append(
                    float(re.findall(r"policy_change_seconds ([\d.E-]+)\n", metrics)[0]) * 1e3
                )
        finally:
            over.set()
            sending.result()
    size = f"{len(rules.flows) + 1:,} rules"
    slowest = f"99th percentile: {statistics.quantiles(waits, n=100)[-1]:.1f} ms"
    return [
        Row(f"an edit of {size}, on the control thread", "ms", {"Bloomgate": busy}, False, bound=5),
        Row("the same, until it is in force", "ms", {"Bloomgate": in_force}, False, bound=1_000),
        Row("a new flow meanwhile", "ms", {"Bloomgate": waits}, False, bound=20, notes=[slowest]),
    ]


def _load(rest: Rest, rules: Rules) -> None:
    if rest.api("load?default-actions=drop", rules.file.read_bytes())["waiting"]:
        raise Failure(f"the switch did not confirm {rules.file.name}")


@contextmanager
def _network(state: Path) -> Iterator[tuple[Rest, Hosts]]:
    with Controller(state) as controller:
        controller.await_ready()
        with (
            controller.network(SingleSwitchTopo(2)) as net,
            closing(Receiver(net.hosts[1])) as receiver,
            closing(raw_socket(net.hosts[0])) as source,
        ):
            receiver.announce(heard_by=net.hosts[0])
            yield controller.rest, Hosts(source, receiver.socket)


def _rules(folder: Path, kind: str, count: int) -> Rules:
    """The rules of port ranges differ in nothing else."""
    chance = random.Random(count)
    lines, flows = [], []
    for _ in range(count):
        flow = (
            chance.getrandbits(32),
            chance.getrandbits(32),
            chance.randrange(1, 65_000),
            chance.randrange(1, 65_000),
        )
        if kind == RANGES:
            nets = ["0.0.0.0/0"] * 2
            ranges = [f"{port} : {port + chance.randrange(1, 100)}" for port in flow[2:]]
        else:
            nets = [_prefix(address, chance.randrange(16, 33)) for address in flow[:2]]
            ranges = ["0 : 65535", f"{flow[3]} : {flow[3]}"]
        lines.append("@" + "\t".join([*nets, *ranges, "0x06/0xFF"]) + "\n")
        flows.append(flow)
    chance.shuffle(flows)
    file = folder / f"{kind} {count}.rules"
    file.write_text("".join(lines))
    return Rules(file, flows)


def _prefix(address: int, length: int) -> str:
    return f"{socket.inet_ntoa((address >> 32 - length << 32 - length).to_bytes(4))}/{length}"


def _frame(flow: Flow) -> bytes:
    ethernet = RECEIVER_ADDRESS + bytes.fromhex("020000000001 0800")
    return ethernet + struct.pack("!BxHxxxxBBxxIIHH8xBB12x", 0x45, 46, 64, 6, *flow, 0x50, 0x10)
