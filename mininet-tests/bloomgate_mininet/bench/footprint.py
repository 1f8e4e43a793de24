"""What a switch costs to start and to keep, and what it allocates as it forwards."""

import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from .. import openflow
from ..hosts import INTERFACE, PORTS, two_hosts
from ..processes import processor_seconds
from ..project import Failure
from ..standalone import RunningSwitch, Wiring
from . import workload
from .contenders import SWITCHES, resident_megabytes, resumed
from .forwarding import await_quiet, beds
from .generator import Generator
from .loading import pipeline_flows
from .results import OURS, Plan, Row, in_turn

CONTROLLER_PORT = 6653
FLOWS = 2000
UNITS = {"B": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30}


def footprint(plan: Plan) -> list[Row]:
    lives = {name: partial(_start_and_idle, name, 2 * plan.seconds) for name in SWITCHES}
    start, idle, memory = in_turn("footprint", plan.slow_rounds, lives)
    cost = partial(Row, more_is_better=False)
    return [
        cost("from start to the features reply", "s", start, bound=1.5),
        cost("processor time when idle", "% of a core", idle, bound=2),
        cost(f"resident memory with {FLOWS:,} flows", "MB", memory, bound=120),
    ]


def _start_and_idle(name: str, seconds: float) -> list[float]:
    with two_hosts() as hosts, ThreadPoolExecutor(1) as thread:
        with hosts.middle.entered():
            listener = socket.create_server(("127.0.0.1", CONTROLLER_PORT))
        start = time.monotonic()
        greeting = thread.submit(_greet, listener)
        with SWITCHES[name](Wiring(hosts.middle, PORTS, 1, CONTROLLER_PORT)) as switch:
            connection, connected = greeting.result()
            with connection:
                pipeline_flows(switch, FLOWS)
                time.sleep(seconds / 2)
                before = processor_seconds(switch.pids)
                time.sleep(seconds)
                busy = (processor_seconds(switch.pids) - before) / seconds
                return [connected - start, 100 * busy, resident_megabytes(switch.pids)]


def _greet(listener: socket.socket) -> tuple[openflow.Connection, float]:
    with listener:
        listener.settimeout(60)
        connection = openflow.Connection(listener.accept()[0])
    connection.send(openflow.message(openflow.FEATURES_REQUEST))
    connection.expect(openflow.FEATURES_REPLY)
    return connection, time.monotonic()


def allocation(plan: Plan) -> list[Row]:
    """Reads the JVM's own count of the bytes that the forwarding threads have allocated."""
    rules = workload.read_classbench(plan.rule_files[0])
    frames = [header.frame() for header in workload.headers_within(rules, plan.flows // 10)]
    with (
        beds([OURS], workload.flows_of(rules)) as (bed,),
        resumed(bed.pids),
        Generator(bed.hosts.sender, INTERFACE) as generator,
    ):
        generator.load(frames)
        totals = []

        def bytes_per_frame() -> list[float]:
            assert bed.switch
            allocated = _allocated_by_forwarders(bed.switch)
            before = bed.hosts.receiver.received_packets(INTERFACE)
            generator.send_for(plan.seconds)
            await_quiet(bed)
            totals.append(bed.hosts.receiver.received_packets(INTERFACE) - before)
            if not totals[-1]:
                raise Failure("the switch forwarded none of the frames")
            return [(_allocated_by_forwarders(bed.switch) - allocated) / totals[-1]]

        generator.send_for(4 * plan.seconds)
        (samples,) = in_turn("allocation", plan.slow_rounds, {OURS: bytes_per_frame})
    notes = [f"over {sum(totals):,} frames, with the rules of {plan.rule_files[0].name}"]
    name = "heap allocated by the forwarding threads"
    return [Row(name, "bytes/frame", samples, more_is_better=False, bound=0, notes=notes)]


def _allocated_by_forwarders(switch: RunningSwitch) -> int:
    (pid,) = switch.pids
    jcmd = Path(f"/proc/{pid}/exe").resolve().with_name("jcmd")
    threads = switch.namespace.run(jcmd, pid, "Thread.print", "-e")
    counts = re.findall(r'^"forwarder-.* allocated=(\d+)(\w)', threads, re.MULTILINE)
    if not counts:
        raise Failure("the switch's JVM names no forwarding thread")
    return sum(int(count) * UNITS[unit] for count, unit in counts)
