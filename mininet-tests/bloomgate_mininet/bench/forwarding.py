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
from ..processes import Server, processor_seconds
from ..project import Failure
from ..standalone import RunningSwitch
from ..tap import Tap
from . import workload
from .contenders import (
    POLLING,
    STARTERS,
    TWO_THREAD_OVS,
    TWO_THREADS,
    UNCACHED_OVS,
    UNFILTERED,
    XDP_OVS,
    pause,
    resume,
    resumed,
)
from .generator import SEGMENTED, Generator, Trains
from .results import OURS, OVS, Plan, Row, in_turn

WIRE = "bare veth pair"
CHECKED_FRAMES = 500
FEW_FLOWS = 1000
MOST_WARMING_TURNS = 120
PINGS_PER_SECOND = 500
ONE_FLOW = workload.Header(0x0A000001, 0x0A000002, 5000, 6000, workload.UDP)

Samples = dict[str, list[float]]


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
    return [
        _tcp(plan, "TCP, default offloads", [OURS, OVS, WIRE], times_peer=1.5),
        # Through AF_XDP ports, hosts with their default offloads cannot connect.
        _tcp(plan, "TCP, offloads off", [OURS, XDP_OVS], times_peer=1.25),
        _tcp(plan, "TCP, offloads off, a thread for each port", [TWO_THREADS, TWO_THREAD_OVS]),
    ]


def _tcp(plan: Plan, what: str, names: Sequence[str], times_peer: float | None = None) -> Row:
    def gigabits(bed: Bed) -> list[float]:
        with bed.hosts.receiver.entered():
            server = Server("iperf3", ["iperf3", "--server", "--one-off", "--forceflush"])
        with server:
            server.await_output("listening")
            client = ["--client", RECEIVER_ADDRESS, "--time", max(1, round(plan.seconds)), "--json"]
            report = json.loads(bed.hosts.sender.run("iperf3", *client))
        return [report["end"]["sum_received"]["bits_per_second"] / 1e9]

    def prepare(bed: Bed) -> None:
        if any(name.startswith(XDP_OVS) for name in names):
            for host in (bed.hosts.sender, bed.hosts.receiver):
                host.run("ethtool", "-K", INTERFACE, "tx", "off")
        if not bed.hosts.carries_intact(32 << 20):
            raise Failure(f"{bed.name} damaged a TCP stream")
        for _ in range(3 if bed.switch else 1):
            gigabits(bed)

    with beds(names, BOTH_WAYS) as made:
        rates, cores = _rounds(what, plan, made, prepare, gigabits)
    return Row(what, "Gbit/s", rates, times_peer=times_peer, processor=cores)


def ping(plan: Plan) -> list[Row]:
    def microseconds(bed: Bed) -> list[float]:
        count = round(plan.seconds * PINGS_PER_SECOND)
        pace = ["-c", count, "-i", 1 / PINGS_PER_SECOND]
        replies = bed.hosts.sender.run("ping", "-n", *pace, RECEIVER_ADDRESS)
        times = [round(1000 * float(each)) for each in re.findall(r"time=([\d.]+)", replies)]
        if len(times) != count:
            raise Failure(f"{bed.name} gave {len(times)} replies to {count} pings")
        # The times are whole microseconds, which is coarse beside ten of them.
        return [statistics.median_grouped(times), statistics.quantiles(times, n=100)[98]]

    def prepare(bed: Bed) -> None:
        bed.hosts.sender.run("ping", "-nqf", "-c", round(30_000 * plan.seconds), RECEIVER_ADDRESS)

    pairs = {"both polling": (POLLING, XDP_OVS), "both sleeping": (OURS, OVS)}
    with beds([name for pair in pairs.values() for name in pair], BOTH_WAYS) as made:
        *figures, cores = _rounds("ping", plan, made, prepare, microseconds)
    row = partial(Row, more_is_better=False, times_peer=1, processor=cores)
    return [
        row(f"ping, {how}, {figure}", "microseconds", {name: samples[name] for name in pair})
        for how, pair in pairs.items()
        for figure, samples in zip(("median", "99th percentile"), figures, strict=True)
    ]


def packets(plan: Plan) -> list[Row]:
    frame = ONE_FLOW.frame()
    with beds([OURS, XDP_OVS, OVS], BOTH_WAYS[:1]) as made:
        rows = [flood("one rule", plan, made, [frame], [frame]).against_best_peer(1.05)]
    for path in plan.rule_files:
        rows += _flood_classbench(plan, path)
    return rows


def _flood_classbench(plan: Plan, path: Path) -> list[Row]:
    rules = workload.read_classbench(path)
    flows = workload.flows_of(rules)
    headers = workload.headers_within(rules, plan.flows)
    table = f"{path.name.removesuffix('.gz')} as {len(flows):,} entries"

    def flood_of(chosen: Sequence[workload.Header], contenders: Sequence[Bed]) -> Flood:
        frames = [header.frame() for header in chosen]
        expected = [workload.frame_after(rules, header) for header in chosen[:CHECKED_FRAMES]]
        return flood(f"{table}, {len(frames):,} flows", plan, contenders, frames, expected)

    with beds([UNFILTERED, OURS, XDP_OVS, UNCACHED_OVS], flows) as made:
        few = flood_of(
            [each for each in headers if each.protocol in SEGMENTED][:FEW_FLOWS], made[:3]
        )
        many = flood_of(headers, made)
    return [
        few.against_best_peer(1),
        few.row(", beside no filter", [OURS, UNFILTERED], 0.95),
        many.against_best_peer(1.5),
        many.row(", beside no filter", [OURS, UNFILTERED], 0.95),
    ]


@dataclass(frozen=True)
class Flood:
    """Each contender's rates in thousands of frames a second, and the cores that it used."""

    what: str
    delivered: Samples
    offered: Samples
    cores: Samples
    unsteady: Sequence[str]

    def against_best_peer(self, times_peer: float) -> Row:
        peers = [name for name in self.delivered if name.startswith(OVS)]
        peers.sort(key=lambda name: -statistics.median(self.delivered[name]))
        return self.row("", [OURS, *peers], times_peer)

    def row(self, suffix: str, names: Sequence[str], times_peer: float) -> Row:
        notes = [f"{name} was still getting quicker" for name in names if name in self.unsteady]
        for name in names:
            rate = statistics.median(self.offered[name])
            kept_up = statistics.median(self.delivered[name]) > 0.95 * rate
            limit = "the generator was the limit" if kept_up else "it was full"
            notes.append(f"{name} was offered {rate:,.0f}: {limit}")
        return Row(
            f"64-byte frames, {self.what}{suffix}",
            "thousand frames/s",
            {name: self.delivered[name] for name in names},
            times_peer=times_peer,
            notes=notes,
            processor=self.cores,
        )


def flood(
    what: str, plan: Plan, made: Sequence[Bed], frames: list[bytes], expected: Sequence[bytes]
) -> Flood:
    unsteady, many = [], len(frames) > FEW_FLOWS
    with ExitStack() as stack:
        generators: dict[str, Trains | Generator] = {}
        for bed in made:
            # Trains would spare a cache most of its misses.
            kind: type[Generator] | type[Trains] = Generator if many else Trains
            generator = kind(bed.hosts.sender, INTERFACE)
            generators[bed.name] = generator
            stack.push(generator.__exit__)

        def prepare(bed: Bed) -> None:
            await_quiet(bed)
            _check_answers(bed, frames, expected)
            generators[bed.name].load(frames)
            if not warm_up(lambda: thousands(bed)[0], patient=many and bed.name == XDP_OVS):
                unsteady.append(bed.name)

        def thousands(bed: Bed) -> list[float]:
            before, start = bed.hosts.receiver.received_packets(INTERFACE), time.monotonic()
            sent = generators[bed.name].send_for(plan.seconds)
            arrived = bed.hosts.receiver.received_packets(INTERFACE) - before
            elapsed = time.monotonic() - start
            return [arrived / elapsed / 1000, sent / elapsed / 1000]

        delivered, offered, cores = _rounds(what, plan, made, prepare, thousands)
    return Flood(what, delivered, offered, cores, unsteady)


def warm_up(turn: Callable[[], float], patient: bool) -> bool:
    """Takes turns until a run of them is no quicker than the run before. False if it gives up."""
    run = 12 if patient else 2
    rates: list[float] = []
    while len(rates) < MOST_WARMING_TURNS:
        rates.append(turn())
        earlier, latest = rates[-2 * run : -run], rates[-run:]
        if len(earlier) == run and statistics.mean(latest) <= 1.02 * statistics.mean(earlier):
            return True
    return False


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
        time.sleep(0.02)


def _rounds(
    what: str,
    plan: Plan,
    made: Sequence[Bed],
    prepare: Callable[[Bed], None],
    measure: Callable[[Bed], list[float]],
) -> list[Samples]:
    """Gives the figures that are measured, and then the cores that the switch used."""

    def turn(bed: Bed) -> list[float]:
        with resumed(bed.pids):
            # What fell due during the pause is done first.
            time.sleep(0.1)
            await_quiet(bed)
            busy, start = processor_seconds(bed.pids), time.monotonic()
            figures = measure(bed)
            return [*figures, (processor_seconds(bed.pids) - busy) / (time.monotonic() - start)]

    for bed in made:
        with resumed(bed.pids):
            prepare(bed)
    return in_turn(what, plan.rounds, {bed.name: partial(turn, bed) for bed in made})
