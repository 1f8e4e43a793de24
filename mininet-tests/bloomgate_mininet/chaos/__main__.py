"""`bloomgate chaos`: runs the scenarios, and prints their figures."""

import argparse
import json
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from .. import isolation
from ..command import run_command
from ..controller import Controller
from ..project import Failure, say
from . import absence, capacity, controller_faults, endurance, failover, overload, switch_faults
from .rig import Figure, Rig

SCENARIOS: dict[str, Callable[[Rig], list[Figure]]] = {
    scenario.__name__.replace("_", "-"): scenario
    for scenario in (
        switch_faults.agent_restart,
        controller_faults.controller_crash,
        absence.absent_controller,
        controller_faults.cut_link,
        failover.cluster_failover,
        failover.cluster_partition,
        capacity.cluster_capacity,
        switch_faults.tampering,
        switch_faults.flipped_bit,
        switch_faults.port_flap,
        overload.flood,
        overload.deaf_controller,
        overload.saturation,
        endurance.many_switches,
        endurance.soak,
    )
}


def parse_arguments() -> argparse.Namespace:
    listing = "\n".join(f"  {name:<19}{run.__doc__}" for name, run in SCENARIOS.items())
    parser = argparse.ArgumentParser(
        prog="bloomgate chaos",
        description="Breaks and overloads a running network, and checks every packet's fate.",
        epilog=f"scenarios:\n{listing}\n\nExample: sudo ./bloomgate chaos tampering flood --seed 7",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="SCENARIO", help="default: all of them")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args()
    for name in set(options.names) - set(SCENARIOS):
        parser.error(f"there is no scenario '{name}'; choose from {', '.join(SCENARIOS)}")
    return options


def describe(figure: Figure) -> str:
    value = f"{figure.value:,.0f}" if abs(figure.value) >= 100 else f"{figure.value:.3g}"
    bounds = {"at most": figure.at_most, "at least": figure.at_least}
    targets = [f"{side} {bound:,g}" for side, bound in bounds.items() if bound is not None]
    verdict = f"  ({targets[0]}: {'met' if figure.met else 'MISSED'})" if targets else ""
    return f"  {figure.name}: {value} {figure.unit}".rstrip() + verdict


def play(rig: Rig, name: str) -> tuple[list[Figure], str]:
    """The figures, or else what went wrong."""
    say(f"scenario {name}")
    try:
        if rig.controller.process.poll() is not None:
            rig.restart_controller()
        rig.controller.rest.reset()
        return SCENARIOS[name](rig), ""
    except Failure as failure:
        return [], str(failure)


def main() -> int:
    options = parse_arguments()
    isolation.enter()
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(Controller(Path(folder, "controller")), Path(folder), options.seed)
        try:
            rig.controller.await_ready()
            for name in options.names or SCENARIOS:
                figures, failure = play(rig, name)
                passed = not failure and all(figure.met for figure in figures)
                measured = [asdict(figure) for figure in figures]
                results[name] = {"passed": passed, "failure": failure, "figures": measured}
                if not options.json:
                    print(f"{name}: {'passed' if passed else 'FAILED'} {failure}".rstrip())
                    print(*map(describe, figures), sep="\n", flush=True)
        finally:
            rig.controller.stop()
    if options.json:
        print(json.dumps(results))
    return 0 if all(result["passed"] for result in results.values()) else 1


if __name__ == "__main__":
    run_command(main)
