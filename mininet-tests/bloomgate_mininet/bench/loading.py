"""How fast a freshly started switch takes flows, and what they cost it."""

import random
import re
import socket
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from pathlib import Path

from .. import openflow
from ..hosts import two_hosts
from ..processes import Server
from ..project import Failure
from ..standalone import RunningSwitch
from .contenders import SWITCHES, resident_megabytes
from .results import OURS, Plan, Row, in_turn

ETH_TYPE, IPV4_DST = 5, 12
DELETES = 200
SHARE_OF_FLOWS = 10
"""The table is a tenth the size of the traffic: 100,000 entries for the usual million flows."""


@cache
def routes(count: int) -> list[tuple[int, int]]:
    """Different IPv4 prefixes, mostly /24 as in a routing table."""
    chance = random.Random(count)
    found: dict[tuple[int, int], None] = {}
    while len(found) < count:
        length = chance.choice((16, 18, 20, 21, 22, 23, 24, 24, 24, 24, 24, 32))
        found[chance.getrandbits(length) << 32 - length, length] = None
    return list(found)


def _fields(address: int, length: int) -> list[bytes]:
    mask = (-1 << 32 - length & 0xFFFFFFFF).to_bytes(4)
    ipv4 = openflow.field(ETH_TYPE, b"\x08\x00")
    return [ipv4, openflow.field(IPV4_DST, address.to_bytes(4), mask)]


@cache
def flow_mods(count: int) -> bytes:
    output = openflow.output(2)
    return b"".join(openflow.add_flow(each[1], _fields(*each), output) for each in routes(count))


def pipeline_flows(switch: RunningSwitch, count: int) -> float:
    """Sends them all, then one barrier; returns the seconds until its reply."""
    return _pipeline(switch, flow_mods(count))


def _pipeline(switch: RunningSwitch, messages: bytes) -> float:
    with switch.namespace.entered(), openflow.connect(switch.target) as connection:
        connection.barrier()
        start = time.monotonic()
        connection.send(messages)
        connection.barrier()
        return time.monotonic() - start


def ofctl(plan: Plan) -> list[Row]:
    count = plan.flows // SHARE_OF_FLOWS
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "flows")
        file.write_text(
            "".join(
                f"priority={length},ip,nw_dst={socket.inet_ntoa(address.to_bytes(4))}/{length},"
                "actions=output:2\n"
                for address, length in routes(count)
            )
        )

        def add_flows(switch: RunningSwitch, _: int) -> float:
            start = time.monotonic()
            switch.ofctl("add-flows", file)
            return time.monotonic() - start

        loads = {name: partial(_load, name, add_flows, count) for name in SWITCHES}
        idle, *_ = in_turn("ovs-ofctl", plan.slow_rounds, loads)
        with Server("a busy loop", [sys.executable, "-c", "while True: pass"]):
            busy, *_ = in_turn("ovs-ofctl, one core busy", plan.slow_rounds, loads)
    cost = partial(Row, more_is_better=False)
    return [
        cost(f"{count:,} flows by ovs-ofctl", "s", idle, times_peer=1.5),
        cost(f"{count:,} flows by ovs-ofctl, one core busy", "s", busy, times_peer=1),
    ]


def pipelined(plan: Plan) -> list[Row]:
    def measure(count: int, names: Iterable[str], rounds: int) -> list[dict[str, list[float]]]:
        loads = {name: partial(_load, name, pipeline_flows, count) for name in names}
        return in_turn(f"{count:,} pipelined flows", rounds, loads)

    count = plan.flows // SHARE_OF_FLOWS
    seconds, settled, memory, deletes = measure(count, SWITCHES, plan.rounds)
    _, tenth_seconds, tenth_memory, _ = measure(count // 10, [OURS], plan.slow_rounds)
    cost = partial(Row, more_is_better=False)
    return [
        cost(f"{count:,} flows by a pipelining client", "s", seconds, times_peer=1.5),
        cost("the same, until the filter is planned too", "s", settled),
        cost(f"a loose delete among {count:,} flows", "microseconds", deletes),
        cost(f"resident memory with {count:,} flows", "MB", memory, bound=300),
        cost(
            "load time for ten times the flows", "times", _growth(settled, tenth_seconds), bound=12
        ),
        cost("memory for ten times the flows", "times", _growth(memory, tenth_memory), bound=12),
    ]


def _growth(large: dict[str, list[float]], small: dict[str, list[float]]) -> dict[str, list[float]]:
    return {OURS: [a / b for a, b in zip(large[OURS], small[OURS], strict=False)]}


def _load(name: str, load: Callable[[RunningSwitch, int], float], count: int) -> Sequence[float]:
    with two_hosts() as hosts, SWITCHES[name](hosts.wiring) as switch:
        seconds = load(switch, count)
        settled = seconds + (_seconds_to_plan(switch) if name == OURS else 0)
        _check_count(name, switch, count)
        memory = resident_megabytes(switch.pids)
        hosts_only = [route for route in routes(count) if route[1] == 32][:DELETES]
        deletes = b"".join(openflow.delete_flows(_fields(*route)) for route in hosts_only)
        microseconds = 1e6 * _pipeline(switch, deletes) / max(1, len(hosts_only))
        _check_count(name, switch, count - len(hosts_only))
        return [seconds, settled, memory, microseconds]


def _check_count(name: str, switch: RunningSwitch, count: int) -> None:
    held = re.findall(r"flow_count=(\d+)", switch.ofctl("dump-aggregate"))
    if held != [str(count)]:
        raise Failure(f"{name} holds {held} flows, and should hold {count}")


def _seconds_to_plan(switch: RunningSwitch) -> float:
    """After a burst the flows are in force before the filter is planned. A report waits for it."""
    start = time.monotonic()
    with switch.namespace.entered(), openflow.connect(switch.target) as connection:
        connection.send(openflow.message(openflow.MULTIPART_REQUEST, openflow.ASK_FOR_REPORTS))
        connection.expect(openflow.MULTIPART_REPLY)
    return time.monotonic() - start
