"""Runs cases under os-ken's tester, with Open vSwitch as the switch that sends and checks."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from ..namespace import Namespace
from ..processes import Server
from ..project import Failure
from ..standalone import Wiring, agent, open_vswitch
from ..waiting import wait_until
from .buffers import enlarge_packet_sockets
from .suite import Case

CONTROLLER_PORT = 6653
TARGET_PORTS = ("target1", "target2", "target3")
TESTER_PORTS = ("tester1", "tester2", "tester3")
VERDICT = re.compile(r"^ +case (\d+) +(?:OK|ERROR\n +(.*))$", re.MULTILINE)
SLOWEST_CASE_SECONDS = 15

# Sending this much keeps the tester's Python busy, so that such a case needs the machine.
HEAVY_PACKETS_PER_SECOND = 5000


@dataclass(frozen=True)
class Verdict:
    case: Case
    failure: str | None


@dataclass(frozen=True)
class Setup:
    agent_flags: Sequence[str] | None
    """None tests Open vSwitch."""
    stock_tester: bool


def run_cases(
    cases: Sequence[Case], setup: Setup, jobs: int, on_progress: Callable[[list[Verdict]], None]
) -> list[Verdict]:
    """Shares the cases among `jobs` rigs that run at once, each in its own namespace."""
    single = [case for case in cases if not case.packets_per_second]
    heavy = [case for case in cases if _is_heavy(case)]
    light = [case for case in cases if case.packets_per_second and not _is_heavy(case)]

    def run_shard(shard: Sequence[Case]) -> list[Verdict]:
        verdicts = _run_in_one_rig(shard, setup)
        on_progress(verdicts)
        return verdicts

    verdicts: list[Verdict] = []
    for phase, width in ((single, jobs), (light, jobs), (heavy, 1)):
        shards = [phase[first::width] for first in range(min(width, len(phase)))]
        with ThreadPoolExecutor(width) as threads:
            for shard in threads.map(run_shard, shards):
                verdicts += shard
    order = {case.name: place for place, case in enumerate(cases)}
    return sorted(verdicts, key=lambda verdict: order[verdict.case.name])


def _is_heavy(case: Case) -> bool:
    return case.packets_per_second >= HEAVY_PACKETS_PER_SECOND


def _run_in_one_rig(cases: Sequence[Case], setup: Setup) -> list[Verdict]:
    with ExitStack() as stack:
        namespace = stack.enter_context(Namespace())
        for target_port, tester_port in zip(TARGET_PORTS, TESTER_PORTS, strict=True):
            namespace.link(target_port, tester_port)
        file = Path(stack.enter_context(tempfile.TemporaryDirectory()), "cases.json")
        numbered = [
            case.definition | {"description": f"case {place}"} for place, case in enumerate(cases)
        ]
        file.write_text(json.dumps(["cases", *numbered]))
        tester = stack.enter_context(_start_tester(namespace, file, setup.stock_tester))

        target = Wiring(namespace, TARGET_PORTS, 1, CONTROLLER_PORT)
        bridges = [Wiring(namespace, TESTER_PORTS, 2, CONTROLLER_PORT)]
        if setup.agent_flags is None:
            bridges.append(target)
        else:
            stack.enter_context(agent(target, *setup.agent_flags))
        # Its flow cache lags behind the tables, which would fail cases at random.
        sender = stack.enter_context(open_vswitch(*bridges, settings=["flow-limit=0"]))
        if any(map(_is_heavy, cases)):
            for pid in sender.pids:
                enlarge_packet_sockets(pid)

        with suppress(subprocess.TimeoutExpired):
            tester.process.wait(60 + sum(c.traffic_seconds + SLOWEST_CASE_SECONDS for c in cases))
    failures = {int(found[1]): found[2] for found in VERDICT.finditer(tester.output())}
    if len(failures) < len(cases):
        stuck = cases[len(failures)].name
        raise Failure(f"the tester stopped at {stuck}: {tester.output().strip()[-1000:]}")
    return [Verdict(case, failures[place]) for place, case in enumerate(cases)]


def _start_tester(namespace: Namespace, cases: Path, stock: bool) -> Server:
    manager = [sys.executable, "-m", f"{__package__}.tester", "stock" if stock else "mended"]
    address = ["--ofp-listen-host", "127.0.0.1", "--ofp-tcp-listen-port", CONTROLLER_PORT]
    tester = ["--test-switch-dir", cases, "os_ken.tests.switch.tester"]
    with namespace.entered():
        server = Server("the tester", [*manager, *address, *tester])
    server.await_output("waiting for switches connection", 120)
    wait_until("the tester to listen", lambda: namespace.run("ss", "-Hltn"))
    return server
