"""Bloomgate and Open vSwitch get the same random tables and real packets, and must agree.

BLOOMGATE_DIFFERENTIAL_SEEDS sets how many tables are tried.
"""

import gzip
import os
import re
import struct
import subprocess
from collections import Counter
from contextlib import ExitStack, contextmanager, suppress

import pytest
from odd_frames import CASES
from random_tables import GROUPS, PORTS, RandomTables

from bloomgate_mininet.namespace import Namespace
from bloomgate_mininet.project import Failure
from bloomgate_mininet.standalone import Wiring, agent, open_vswitch
from bloomgate_mininet.tap import Tap
from bloomgate_mininet.waiting import wait_until

SEEDS = int(os.environ.get("BLOOMGATE_DIFFERENTIAL_SEEDS", "4"))
MTU = 9000
BATCH = 50
VLAN_TYPES = (b"\x81\x00", b"\x88\xa8")
MARKER = bytes.fromhex("02000000ffff 02000000fffe 88b5").ljust(60, b"\0")
MARKER_FLOW = "priority=65535,eth_type=0x88b5,actions=all,in_port"


class Side:
    """A switch with a tap at the far end of each port."""

    def __init__(self, switch, taps):
        self.switch = switch
        self.taps = taps
        self.earlier_traffic = Counter()

    def load(self, flows):
        self.switch.ofctl("del-flows")
        self.switch.ofctl("del-groups")
        self.switch.ofctl("add-groups", "-", text="\n".join(GROUPS))
        self.switch.add_flows(MARKER_FLOW, *flows)
        self.earlier_traffic = self.traffic()

    def traffic(self):
        pattern = r"port +(\d): rx pkts=(\d+), bytes=(\d+).*\s+tx pkts=(\d+)"
        return Counter(
            {
                (port, name): int(count)
                for port, *counts in re.findall(pattern, self.switch.ofctl("dump-ports"))
                for name, count in zip(
                    ("rx packets", "rx bytes", "tx packets"), counts, strict=True
                )
            }
        )

    def fates(self, port, frames):
        """Which bytes leave which ports when these frames enter one."""
        entrance = self.taps[port]
        for frame in frames:
            entrance.send(frame)
        left = Counter()
        # A marker may overtake frames of its own batch, but a second one cannot.
        for _ in range(2):
            entrance.send(MARKER)
            for number, tap in self.taps.items():
                # Only Bloomgate pads a frame that a pop left too short for Ethernet.
                padded = (frame.ljust(60, b"\0") for frame in iter(tap.receive, MARKER))
                left.update((number, frame.hex()) for frame in padded)
        return left

    def counters(self):
        flows = self.switch.ofctl("dump-flows")
        found = re.findall(r"table=(\d+), n_packets=(\d+), n_bytes=(\d+),.*priority=(\d+)", flows)
        groups = self.switch.ofctl("dump-group-stats")
        # Bytes after an edit are left out: Open vSwitch counts a frame's length as it came.
        return {
            "flows": {(table, priority): counts for table, *counts, priority in found},
            "groups": sorted(
                re.findall(r"packet_count=(\d+)", line) for line in groups.splitlines()
            ),
            "ports": self.traffic() - self.earlier_traffic,
        }


@contextmanager
def side(start):
    with ExitStack() as stack:
        namespace = stack.enter_context(Namespace())
        for port in PORTS:
            namespace.link(f"port{port}", f"tap{port}", mtu=MTU)
        switch = stack.enter_context(start(Wiring(namespace, [f"port{port}" for port in PORTS])))
        yield Side(switch, {p: stack.enter_context(Tap(namespace, f"tap{p}")) for p in PORTS})


@pytest.fixture(scope="module", params=["xdp", pytest.param("packet", marks=pytest.mark.long)])
def ours(request):
    with side(lambda wiring: agent(wiring, "--audit", 1, "--send", request.param)) as made:
        yield made


@pytest.fixture(scope="module")
def theirs():
    settings = ["flow-limit=0", "vlan-limit=0"]
    with side(lambda wiring: open_vswitch(wiring, settings=settings)) as made:
        made.switch.ofctl("set-frags", "nx-match")
        yield made


def read_capture(path):
    """Its frames, with zeros for what it left out: Open vSwitch reads no IP fields of a cut one."""
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    # tcpdump turns every format into plain pcap, in the machine's byte order.
    plain = subprocess.run(
        ["tcpdump", "-r", "-", "-w", "-"], input=content, capture_output=True, check=True
    )
    frames, at = [], 24
    while at < len(plain.stdout):
        captured, length = struct.unpack_from("=8xII", plain.stdout, at)
        at += 16 + captured
        frames.append(plain.stdout[at - captured : at].ljust(length, b"\0"))
    return frames


@pytest.fixture(scope="module")
def captures(shared_data):
    read = [read_capture(path) for path in sorted((shared_data / "pcap").iterdir())]
    kept = [[frame for frame in frames if not differs_by_design(frame)] for frames in read]
    return [frames for frames in kept if frames]


def differs_by_design(frame):
    """Open vSwitch clears a tag's drop-eligible bit, and gives later IPv6 fragments protocol 44."""
    drop_eligible = frame[12:14] in VLAN_TYPES and frame[14] & 0x10
    return drop_eligible or is_later_fragment(frame, 6)


def is_later_fragment(frame, version):
    at = 12
    while frame[at : at + 2] in VLAN_TYPES:
        at += 4
    if version == 4:
        return (
            frame[at : at + 2] == b"\x08\x00" and int.from_bytes(frame[at + 8 : at + 10]) & 0x1FFF
        )
    if frame[at : at + 2] != b"\x86\xdd":
        return False
    following, at = frame[at + 8], at + 42
    while following in (0, 43, 60):
        following, at = frame[at], at + 8 * (frame[at + 1] + 1)
    return following == 44 and int.from_bytes(frame[at + 2 : at + 4]) >> 3


@pytest.mark.parametrize("seed", range(SEEDS))
def test_same_bytes_leave_the_same_ports_and_the_counters_agree(ours, theirs, captures, seed):
    rewrites_ip = seed % 4 != 3
    flows = RandomTables(seed, captures, rewrites_ip).flows(per_table=60)
    ours.load(flows)
    theirs.load(flows)
    frames = [frame for capture in captures for frame in capture]
    frames += [case.frame for case in CASES.values() if not case.differently]
    if rewrites_ip:
        # Open vSwitch 3.1 takes a later fragment's payload for a header, and damages it.
        frames = [frame for frame in frames if not is_later_fragment(frame, 4)]
    sent = 0
    for start in range(0, len(frames), BATCH):
        port, batch = PORTS[(seed + start // BATCH) % len(PORTS)], frames[start : start + BATCH]
        left = ours.fates(port, batch)
        if left != theirs.fates(port, batch):
            explain(ours, theirs, port, batch)
        sent += left.total()

    with suppress(Failure):
        wait_until("the last batch to be counted", lambda: ours.counters() == theirs.counters(), 10)
    counters = ours.counters()
    for kind, right in theirs.counters().items():
        assert counters[kind] == right
    assert sent > len(frames) / 20
    assert sum(packets != "0" for packets, _ in counters["flows"].values()) > len(flows) / 5
    assert len(counters["ports"]) == 3 * len(PORTS)


@pytest.fixture(scope="module")
def theirs_with_one_tag():
    with side(lambda wiring: open_vswitch(wiring, settings=["flow-limit=0"])) as made:
        made.switch.ofctl("set-frags", "nx-match")
        yield made


def takes(one_side, match, frame):
    one_side.switch.ofctl("del-flows")
    one_side.switch.add_flows(MARKER_FLOW, f"priority=1,{match},actions=output:2")
    return one_side.fates(1, [frame]) == {(2, frame.hex()): 1}


@pytest.mark.parametrize("name", CASES)
def test_an_odd_frame_is_read_alike_or_differs_as_the_controller_expects(
    ours, theirs_with_one_tag, name
):
    case = CASES[name]
    assert takes(ours, case.ours or "", case.frame) == bool(case.ours)
    assert takes(theirs_with_one_tag, case.differently or case.ours, case.frame)
    if case.ours and case.differently:
        assert not takes(theirs_with_one_tag, case.ours, case.frame)


def test_both_switches_list_the_extension_fields_and_report_the_fragment_mode(ours, theirs):
    for switch in (ours.switch, theirs.switch):
        switch.ofctl("set-frags", "nx-match")
        assert switch.ofctl("get-frags").strip() == "nx-match"
        first_table = switch.ofctl("dump-table-features").split("table 1")[0]
        assert re.search(r"arbitrary mask:.*frag.*flags", first_table)


def explain(ours, theirs, port, frames):
    """Fails on the first frame that the switches treat differently, with the flows that it hits."""
    for frame in frames:
        before = set(re.sub(r"duration=\S+", "", ours.switch.ofctl("dump-flows")).splitlines())
        left = ours.fates(port, [frame])
        after = set(re.sub(r"duration=\S+", "", ours.switch.ofctl("dump-flows")).splitlines())
        right = theirs.fates(port, [frame])
        if left != right:
            lines = [f"into port {port}: {frame.hex()[:200]}", *sorted(after - before)]
            for name, extra in (("Bloomgate", left - right), ("Open vSwitch", right - left)):
                lines += [f"only {name}, port {out}: {text[:200]}" for out, text in extra]
            pytest.fail("\n".join(lines), pytrace=False)
    pytest.fail("the switches differed on a batch, but on none of its frames alone")
