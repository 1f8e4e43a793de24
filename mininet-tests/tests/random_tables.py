"""Seeded flow tables, in ovs-ofctl's text, that match and rewrite the packets given."""

import ipaddress
import random

from os_ken.lib.packet import packet

TABLES = 3
PORTS = (1, 2, 3, 4)
GROUPS = (
    "group_id=1,type=all,bucket=set_field:02:00:00:00:00:aa->eth_dst,output:2,bucket=output:3",
    "group_id=2,type=indirect,bucket=set_field:02:00:00:00:00:bb->eth_src,output:4",
    "group_id=3,type=ff,bucket=watch_port:3,output:3,bucket=watch_port:1,output:1",
)
WIDTHS = {
    **dict.fromkeys(("eth_src", "eth_dst", "arp_sha", "arp_tha"), 48),
    **dict.fromkeys(("ip_src", "ip_dst", "arp_spa", "arp_tpa"), 32),
    **dict.fromkeys(("ipv6_src", "ipv6_dst"), 128),
    **dict.fromkeys(("tcp_src", "tcp_dst", "udp_src", "udp_dst"), 16),
    **dict.fromkeys(("ipv6_label", "mpls_label"), 20),
    **dict.fromkeys(("icmp_type", "icmp_code", "icmpv6_type", "icmpv6_code", "arp_op"), 8),
    "ip_dscp": 6,
    "ip_ecn": 2,
    "mpls_tc": 3,
    "vlan_pcp": 3,
}
NEVER_SPENT = {"dec_ttl": "mod_nw_ttl:9,dec_ttl", "dec_mpls_ttl": "set_mpls_ttl:9,dec_mpls_ttl"}
TCP_FLAGS = ("+ack", "+syn-ack", "-psh", "+fin", "ack", "psh|ack", "0x10/0xf17")
MASKABLE = {name for name, width in WIDTHS.items() if width >= 16} - {"mpls_label"}


def _number(address):
    if address.count(":") == 5 and len(address) == 17:
        return int(address.replace(":", ""), 16)
    return int(ipaddress.ip_address(address))


def _text(name, value):
    if WIDTHS[name] == 48:
        return value.to_bytes(6).hex(":")
    if WIDTHS[name] >= 32:
        return str(ipaddress.ip_address(value.to_bytes(WIDTHS[name] // 8)))
    return str(value)


def _headers_of(frame):
    try:
        return packet.Packet(frame).protocols
    except AttributeError:
        # os-ken trips over a router advertisement's options, so it gets the IPv6 header alone.
        return packet.Packet(frame[:54]).protocols


def layers_of(frame):
    """For each header in turn, the match that its fields need, and those fields. By os-ken."""
    layers, needs = [], []
    for header in _headers_of(frame):
        name = getattr(header, "protocol_name", "")
        if name == "ethernet" and not layers:
            fields = {"eth_src": header.src, "eth_dst": header.dst}
        elif name in ("vlan", "svlan"):
            if len(layers) > 1:
                continue
            needs, fields = [f"vlan_vid={header.vid | 0x1000}"], {"vlan_pcp": header.pcp}
        elif name == "mpls":
            return [*layers, (["mpls"], {"mpls_label": header.label, "mpls_tc": header.exp})]
        elif name == "arp":
            needs, fields = ["arp"], {"arp_op": header.opcode}
            fields |= {"arp_spa": header.src_ip, "arp_tpa": header.dst_ip}
            fields |= {"arp_sha": header.src_mac, "arp_tha": header.dst_mac}
        elif name == "ipv4":
            needs, fields = ["ip"], {"ip_src": header.src, "ip_dst": header.dst}
            fields |= {"ip_dscp": header.tos >> 2, "ip_ecn": header.tos & 3}
        elif name == "ipv6":
            needs, fields = ["ipv6"], {"ipv6_src": header.src, "ipv6_dst": header.dst}
            fields |= {"ip_dscp": header.traffic_class >> 2, "ipv6_label": header.flow_label}
        elif name in ("tcp", "udp"):
            ports = {f"{name}_src": header.src_port, f"{name}_dst": header.dst_port}
            return [*layers, ([name + "6" * (needs == ["ipv6"])], ports)]
        elif name in ("icmp", "icmpv6"):
            kind = header.type if name == "icmp" else header.type_
            fields = {f"{name}_type": kind, f"{name}_code": header.code}
            return [*layers, ([name.replace("v6", "6")], fields)]
        else:
            break
        layers.append((needs, fields))
    return layers


class RandomTables:
    def __init__(self, seed, captures, rewrites_ip):
        self.rewrites_ip = rewrites_ip
        self.chance = random.Random(seed)
        self.captures = captures

    def flows(self, per_table):
        """No two have one priority, as the winner of a tie is undefined."""
        flows = []
        for table in range(TABLES):
            for priority in self.chance.sample(range(1, 60000), per_table):
                flows.append(f"table={table},priority={priority},{self._flow(table)}")
            miss = f"goto_table:{table + 1}" if table + 1 < TABLES else "output:4"
            # With no miss entry, Open vSwitch would carry out the action set, and not drop.
            miss = miss if self.chance.random() < 0.8 else "clear_actions"
            flows.append(f"table={table},priority=0,actions={miss}")
        return flows

    def _flow(self, table):
        chance = self.chance
        layers = layers_of(chance.choice(chance.choice(self.captures)))
        layers = layers[: len(layers) - chance.choice((0, 0, 0, 1))] or layers
        needs = [need for each, _ in layers for need in each if need.startswith("vlan")]
        needs += [need for need in layers[-1][0] if need not in needs]
        fields = {name: value for _, each in layers for name, value in each.items()}
        chosen = chance.sample(sorted(fields), min(len(fields), chance.randint(2, 4)))
        match = needs + [self._match(name, fields[name]) for name in chosen]
        if "ip_dscp" in fields and chance.random() < 0.25:
            kinds = ["no", "yes", "first", "not_later"] + ["later"] * (needs[-1] in ("ip", "ipv6"))
            match.append(f"ip_frag={chance.choice(kinds)}")
        if "tcp_src" in fields and chance.random() < 0.4:
            match.append(f"tcp_flags={chance.choice(TCP_FLAGS)}")
        if chance.random() < 0.2:
            match.append(f"in_port={chance.choice(PORTS)}")
        if table and chance.random() < 0.3:
            match.append(f"metadata={chance.getrandbits(1)}/1")
        instructions = self._instructions(table, needs, sorted(fields))
        if "push_vlan" in instructions:
            # Open vSwitch holds two tags at most, and loses the innermost to a third.
            match.append("vlan_vid=0")
        if "pop_mpls" in instructions:
            match.append("mpls_bos=1")
        return f"{','.join(match)},actions={instructions}"

    def _match(self, name, value):
        value = _number(value) if isinstance(value, str) else value
        if name not in MASKABLE or self.chance.random() < 0.6:
            return f"{name}={_text(name, value)}"
        width = WIDTHS[name]
        prefix = (1 << width) - (1 << self.chance.randrange(width // 2))
        # ovs-ofctl takes an IPv6 mask that begins with a digit for a length.
        mask = self.chance.choice((prefix, self.chance.getrandbits(width) | 3 << width - 2))
        return f"{name}={_text(name, value & mask)}/{_text(name, mask)}"

    def _instructions(self, table, needs, fields):
        chance = self.chance
        actions = []
        for _ in range(chance.randrange(4)):
            actions.append(self._edit(needs, fields) if chance.random() < 0.7 else self._output())
        if table:
            # Open vSwitch still carries out an earlier table's action set once a TTL is spent.
            actions = [NEVER_SPENT.get(action, action) for action in actions]
        actions += chance.choice(([], [], self._retag(needs)))
        if chance.random() < 0.7:
            actions.append(self._output())
        if chance.random() < 0.1:
            actions.append("clear_actions")
        if chance.random() < 0.3:
            written = [self._edit([], ["eth_src", "eth_dst"]), self._output()]
            actions.append(f"write_actions({','.join(written)})")
        # After popping a label, Open vSwitch counts 4 bytes fewer in the tables that follow.
        if table + 1 < TABLES and chance.random() < 0.6 and "pop_mpls:0x0800" not in actions:
            actions.append(f"write_metadata:{chance.getrandbits(8)}/{chance.getrandbits(8) | 1}")
            actions.append(f"goto_table:{chance.randrange(table + 1, TABLES)}")
        return ",".join(actions) or "drop"

    def _edit(self, needs, fields):
        if self.chance.random() < 0.25 and "ip_dscp" in fields:
            return self.chance.choice(("dec_ttl", "mod_nw_ttl:9"))
        if self.chance.random() < 0.25 and "mpls" in needs:
            return self.chance.choice(("dec_mpls_ttl", "set_mpls_ttl:9"))
        name = self.chance.choice(fields if self.rewrites_ip else ["eth_src", "eth_dst"])
        return f"set_field:{_text(name, self.chance.getrandbits(WIDTHS[name]))}->{name}"

    def _retag(self, needs):
        vid = f"set_field:{0x1000 | self.chance.getrandbits(12)}->vlan_vid"
        options = []
        if any(need.startswith("vlan") for need in needs):
            options += [["pop_vlan"], [vid]]
        else:
            options.append(["push_vlan:0x8100", vid, "set_field:5->vlan_pcp"])
        if "mpls" in needs:
            options.append(["pop_mpls:0x0800"])
        elif {"ip", "tcp", "udp"}.intersection(needs):
            label = f"set_field:{self.chance.getrandbits(20)}->mpls_label"
            options.append(["push_mpls:0x8847", label, "set_field:1->mpls_tc"])
        return self.chance.choice(options)

    def _output(self):
        ports = [f"output:{port}" for port in PORTS]
        return self.chance.choice([*ports, "in_port", "all", "group:1", "group:2", "group:3"])
