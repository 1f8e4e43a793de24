"""bloomgate conformance: the score of a switch in the OpenFlow 1.3 suite, by group."""

import argparse
import json
import os
import signal
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from .. import isolation
from ..command import run_command
from ..project import Failure, say
from ..standalone import open_vswitch_version
from .rig import Setup, Verdict, run_cases
from .suite import GROUPS, Case, read_cases

EXAMPLES = """examples:
  sudo ./bloomgate conformance --cases ryu/tests/switch/of13
  sudo ./bloomgate conformance --filter none action match
  sudo ./bloomgate conformance --ovs 'match/37_PBB*' 'meter/*_100#1'

Exits with 0 if every case passed, and with 1 if any failed."""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bloomgate conformance",
        description="Runs the os-ken switch tester's OpenFlow 1.3 cases, and prints the score.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("only", nargs="*", metavar="CASES", help="groups, files or patterns (default: all)")
    target = parser.add_mutually_exclusive_group()
    target.add_argument("--ovs", action="store_true", help="test Open vSwitch's userspace datapath")
    target.add_argument("--filter", metavar="NAME", help="the agent's filter; 'none' turns it off")
    add(
        "--cases",
        type=Path,
        metavar="PATH",
        help="the suite, as a folder or a tar archive"
        " (default: $BLOOMGATE_DATA/conformance/of13.tar.xz)",
    )
    add(
        "--jobs",
        type=int,
        default=6,
        choices=range(1, 33),
        metavar="N",
        help="rigs that run side by side, 1 to 32 (default: 6)",
    )
    add("--send", choices=("auto", "xdp", "packet"), help="the agent's way of sending")
    add("--stock-tester", action="store_true", help="do not mend the tester's pace and SCTP CRC")
    add("--list", action="store_true", help="name the cases, and run none")
    add("--json", action="store_true", help="print every verdict as JSON")
    return parser.parse_args()


def choose(cases: Sequence[Case], patterns: Sequence[str]) -> list[Case]:
    def fits(case: Case, pattern: str) -> bool:
        return any(fnmatchcase(case.name, pattern.rstrip("/") + end) for end in ("", "/*", "#*"))

    for pattern in patterns:
        if not any(fits(case, pattern) for case in cases):
            raise Failure(f"no case is named '{pattern}'; --list names them all", 2)
    return [case for case in cases if not patterns or any(fits(case, each) for each in patterns)]


def report(switch: str, verdicts: Sequence[Verdict], as_json: bool) -> None:
    scores = {}
    for group in (*GROUPS, "all"):
        failures = [each.failure for each in verdicts if group in ("all", each.case.group)]
        if failures:
            scores[group] = {"passed": failures.count(None), "cases": len(failures)}
    if as_json:
        cases = [{"name": each.case.name, "failure": each.failure} for each in verdicts]
        print(json.dumps({"switch": switch, "scores": scores, "cases": cases}, indent=1))
        return
    for each in verdicts:
        if each.failure is not None:
            print(f"FAILED {each.case.name}  {each.case.description}\n       {each.failure}")
    print(switch)
    for group, score in scores.items():
        print(f"  {group:<7}{score['passed']:>4} of {score['cases']}")


def main() -> int:
    arguments = parse_arguments()
    data = os.environ.get("BLOOMGATE_DATA")
    if not arguments.cases and not data:
        raise Failure("name the cases with --cases: the folder ryu/tests/switch/of13 of Ryu", 2)
    source = arguments.cases or Path(data or "", "conformance", "of13.tar.xz")
    cases = choose(read_cases(source), arguments.only)
    if arguments.list:
        print("\n".join(f"{case.name}  {case.description}" for case in cases))
        return 0
    isolation.enter(keep=[source])
    # The rigs' threads would carry on; leaving the namespaces ends all that they started.
    signal.signal(signal.SIGINT, lambda *_: os._exit(130))

    finished: list[Verdict] = []

    def show_progress(verdicts: list[Verdict]) -> None:
        finished.extend(verdicts)
        say(f"{len(finished)} of {len(cases)} cases run")

    flags = ["--filter", arguments.filter] if arguments.filter else []
    flags += ["--send", arguments.send] if arguments.send else []
    say(f"running {len(cases)} cases; each that measures a rate takes 30 s")
    setup = Setup(None if arguments.ovs else flags, arguments.stock_tester)
    verdicts = run_cases(cases, setup, arguments.jobs, show_progress)
    ours = f"Bloomgate, filter {arguments.filter}" if arguments.filter else "Bloomgate"
    switch = f"Open vSwitch {open_vswitch_version()}, userspace" if arguments.ovs else ours
    tester = "stock tester" if arguments.stock_tester else "tester's pace and SCTP CRC mended"
    report(f"{switch}; {tester}", verdicts, arguments.json)
    return int(any(verdict.failure is not None for verdict in verdicts))


if __name__ == "__main__":
    run_command(main)
