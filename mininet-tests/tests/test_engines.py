"""Each lookup engine forwards rightly under OpenDaylight, while the rules change."""

import random
import select
import struct
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from ipaddress import ip_address, ip_network

from mininet.topo import SingleSwitchTopo

from bloomgate_mininet.network import raw_socket
from bloomgate_mininet.rest import SETTINGS
from bloomgate_mininet.waiting import wait_until

ENGINES = ["trie", "pbf", "wto", "disbf", "pipelined", "vbf", "bf-chaining", "mbht", "lht", "fht"]
ROUNDS = 40
MOST_ROUNDS_DURING_A_CHANGE = 300
PATIENCE_SECONDS = 30

# Each chain nests, and each prefix's last address is in no longer one.
PREFIXES = [
    ip_network(prefix)
    for chain in [
        "0.0.0.0/0 198.18.0.0/15 198.18.0.0/20 198.18.1.0/24 198.18.1.6/31 198.18.1.6/32",
        "::/0 2001:db8::/32 2001:db8:1::/48 2001:db8:1::/64 2001:db8:1::/100 2001:db8:1::9/128",
    ]
    for prefix in chain.split()
]
ADDRESSES = [prefix[-1] for prefix in PREFIXES if prefix.prefixlen] + [
    ip_address("203.0.113.1"),
    ip_address("3fff::1"),
]


def routing_table(seed):
    """The default routes and most others, each to port 2 or 3, so a change adds and withdraws."""
    chance = random.Random(seed)
    kept = [prefix for prefix in PREFIXES if not prefix.prefixlen or chance.random() < 0.7]
    return {prefix: chance.choice([2, 3]) for prefix in kept}


def as_rules(table):
    to_hosts = {
        "name": "hosts",
        "priority": 8,
        "match": "ip,ipv4_dst=10.0.0.0/8",
        "actions": "forward",
    }
    return [to_hosts] + [
        {
            "name": str(prefix),
            "priority": prefix.prefixlen,
            "match": f"ip,ipv4_dst={prefix}" if prefix.version == 4 else f"ipv6,ipv6_dst={prefix}",
            "actions": f"output:{port}",
            "switch": "1",
        }
        for prefix, port in table.items()
    ]


def port_for(address, table):
    return table[max((prefix for prefix in table if address in prefix), key=lambda p: p.prefixlen)]


def datagram(address, number):
    udp = struct.pack("!HHHHI", 9, 9, 12, 0, number)
    if address.version == 4:
        ip = struct.pack("!HBBHIBBH4B", 0x0800, 0x45, 0, 32, 0, 64, 17, 0, 192, 0, 2, 1)
    else:
        ip = struct.pack("!HIHBB", 0x86DD, 6 << 28, 12, 17, 64) + ip_address("2001:db8:f::1").packed
    return bytes.fromhex("020000000099020000000001") + ip + address.packed + udp


class Traffic:
    """Sends from port 1, and sees at which other port each packet comes out."""

    def __init__(self, net, stack):
        self.source, *sinks = (stack.enter_context(closing(raw_socket(h))) for h in net.hosts)
        self.ports = {sink: port for port, sink in enumerate(sinks, 2)}
        self.sent = {}

    def send_round(self):
        frames = [datagram(address, len(self.sent) + i) for i, address in enumerate(ADDRESSES)]
        self.sent.update(zip(frames, ADDRESSES, strict=True))
        for frame in frames:
            self.source.send(frame)
        return frames

    def check_round(self, *tables, patience=PATIENCE_SECONDS):
        """Checks that a table explains each arrival, and returns how many did not come."""
        awaited = set(self.send_round())
        deadline = time.monotonic() + patience
        while awaited and (left := deadline - time.monotonic()) > 0:
            for sink in select.select(list(self.ports), [], [], left)[0]:
                frame = sink.recv(2048)
                if frame in awaited:
                    awaited.remove(frame)
                    address = self.sent[frame]
                    assert self.ports[sink] in {port_for(address, t) for t in tables}, address
        return len(awaited)


def engine_counters(rest):
    return {item["name"]: int(item["value"]) for item in rest.table(1).get("engine-counter", [])}


def lookups(counters):
    return sum(counters.get(name, 0) for name in ("engine-hits", "side-hits", "misses"))


def change_rules_under_traffic(rest, traffic, old, new):
    """Returns how many rounds found the controller busy."""
    stalled = 0
    with ThreadPoolExecutor(1) as thread:
        change = thread.submit(rest.load_rules, as_rules(new))
        for _ in range(MOST_ROUNDS_DURING_A_CHANGE):
            if change.done():
                break
            # A change discards the answers that are pending, so a packet may be lost now.
            stalled += traffic.check_round(old, new, patience=0.2) > 0
            time.sleep(0.01)
        change.result()
    return stalled


def forward_through(engine, rest, traffic, old, new):
    for _ in range(ROUNDS // 2):
        assert traffic.check_round(old) == 0, engine
    stalled = change_rules_under_traffic(rest, traffic, old, new)
    # Each stalled round misses an empty cache, so a slow machine runs longer for the same share.
    for _ in range(ROUNDS + 10 * stalled):
        assert traffic.check_round(new) == 0, engine


def test_each_engine_forwards_while_the_rules_change(controller):
    rest = controller.rest
    # With no filter, every lookup reaches the engine and counts in its share.
    with (
        controller.network(SingleSwitchTopo(3), engine=ENGINES[0], filter="none") as net,
        ExitStack() as stack,
    ):
        traffic = Traffic(net, stack)
        wait_until("the flag's engine to show", lambda: rest.table(1).get("engine") == ENGINES[0])
        old = routing_table(0)
        rest.load_rules(as_rules(old))
        for number, engine in enumerate(ENGINES, 1):
            if engine != ENGINES[0]:
                rest.set_table(1, engine=engine, filter="none")
            new = routing_table(number)
            assert any(port_for(a, old) != port_for(a, new) for a in ADDRESSES)
            first = len(traffic.sent)
            forward_through(engine, rest, traffic, old, new)
            assert "bytes from" in net["h2"].cmd("ping -c 1 -w 30", net["h3"].IP()), engine
            sent = len(traffic.sent) - first
            wait_until("the counters", lambda sent=sent: lookups(engine_counters(rest)) >= sent)
            counters = engine_counters(rest)
            assert counters["engine-hits"] >= 0.9 * lookups(counters), (engine, counters)
            assert counters["on-chip-accesses"] > 0
            old = new


def test_rest_refuses_the_engine_that_can_misroute(controller):
    body = {"bloomgate:switch": [{"id": "1", "engine": "vbf-paper"}]}
    status, answer = controller.rest.request("PUT", f"{SETTINGS}/switch=1", body)
    assert status == 400
    assert "wrong next hop" in answer
