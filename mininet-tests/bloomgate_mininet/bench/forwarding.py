"""How fast a switch forwards: TCP, small frames with one rule and with many, and ping."""

import json
import re
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ..hosts import BOTH_WAYS, INTERFACE, RECEIVER_ADDRESS, Hosts, two_hosts
from ..processes import Server
from ..project import Failure
from ..standalone import RunningSwitch
from ..tap import Tap
from . import workload
from .contenders import STARTERS, UNCACHED_OVS, pause, resume, resumed
from .generator import Generator
from .results import OURS, OVS, Plan, Row, in_turn

WIRE = "bare veth pair"
CHECKED_FRAMES = 500
PINGS_PER_SECOND = 500
ONE_FLOW = workload.Header(0x0A000001, 0x0A000002, 5000, 6000, workload.UDP)


@dataclass(frozen=True)
class Bed:
    """Two hosts and what joins them. Its switch is paused but for its own turns."""

    name: str
    hosts: Hosts
    switch: RunningSwitch | None

    @property
    def pids(self) -> list[int]:
        return self.switch.pids if self.switch else []


@contextmanager
def beds(names: Sequence[str], flows: Sequence[str]) -> Iterator[list[Bed]]:
    with ExitStack() as stack:
        made = []
        for name in names:
            hosts = stack.enter_context(two_hosts(switched=name != WIRE))
            switch = None if name == WIRE else stack.enter_context(STARTERS[name](hosts.wiring))
            if switch:
                switch.add_flows(*flows)
                pause(switch.pids)
                stack.callback(resume, switch.pids)
            made.append(Bed(name, hosts, switch))
        yield made


def tcp(plan: Plan) -> list[Row]:
    def gigabits(bed: Bed) -> list[float]:
        with bed.hosts.receiver.entered():
            server = Server("iperf3", ["iperf3", "--server", "--one-off", "--forceflush"])
        with server:
            server.await_output("listening")
            client = ["--client", RECEIVER_ADDRESS, "--time", max(1, round(plan.seconds)), "--json"]
            report = json.loads(bed.hosts.sender.run("iperf3", *client))
        return [report["end"]["sum_received"]["bits_per_second"] / 1e9]

    def prepare(bed: Bed) -> None:
        if not bed.hosts.carries_intact(32 << 20):
            raise Failure(f"{bed.name} damaged a TCP stream")
        gigabits(bed)

    with beds([OURS, OVS, WIRE], BOTH_WAYS) as made:
        (samples,) = _rounds("TCP", plan, made, prepare, gigabits)
    return [Row("TCP, default offloads", "Gbit/s", samples, times_peer=1.5)]


def ping(plan: Plan) -> list[Row]:
    def microseconds(bed: Bed) -> list[float]:
        count = round(plan.seconds * PINGS_PER_SECOND)
        pace = ["-c", count, "-i", 1 / PINGS_PER_SECOND]
        replies = bed.hosts.sender.run("ping", "-n", *pace, RECEIVER_ADDRESS)
        times = [1000 * float(each) for each in re.findall(r"time=([\d.]+)", replies)]
        if len(times) != count:
            raise Failure(f"{bed.name} gave {len(times)} replies to {count} pings")
        return [statistics.median(times), statistics.quantiles(times, n=100)[98]]

    def prepare(bed: Bed) -> None:
        bed.hosts.sender.run("ping", "-nqf", "-c", round(10_000 * plan.seconds), RECEIVER_ADDRESS)

    with beds([OURS, OVS, WIRE], BOTH_WAYS) as made:
        figures = _rounds("ping", plan, made, prepare, microseconds)
    return [
        Row(f"ping, {name}", "microseconds", samples, more_is_better=False, times_peer=1)
        for name, samples in zip(("median", "99th percentile"), figures, strict=True)
    ]


def packets(plan: Plan) -> list[Row]:
    frame = ONE_FLOW.frame()
    one_rule = flood("one rule", plan, BOTH_WAYS[:1], [frame], [frame], times_peer=1.5)
    rows = [one_rule]
    for path in plan.rule_files:
        many = _flood_classbench(plan, path)
        ours = {"with these rules": many.samples[OURS], "with one rule": one_rule.samples[OURS]}
        rows += [many, Row(f"{many.name}, against our own", many.unit, ours, times_peer=0.7)]
    return rows


def _flood_classbench(plan: Plan, path: Path) -> Row:
    rules = workload.read_classbench(path)
    flows = workload.flows_of(rules)
    headers = workload.headers_within(rules, plan.flows)
    expected = [workload.frame_after(rules, header) for header in headers[:CHECKED_FRAMES]]
    name = f"{path.name.removesuffix('.gz')} as {len(flows):,} entries, {len(headers):,} flows"
    return flood(name, plan, flows, [header.frame() for header in headers], expected, times_peer=3)


def flood(
    what: str,
    plan: Plan,
    flows: Sequence[str],
    frames: list[bytes],
    expected: Sequence[bytes],
    times_peer: float,
) -> Row:
    with ExitStack() as stack:
        made = stack.enter_context(beds([OURS, OVS] + [UNCACHED_OVS] * (len(frames) > 1), flows))
        generators = {
            bed.name: stack.enter_context(Generator(bed.hosts.sender, INTERFACE)) for bed in made
        }

        def prepare(bed: Bed) -> None:
            _check_answers(bed, frames, expected)
            generators[bed.name].load(frames)
            generators[bed.name].send_for(2 * plan.seconds)
            await_quiet(bed)

        def thousands(bed: Bed) -> list[float]:
            before, start = bed.hosts.receiver.received_packets(INTERFACE), time.monotonic()
            sent = generators[bed.name].send_for(plan.seconds)
            arrived = bed.hosts.receiver.received_packets(INTERFACE) - before
            elapsed = time.monotonic() - start
            await_quiet(bed)
            return [arrived / elapsed / 1000, sent / elapsed / 1000]

        delivered, offered = _rounds(what, plan, made, prepare, thousands)
    ours = delivered.pop(OURS)
    best_first = sorted(delivered.items(), key=lambda peer: -statistics.median(peer[1]))
    delivered = {OURS: ours, **dict(best_first)}
    notes = []
    for name, rates in offered.items():
        rate = statistics.median(rates)
        kept_up = statistics.median(delivered[name]) > 0.95 * rate
        limit = "the generator was the limit, so its rate is higher" if kept_up else "it was full"
        notes.append(f"{name} was offered {rate:,.0f}: {limit}")
    unit = "thousand frames/s"
    return Row(f"64-byte frames, {what}", unit, delivered, times_peer=times_peer, notes=notes)


def _check_answers(bed: Bed, frames: Sequence[bytes], expected: Sequence[bytes]) -> None:
    with Tap(bed.hosts.sender, INTERFACE) as sender, Tap(bed.hosts.receiver, INTERFACE) as receiver:
        for frame, right in zip(frames, expected, strict=False):
            sender.send(frame)
            if (arrived := receiver.receive()) != right:
                raise Failure(f"{bed.name} sent {arrived.hex()} in place of {right.hex()}")


def await_quiet(bed: Bed) -> None:
    """Lets the switch empty its queue, so that no round is credited with the last one's frames."""
    count = -1
    while count != (count := bed.hosts.receiver.received_packets(INTERFACE)):
        time.sleep(0.05)


def _rounds(
    what: str,
    plan: Plan,
    made: Sequence[Bed],
    prepare: Callable[[Bed], None],
    measure: Callable[[Bed], list[float]],
) -> list[dict[str, list[float]]]:
    def turn(bed: Bed) -> list[float]:
        with resumed(bed.pids):
            # What fell due during the pause is done first.
            time.sleep(0.1)
            return measure(bed)

    for bed in made:
        with resumed(bed.pids):
            prepare(bed)
    return in_turn(what, plan.rounds, {bed.name: partial(turn, bed) for bed in made})
