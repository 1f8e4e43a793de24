"""`bloomgate demo`: the whole system on real packets, with the filters side by side."""

import argparse
import json
import sys
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path

from mininet.cli import CLI
from mininet.log import setLogLevel
from mininet.net import Mininet
from mininet.topo import Topo

from . import demo_report, fates, isolation, relay
from .cluster import Cluster
from .command import run_command
from .controller import Controller
from .project import Failure, bloomgate, say
from .rest import Json
from .waiting import wait_until


class SideBySide(Topo):
    """A sender and an edge switch for each filter, and a switch that carries all to a receiver."""

    def build(self, filters: list[str]) -> None:
        last = len(filters) + 1
        core = self.addSwitch(f"s{last}")
        self.addLink(self.addHost(f"h{last}"), core)
        for number, name in enumerate(filters, 1):
            edge = self.addSwitch(f"s{number}", filter=name)
            self.addLink(self.addHost(f"h{number}"), edge)
            self.addLink(edge, core)


def whole_number(least: int, most: int, text: str) -> int:
    if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
        raise argparse.ArgumentTypeError(f"takes a number from {least} to {most}, not '{text}'")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bloomgate demo",
        description="Boots OpenDaylight and Mininet, loads a policy, sends the same packets through"
        " a switch with each filter, checks every packet's fate, and prints the statistics.",
        epilog="Example: sudo ./bloomgate demo --rules acl1_10k.gz --keep",
    )
    add = parser.add_argument
    add(
        "--rules",
        type=Path,
        metavar="FILE",
        help="rules in any known format (default: 10,000 IPv4 prefixes); their actions are replaced"
        " by seeded ones that show the winning rule at the receiver",
    )
    add("--skip-unsupported", action="store_true", help="skip rules that cannot be represented")
    add("--table", metavar="NAME", help="the one flow table or access list to read")
    add("--filter", default="gate,tsa-bf,steer", metavar="A,B", help="default: %(default)s")
    for flag, default, least, most in [
        ("--tcam", 2_000, 1, 500_000),
        ("--packets", 50_000, 1, 1_000_000),
        ("--seed", 1, 0, 2**63 - 1),
        ("--rest-port", 8181, 1, 65535),
    ]:
        add(
            flag,
            type=partial(whole_number, least, most),
            default=default,
            metavar="N",
            help="default: %(default)s",
        )
    add(
        "--cluster",
        type=partial(whole_number, 3, 7),
        metavar="N",
        help="run a cluster of so many controllers, not one",
    )
    add("--json", action="store_true", help="print the results as one JSON object")
    add("--keep", action="store_true", help="stay at the Mininet prompt, with REST on loopback")
    return parser.parse_args()


def prepare_sheet(options: argparse.Namespace, folder: Path) -> fates.Sheet:
    flags: list[object] = ["--skip-unsupported"] if options.skip_unsupported else []
    flags += [f"--rules={options.rules}"] if options.rules else []
    flags += [f"--table={options.table}"] if options.table else []
    return fates.prepare(folder, options.packets, options.seed, *flags)


def send_through_each(controller: Controller, net: Mininet, sheet: fates.Sheet) -> list[Json]:
    *senders, last = net.hosts
    results = []
    with closing(fates.Receiver(last)) as receiver:
        receiver.announce(heard_by=senders[0])
        for number, sender in enumerate(senders, 1):
            before = int(controller.rest.table(number)["lookups"])
            say(f"sending {len(sheet.packets):,} packets through s{number}")
            outcome = fates.send(sheet.packets, sender, receiver)
            switch = await_counts(controller, number, before + outcome.sent)
            results.append(demo_report.summarise(switch, outcome))
    return results


def await_counts(controller: Controller, switch_id: int, lookups: int) -> Json:
    wait_until(
        "the statistics", lambda: int(controller.rest.table(switch_id)["lookups"]) >= lookups
    )
    return controller.rest.switches()[switch_id]


def introduce(cluster: Cluster) -> Controller:
    """Says how to kill the elected node, and returns one whose REST will outlive that."""
    active = cluster.active()
    say(f"to see the other nodes take over, type: sh kill -9 {active.process.pid}")
    return next(node for node in cluster.nodes if node is not active)


def stay(controller: Controller, net: Mininet, outer_port: int) -> None:
    relay.serve_inside(controller.rest_port)
    url = f"http://127.0.0.1:{outer_port}"
    password = controller.rest.password
    print(
        f"\nDashboard: {url}/bloomgate/ (user admin, password {password})\n"
        f"In another terminal: export BLOOMGATE_URL={url} BLOOMGATE_PASSWORD={password}\n"
        "                     ./bloomgate stats --watch\n"
        "Try pingall or 'h1 ping h2' here; exit ends everything.",
        file=sys.stderr,
    )
    setLogLevel("output")
    CLI(net)


def run(options: argparse.Namespace, folder: Path) -> int:
    filters = options.filter.split(",")
    say("booting OpenDaylight")
    state = folder / "controller"
    control: Cluster | Controller
    control = Cluster(state, options.cluster) if options.cluster else Controller(state)
    with control:
        sheet = prepare_sheet(options, folder)
        control.await_ready()
        controller = control.active() if isinstance(control, Cluster) else control
        say("loading the policy")
        bloomgate("policy", "load", sheet.policy, environment=controller.environment)
        say("starting Mininet")
        settings = {"tcam": options.tcam, "filter_seed": options.seed, "audit": 1}
        with control.network(SideBySide(filters), **settings) as net:
            results = send_through_each(controller, net, sheet)
            rules = int(controller.rest.statistics()["policy-rules"])
            report = {"rules": rules, "tcam": options.tcam, "filters": results}
            print(json.dumps(report) if options.json else demo_report.text(report), flush=True)
            if options.keep:
                shown = introduce(control) if isinstance(control, Cluster) else control
                stay(shown, net, options.rest_port)
    if faults := demo_report.faults(results):
        raise Failure("; ".join(faults))
    return 0


def main() -> int:
    options = parse_arguments()
    if not isolation.is_inside():
        descriptors = [relay.listen_outside(options.rest_port)] if options.keep else []
        isolation.enter([options.rules] if options.rules else [], descriptors)
    with tempfile.TemporaryDirectory() as folder:
        return run(options, Path(folder))


if __name__ == "__main__":
    run_command(main)
