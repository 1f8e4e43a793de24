"""bloomgate bench network: each row is the median and the range of several rounds."""

import argparse
import json
import os
import platform
from collections.abc import Callable
from pathlib import Path

from .. import isolation
from ..command import run_command
from ..project import Failure
from ..standalone import open_vswitch_version
from . import control, edits, footprint, forwarding, loading, workload
from .generator import MOST_FRAMES
from .results import Plan, Row

SUITES: dict[str, tuple[Callable[[Plan], list[Row]], str]] = {
    "tcp": (forwarding.tcp, "TCP between two hosts with and without offloads"),
    "packets": (forwarding.packets, "64-byte frames, with one rule and with ClassBench rules"),
    "ping": (forwarding.ping, "round trips, median and 99th percentile"),
    "ofctl": (loading.ofctl, "100,000 flows by ovs-ofctl add-flows"),
    "pipelined": (loading.pipelined, "100,000 flows by a pipelining client, and their memory"),
    "footprint": (footprint.footprint, "start time, idle processor time and memory"),
    "allocation": (footprint.allocation, "bytes allocated for each forwarded frame"),
    "edits": (edits.edits, "edits of 250,000 rules, and rules of port ranges"),
    "control": (control.control, "the controller: punts, entry changes and policy loading"),
}
NEED_RULES = {"packets", "allocation", "control"}
USUAL_RULES = ("acl1_10k.gz",)

EXAMPLES = """examples:
  sudo ./bloomgate bench network tcp ping
  sudo ./bloomgate bench network packets --rules acl1_10k --json

Exits with 1 if a contender gave a wrong answer. A missed target is printed, and is no failure."""


def within(least: float, most: float, kind: type[float] = int) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= kind(text) <= most:
            raise argparse.ArgumentTypeError(f"{text} is not between {least:,} and {most:,}")
        return kind(text)

    return number


def parse_arguments() -> argparse.Namespace:
    suites = "\n".join(f"  {name:<12}{about}" for name, (_, about) in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="bloomgate bench network",
        description="Measures Bloomgate and its peer in turn, and checks the answers of both.",
        epilog=f"suites:\n{suites}\n\n{EXAMPLES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="what to measure (default: all)")
    add("--rounds", type=within(1, 100), default=11, metavar="N", help="default: 11")
    add("--seconds", type=within(0.1, 60, float), default=1, metavar="S", help="of a turn (1)")
    add(
        "--flows",
        type=within(1000, MOST_FRAMES),
        default=1_000_000,
        metavar="N",
        help="different flows in the traffic; the loading suites add a tenth as many (1000000)",
    )
    add(
        "--rules",
        type=Path,
        action="append",
        metavar="FILE",
        help="a ClassBench rule set, plain or gzipped; may be repeated"
        " (default: acl1_10k in $BLOOMGATE_DATA/classbench)",
    )
    add("--json", action="store_true", help="print every sample as JSON")
    arguments = parser.parse_args()
    for suite in arguments.suites:
        if suite not in SUITES:
            parser.error(f"there is no suite '{suite}'; choose from {', '.join(SUITES)}")
    return arguments


def rule_files(given: list[Path] | None) -> list[Path]:
    data = os.environ.get("BLOOMGATE_DATA")
    if not given and not data:
        raise Failure("name a ClassBench rule set with --rules, or suites that need none", 2)
    files = given or [Path(data or "", "classbench", name) for name in USUAL_RULES]
    for file in files:
        workload.read_classbench(file)
    return files


def main() -> int:
    arguments = parse_arguments()
    suites = arguments.suites or list(SUITES)
    files = rule_files(arguments.rules) if NEED_RULES.intersection(suites) else []
    isolation.enter(keep=files)
    plan = Plan(arguments.rounds, arguments.seconds, arguments.flows, files)
    machine = (
        f"{len(os.sched_getaffinity(0))} processors, Linux {platform.release()},"
        f" Open vSwitch {open_vswitch_version()} with its userspace datapath"
    )
    if not arguments.json:
        print(f"{machine}\nmedian and range of up to {plan.rounds} rounds")
    rows = []
    for suite in suites:
        for row in SUITES[suite][0](plan):
            rows.append(row.as_json() | {"suite": suite})
            if not arguments.json:
                print(f"\n{row.as_text()}", flush=True)
    if arguments.json:
        print(json.dumps({"machine": machine, "rounds": plan.rounds, "rows": rows}, indent=1))
    return 0


if __name__ == "__main__":
    run_command(main)
