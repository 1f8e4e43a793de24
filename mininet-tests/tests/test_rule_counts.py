"""Each rule's packets and bytes equal a linear search's, on our switch and on Open vSwitch."""

import json
import random
import struct
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import pytest
from mininet.topo import SingleSwitchTopo

from bloomgate_mininet import fates
from bloomgate_mininet.project import bloomgate
from bloomgate_mininet.rest import SETTINGS
from bloomgate_mininet.waiting import wait_until

RULES = 2_000
ROUNDS = 10
SENDER = bytes.fromhex("020000000001")


class Reference:
    """Rules on a /24 and a range of ports, ten to a subnet, and what a linear search counts."""

    def __init__(self):
        self.chance = random.Random(1)
        self.rules = {f"r{n}": self.draw(n % (RULES // 10)) for n in range(RULES)}
        self.counts = Counter()
        self.sent = 0

    def draw(self, net):
        first = self.chance.randrange(1, 900)
        return {
            "net": net,
            "ports": range(first, first + self.chance.randrange(2, 300)),
            "priority": self.chance.randrange(1_000),
            "actions": self.chance.choice(("drop", "forward", "forward")),
        }

    def leaves(self, name):
        rule = self.rules[name]
        match = (
            f"udp,ipv4_dst=10.0.{rule['net']}.0/24,udp_dst={rule['ports'][0]}-{rule['ports'][-1]}"
        )
        pinned = name == "r0"
        return {"name": name, "match": match, "pinned": pinned} | {
            leaf: rule[leaf] for leaf in ("priority", "actions")
        }

    def packets(self, count):
        ranked = sorted(self.rules.items(), key=lambda item: (-item[1]["priority"], item[0]))
        by_net = {net: [item for item in ranked if item[1]["net"] == net] for net in range(200)}
        packets = []
        for _ in range(count):
            net, port = int(200 * self.chance.random() ** 4), self.chance.randrange(1, 40) * 25
            name, rule = next(
                (item for item in by_net[net] if port in item[1]["ports"]), ("", None)
            )
            self.sent += 1
            frame = datagram(
                net, port, bytes(self.chance.randrange(20, 200)) + self.sent.to_bytes(4)
            )
            self.counts.update({(name, "packets"): 1, (name, "bytes"): len(frame)})
            packets.append(
                fates.Packet(frame, None if rule and rule["actions"] == "drop" else SENDER)
            )
        return packets


def datagram(net, port, payload):
    ip = struct.pack(
        "!BxHxxxxBBxx4B4B", 0x45, 28 + len(payload), 64, 17, 10, 1, 0, 1, 10, 0, net, 9
    )
    udp = struct.pack("!HHHxx", 7, port, 8 + len(payload))
    return fates.RECEIVER_ADDRESS + SENDER + b"\x08\x00" + ip + udp + payload


def counts_in(hits):
    rows = [*hits["rules"], hits["default"] | {"name": ""}]
    return +Counter(
        {(row["name"], kind): row[kind] for row in rows for kind in ("packets", "bytes")}
    )


def send_under_edits(controller, switch_kind, packets, cached_by_ovs=False):
    """Returns what was counted, and what should have been."""
    rest, reference = controller.rest, Reference()
    rest.succeed("PUT", SETTINGS, {"bloomgate:switch-settings": {"capacity": RULES // 10}})
    rest.load_rules([reference.leaves(name) for name in reference.rules])
    baseline, done = counts_in(rest.api("hits")), Event()

    def edit_all_along():
        # It takes no packet, yet it lies across the entries of the busiest rules and the pin.
        while not done.is_set():
            rest.api(
                "add",
                {"name": "x", "match": "udp,udp_src=9,ipv4_dst=10.0.0.0/21", "actions": "drop"},
            )
            rest.api("remove", {"name": "x"})

    def counted():
        return counts_in(rest.api("hits")) - baseline

    def has_counted_all():
        return sum(n for (_, kind), n in counted().items() if kind == "packets") >= reference.sent

    with (
        controller.network(SingleSwitchTopo(2), switch_kind=switch_kind) as net,
        closing(fates.Receiver(net.hosts[1])) as receiver,
        ThreadPoolExecutor(1) as thread,
    ):
        if switch_kind == "ovs" and not cached_by_ovs:
            net["s1"].daemons.vsctl("set Open_vSwitch . other_config:flow-limit=0")
        receiver.announce(heard_by=net.hosts[0])
        editing = thread.submit(edit_all_along)
        try:
            for turn in range(ROUNDS):
                batch = fates.STOCK_BATCH if switch_kind == "ovs" else fates.BATCH
                outcome = fates.send(
                    reference.packets(packets // ROUNDS), net.hosts[0], receiver, batch=batch
                )
                assert (outcome.lost, outcome.misdelivered) == (0, [])
                if not cached_by_ovs:
                    wait_until("the last dropped packets to be decided", has_counted_all, 15)
                name = f"r{200 * (turn % 9 + 1) + turn % 2}"
                reference.rules[name] = reference.draw(turn % 2) | {"priority": 1_000 + turn}
                rest.api("add", reference.leaves(name) | {"replace": True})
                if cached_by_ovs:
                    net["s1"].daemons.await_caches()
        finally:
            done.set()
            editing.result()
        assert int(rest.switches()[1]["evictions"]) > packets // 20
        shown = json.loads(
            bloomgate("policy", "hits", "--json", environment=controller.environment)
        )
        assert len(shown["rules"]) == RULES
        assert all(("last-hit" in row) == (row["packets"] > 0) for row in shown["rules"])
        return counts_in(shown) - baseline, reference.counts


@pytest.mark.parametrize("packets", [5_000, pytest.param(100_000, marks=pytest.mark.long)])
def test_counts_are_exact_through_a_tcam_a_tenth_the_size(controller, switch_kind, packets):
    counted, expected = send_under_edits(controller, switch_kind, packets)
    assert counted == expected

    metrics = controller.rest.succeed("GET", "/bloomgate/metrics").splitlines()
    series = [line for line in metrics if line.startswith("bloomgate_controller_rule_packets")]
    most, busiest = max(
        (n, name) for (name, kind), n in expected.items() if kind == "packets" and name
    )
    assert len(series) == 20
    assert f'bloomgate_controller_rule_packets_total{{rule="{busiest}"}} {most}.0' in series


@pytest.mark.long
def test_open_vswitchs_own_caches_leave_an_error(controller):
    """With -s it prints the figures that docs/policy.md gives."""
    counted, expected = send_under_edits(controller, "ovs", 100_000, cached_by_ovs=True)
    missing, surplus = (
        sum(n for (_, kind), n in difference.items() if kind == "packets")
        for difference in (expected - counted, counted - expected)
    )
    print(f"of 100000 packets, the rules lack {missing}, and have {surplus} too many")
    assert missing + surplus < 100_000 / 10
