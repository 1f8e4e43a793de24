"""Seeded policies for the fate checks."""

import random

from bloomgate_mininet import fates
from bloomgate_mininet.rest import SETTINGS


def five_field_rules(count, ranges=True, seed=1):
    """Rules for IPv4 and IPv6 that overlap, and look at ports, fragments and TCP flags."""
    chance = random.Random(seed)
    lines = []
    for priority in range(count, 0, -1):
        protocol, net = chance.choice(("tcp", "udp")), chance.randrange(count // 4)
        match = chance.choice(
            (f"{protocol},nw_dst=10.{net}.0.0/16", f"{protocol}6,ipv6_dst=fd00:{net:x}::/32")
        )
        port = chance.randrange(1, 2_000)
        conditions = [f"tp_dst={port}", f"tp_src={port}", "ip_frag=later", "ip_frag=not_later"]
        conditions += [f"tp_dst={port}-{port + 700}", f"tp_dst=0-{port}"] * ranges
        conditions += ["tcp_flags=+ack", "tcp_flags=+syn-ack"] * (protocol == "tcp")
        lines.append(f"priority={priority},{match},{chance.choice(conditions)},actions=drop\n")
    return "".join(lines)


def behind_an_access_list(controller, folder):
    """Puts 10,000 rules in front of every switch's own tables, and returns packets for them."""
    sheet = fates.prepare(folder, 2_000, 3, "--sample", 10_000)
    settings = {"bloomgate:switch-settings": {"delivery": "external"}}
    controller.rest.succeed("PUT", SETTINGS, settings)
    controller.rest.change_policy("PUT", sheet.policy.read_bytes())
    return sheet
