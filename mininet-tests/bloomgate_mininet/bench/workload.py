"""Rules and frames for the benchmarks, and the plain search that checks a switch's answers."""

import gzip
import random
import re
import socket
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..project import Failure
from .generator import FRAME_LENGTH

TCP, UDP = 6, 17
ALL_PORTS = range(1 << 16)
TOP_PRIORITY = 65535
WINNER_BASE = 0x020100000000
"""A rule writes this plus its place into the source address, so the receiver sees who won."""

# No host has this destination, so the receiver counts a frame and drops it at once.
ETHERNET = bytes.fromhex("02000000ffff 020000000001 0800")
PREFIX = r"(\d+\.\d+\.\d+\.\d+)/(\d+)\s+"
PORT_RANGE = r"(\d+)\s*:\s*(\d+)\s+"
CLASSBENCH_LINE = re.compile(rf"@{PREFIX}{PREFIX}{PORT_RANGE}{PORT_RANGE}(0x\w\w)/(0x\w\w)")


class Header(NamedTuple):
    source: int
    destination: int
    source_port: int
    destination_port: int
    protocol: int

    def frame(self) -> bytes:
        ends = self.source + self.destination
        checksum = -(0x4500 + 46 + 0x4000 + self.protocol + ends) % 0xFFFF
        ip = struct.pack("!HH4xBBHII", 0x4500, 46, 64, self.protocol, checksum, *self[:2])
        # The 26 is UDP's length, and the 0x50 TCP's; each is harmless to the other.
        transport = struct.pack("!HHH6xB", self.source_port, self.destination_port, 26, 0x50)
        return (ETHERNET + ip + transport).ljust(FRAME_LENGTH, b"\0")


class Rule(NamedTuple):
    sources: range
    destinations: range
    source_ports: range
    destination_ports: range
    protocols: Sequence[int]
    """Empty for any."""

    def matches(self, header: Header) -> bool:
        return (
            header.source in self.sources
            and header.destination in self.destinations
            and header.source_port in self.source_ports
            and header.destination_port in self.destination_ports
            and (not self.protocols or header.protocol in self.protocols)
        )

    def policy_matches(self) -> Iterator[str]:
        """The controller takes ranges as they are."""
        addresses = f"ipv4_src={_prefix(self.sources)},ipv4_dst={_prefix(self.destinations)}"
        ends = {"l4_src": self.source_ports, "l4_dst": self.destination_ports}
        ports = "".join(
            f",{name}={each[0]}-{each[-1]}" for name, each in ends.items() if each != ALL_PORTS
        )
        for protocol in [f"ip,ip_proto={each}" for each in self.protocols] or ["ip"]:
            yield f"{protocol},{addresses}{ports}"

    def flow_matches(self) -> Iterator[str]:
        addresses = f"nw_src={_prefix(self.sources)},nw_dst={_prefix(self.destinations)}"
        for protocol in [f"ip,nw_proto={each}" for each in self.protocols] or ["ip"]:
            for source in _port_masks("tp_src", self.source_ports):
                for destination in _port_masks("tp_dst", self.destination_ports):
                    yield f"{protocol},{addresses}{source}{destination}"


def read_classbench(path: Path) -> list[Rule]:
    try:
        content = path.read_bytes()
        content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
        lines = content.decode("utf-16" if b"\0" in content[:4] else "utf-8-sig").splitlines()
    except (OSError, EOFError, UnicodeError) as error:
        raise Failure(f"cannot read {path}: {error}", 2) from error
    rules = []
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                rules.append(_rule(line.strip()))
        except (ValueError, OSError) as error:
            raise Failure(f"{path}:{number}: not an IPv4 ClassBench rule", 2) from error
    if not 0 < len(rules) < TOP_PRIORITY:
        raise Failure(f"{path} has {len(rules)} rules; it needs 1 to {TOP_PRIORITY - 1}", 2)
    return rules


def flows_of(rules: Sequence[Rule]) -> list[str]:
    flows = []
    for place, rule in enumerate(rules):
        mark = (WINNER_BASE + place).to_bytes(6).hex(":")
        actions = f"actions=set_field:{mark}->eth_src,output:2"
        flows += [f"priority={TOP_PRIORITY - place},{m},{actions}" for m in rule.flow_matches()]
    return flows


def headers_within(rules: Sequence[Rule], count: int) -> list[Header]:
    """Up to `count` different headers, each a random point in a random rule."""
    chance = random.Random(1)
    pick = chance.choice
    headers: dict[Header, None] = {}
    for rule in chance.choices(rules, k=2 * count):
        header = Header(
            pick(rule.sources),
            pick(rule.destinations),
            pick(rule.source_ports),
            pick(rule.destination_ports),
            pick(rule.protocols or (TCP, UDP)),
        )
        headers[header] = None
        if len(headers) == count:
            break
    return list(headers)


def frame_after(rules: Sequence[Rule], header: Header) -> bytes:
    """What must leave the switch, by a linear search."""
    place = next(place for place, rule in enumerate(rules) if rule.matches(header))
    frame = header.frame()
    return frame[:6] + (WINNER_BASE + place).to_bytes(6) + frame[12:]


def _rule(line: str) -> Rule:
    found = CLASSBENCH_LINE.match(line)
    if not found:
        raise ValueError(line)
    ports = [range(int(found[at]), int(found[at + 1]) + 1) for at in (5, 7)]
    if not all(each and each.stop <= len(ALL_PORTS) for each in ports):
        raise ValueError(line)
    protocols = [int(found[9], 16)] if int(found[10], 16) else []
    if ports != [ALL_PORTS, ALL_PORTS]:
        # OpenFlow can match a port only together with a protocol that has ports.
        protocols = protocols or [TCP, UDP]
        ports = ports if protocols[0] in (TCP, UDP) else [ALL_PORTS, ALL_PORTS]
    addresses = [_addresses(found[at], int(found[at + 1])) for at in (1, 3)]
    return Rule(addresses[0], addresses[1], ports[0], ports[1], protocols)


def _addresses(address: str, length: int) -> range:
    size = 1 << 32 - length
    first = int.from_bytes(socket.inet_aton(address)) & -size
    return range(first, first + size)


def _prefix(addresses: range) -> str:
    return f"{socket.inet_ntoa(addresses.start.to_bytes(4))}/{33 - len(addresses).bit_length()}"


def _port_masks(name: str, ports: range) -> Iterator[str]:
    if ports == ALL_PORTS:
        yield ""
        return
    at = ports.start
    while at < ports.stop:
        size = min(at & -at or 1 << 16, 1 << (ports.stop - at).bit_length() - 1)
        yield f",{name}={at:#x}/{-size & 0xFFFF:#x}"
        at += size
