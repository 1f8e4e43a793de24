"""Frames that switches are apt to read differently, and what each of two switches makes of them."""

import struct
from typing import NamedTuple

TCP, UDP, ICMP, ICMPV6, SCTP, ESP, AH = 6, 17, 1, 58, 132, 50, 51
HOP_BY_HOP, ROUTING, FRAGMENT, DESTINATION = 0, 43, 44, 60
MORE = 0x2000
ADDRESSES = bytes.fromhex("020000000002 020000000001")


def tcp(port=80, flags=0x12, words=5):
    return struct.pack("!HH8xH6x", 4660, port, words << 12 | flags)


def udp(port=80):
    return struct.pack("!HHHH", 4660, port, 8, 0)


def ipv4(protocol, payload, offset=0, extra_length=0):
    length = 20 + len(payload) + extra_length
    header = struct.pack("!HBxHHHBBH", 0x0800, 0x45, length, 1, offset, 64, protocol, 0)
    return header + bytes([10, 0, 0, 1, 10, 0, 0, 2]) + payload


def ipv6(following, payload):
    header = struct.pack("!HIHBB", 0x86DD, 6 << 28, len(payload), following, 64)
    return header + b"".join(b"\xfd" + host.to_bytes(15) for host in (1, 2)) + payload


def options(following, claimed_units=0):
    return bytes([following, claimed_units, 1, 4, 0, 0, 0, 0])


def fragment(following, offset_and_more, number=1):
    return struct.pack("!BxHI", following, offset_and_more, number)


def tags(*types):
    return b"".join(struct.pack("!HH", kind, 7 + place) for place, kind in enumerate(types))


class Case(NamedTuple):
    content: bytes
    ours: str | None
    """A match for the frame; None if our switch drops it before any table."""
    differently: str | None = None
    """Open vSwitch's match, if ours does not take the frame there."""

    @property
    def frame(self):
        return (ADDRESSES + self.content).ljust(60, b"\0")


AUTHENTICATION = bytes([TCP, 2]) + bytes(14)
CHAIN = options(ROUTING) + bytes([DESTINATION]) + bytes(7) + options(AH) + AUTHENTICATION
PORTLESS = "ip_frag=first,tp_src=0,tp_dst=0"
CASES = {
    "flags": Case(ipv4(TCP, tcp()), "tcp,tp_dst=80,ip_frag=no,tcp_flags=syn|ack"),
    "reserved flags": Case(ipv6(TCP, tcp(flags=0x904)), "tcp6,tcp_flags=0x904/0xf07"),
    "first": Case(ipv4(TCP, tcp() + bytes(4), MORE), "tcp,ip_frag=first,tp_dst=80,tcp_flags=+ack"),
    "first, UDP alone": Case(ipv4(UDP, udp(), MORE), "udp,ip_frag=yes,tp_dst=80"),
    "first, ICMP": Case(ipv4(ICMP, b"\x08" + bytes(7), MORE), "icmp,ip_frag=first,icmp_type=8"),
    "middle": Case(ipv4(UDP, udp(), MORE | 3), "udp,ip_frag=later"),
    "last": Case(ipv4(TCP, tcp(), 3), "tcp,ip_frag=yes,tp_src=0,tp_dst=0,tcp_flags=0"),
    "first, IPv6": Case(
        ipv6(FRAGMENT, fragment(DESTINATION, 1) + options(UDP) + udp()),
        "udp6,ip_frag=first,tp_dst=80",
    ),
    "atomic": Case(ipv6(FRAGMENT, fragment(UDP, 0) + udp()), "udp6,ip_frag=no,tp_dst=80"),
    "reserved bit": Case(ipv6(FRAGMENT, fragment(UDP, 2) + udp()), "udp6,ip_frag=first,tp_dst=80"),
    "chain with AH": Case(ipv6(HOP_BY_HOP, CHAIN + tcp()), "tcp6,ip_frag=not_later,tp_dst=80"),
    "ESP": Case(ipv6(DESTINATION, options(ESP) + tcp()), "ipv6,nw_proto=50"),
    "AH in IPv4": Case(ipv4(AH, AUTHENTICATION + tcp()), "ip,nw_proto=51"),
    "service tag": Case(tags(0x88A8) + ipv4(UDP, udp()), "udp,dl_vlan=7,tp_dst=80"),
    "later, IPv6": Case(
        ipv6(FRAGMENT, fragment(UDP, 24) + udp()),
        "udp6,ip_frag=later",
        "ipv6,nw_proto=44,ip_frag=later",
    ),
    "two tags": Case(
        tags(0x88A8, 0x8100) + ipv4(UDP, udp()),
        "udp,dl_vlan=7,tp_dst=80",
        "dl_vlan=7,eth_type=0x8100",
    ),
    "three tags": Case(
        tags(0x8100, 0x88A8, 0x8100) + ipv4(UDP, udp()),
        "udp,dl_vlan=7,tp_dst=80",
        "dl_vlan=7,eth_type=0x88a8",
    ),
    "TCP cut short": Case(ipv4(TCP, tcp()[:8]), "tcp,tp_dst=80", "tcp,ip_frag=no,tp_dst=0"),
    "UDP cut short": Case(ipv4(UDP, udp()[:4]), "udp,tp_dst=80", "udp,ip_frag=no,tp_dst=0"),
    "length past the frame": Case(
        ipv4(UDP, udp(), extra_length=900), "udp,tp_dst=80", "ip,nw_proto=0,nw_dst=0.0.0.0"
    ),
    "tiny first": Case(ipv4(TCP, tcp()[:8], MORE), None, f"tcp,{PORTLESS}"),
    "TCP options left": Case(ipv4(TCP, tcp(words=8) + bytes(4), MORE), None, f"tcp,{PORTLESS}"),
    "tiny first, SCTP": Case(ipv4(SCTP, udp(), MORE), None, f"sctp,{PORTLESS}"),
    "over the flags": Case(ipv4(TCP, tcp()[8:], 1), None, "tcp,ip_frag=later"),
    "TCP in the second": Case(
        ipv6(FRAGMENT, fragment(DESTINATION, 1) + options(TCP)), None, f"tcp6,{PORTLESS}"
    ),
    "ICMPv6 in the second": Case(
        ipv6(FRAGMENT, fragment(DESTINATION, 1) + options(ICMPV6)),
        None,
        "icmp6,ip_frag=first,icmpv6_type=0",
    ),
    "chain into the second": Case(
        ipv6(FRAGMENT, fragment(DESTINATION, 1) + options(TCP, claimed_units=9)),
        None,
        "ipv6,ipv6_dst=fd00::2,nw_proto=0,ip_frag=no",
    ),
}
