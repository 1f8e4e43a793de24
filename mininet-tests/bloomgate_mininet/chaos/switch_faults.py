"""Faults in a switch or its cables."""

import struct
import time

from mininet.topo import SingleSwitchTopo

from .. import openflow
from ..namespace import run
from ..network import Ring
from ..waiting import wait_until
from .rig import Figure, Rig, require, seconds_until

BREAK_FILTER = struct.pack("!HH4xIIB", 0xFFFF, 0, 0xBF, 6, 0)


def agent_restart(rig: Rig) -> list[Figure]:
    """The agent is killed and started again, under a policy of pinned rules."""
    pins = rig.size(30_000, 1_000)
    sheet = rig.sheet(2_000, "--sample", pins, "--pinned", "--unmatched", 0)
    rig.load(sheet)

    def has_pins() -> bool:
        return int(rig.counters().get("tcam-occupancy", 0)) >= pins

    with rig.bed(SingleSwitchTopo(2), tcam=pins + 100) as bed:
        wait_until("the pins", has_pins)
        rig.await_agreement(1)
        switch = bed.net.switches[0]
        switch.agent.kill()
        wait_until("the controller to notice", lambda: not rig.controller.rest.switches())
        switch.start(bed.net.controllers)
        wait_until("the agent to connect", switch.connected)
        restored = seconds_until("the pins", has_pins)
        rig.await_agreement(1)
        # The switch has forgotten its hosts, and copies the receiver's ARP to the controller.
        rig.controller.await_switches(bed.net)
        bed.announce()
        wait_until("the receiver to be learnt", lambda: rig.count("punts"))
        time.sleep(1)
        punts, hits = rig.count("punts"), rig.count("hits")
        sent = bed.check(sheet.packets)
        wait_until("each packet to hit a pin", lambda: rig.count("hits") >= hits + sent)
        require(rig.count("punts") == punts, "packets of pinned rules were punted")
    return [Figure(f"from connecting until {pins:,} pins are back", restored, "s", at_most=5)]


def tampering(rig: Rig) -> list[Figure]:
    """Somebody changes an action, adds a flow, and deletes all, behind the controller's back."""
    sheet = rig.sheet(500)
    rig.load(sheet)
    edits = [("mod-flows", "ip,actions=drop"), ("add-flow", "priority=65535,actions=drop")]
    times: list[float] = []
    with rig.bed(SingleSwitchTopo(2)) as bed:
        target = f"tcp:127.0.0.1:{bed.net.switches[0].listenPort}"
        for command, flow in [*edits, ("del-flows", "")]:
            bed.check(sheet.packets)
            run("ovs-ofctl", "-O", "OpenFlow13", command, target, flow)
            times.append(seconds_until("a repair", lambda: rig.count("repairs") > len(times)))
            rig.await_agreement(1)
        bed.check(sheet.packets)
    return [Figure("until the slowest of three edits is repaired", max(times), "s", at_most=5)]


def flipped_bit(rig: Rig) -> list[Figure]:
    """A bit of the filter is flipped, so that it stops the packets of an entry."""
    sheet = rig.sheet(500)
    rig.load(sheet)
    with rig.bed(SingleSwitchTopo(2), opts="--allow-faults") as bed:
        bed.check(sheet.packets)
        with openflow.connect(f"tcp:127.0.0.1:{bed.net.switches[0].listenPort}") as switch:
            switch.send(openflow.message(openflow.MULTIPART_REQUEST, BREAK_FILTER))
            answer = switch.expect(openflow.MULTIPART_REPLY).body[16:]
        require(int.from_bytes(answer[:4]) == 1, f"no bit was flipped: {answer[4:]!r}")
        # The switch's audit and the controller's digests race to find it.
        found = seconds_until(
            "a repair", lambda: rig.count("filter-repairs") + rig.count("repairs") > 0
        )
        rig.await_agreement(1)
        before = rig.count("false-negatives")
        lookups = rig.count("lookups") + bed.check(sheet.packets)
        wait_until("the statistics", lambda: rig.count("lookups") >= lookups)
        require(rig.count("false-negatives") == before, "the filter still stops packets")
    return [Figure("until it is repaired and counted", found, "s", at_most=5)]


def port_flap(rig: Rig) -> list[Figure]:
    """In a ring, the link in use goes down and comes up, then is deleted and made again."""
    sheet = rig.sheet(500)
    rig.load(sheet)
    probe = next(packet for packet in sheet.packets if packet.mark)
    with rig.bed(Ring(3)) as bed:
        first, middle, last = bed.net.switches
        near, far = (end.name for end in first.connectionsTo(last)[0])

        def links_after(*command: str, links: int) -> None:
            run("ip", "link", *command)
            switches = rig.controller.rest.switches
            wait_until(f"{links} links", lambda: len(switches()[1].get("link", [])) == links)

        def resumes(*command: str) -> float:
            bed.check(sheet.packets)
            start = time.monotonic()
            run("ip", "link", *command)
            wait_until("traffic to resume", lambda: bed.delivers(probe))
            return time.monotonic() - start

        def detour() -> str:
            return str(middle.dpctl("dump-flows", "table=1,dl_dst=02:00:00:00:00:02"))

        times = [resumes("set", near, "down")]
        wait_until("the detour", lambda: "n_packets=0," not in detour())
        links_after("set", near, "up", links=2)
        times.append(resumes("delete", near))
        bed.check(sheet.packets)
        run("ip", "link", "add", near, "up", "type", "veth", "peer", "name", far)
        links_after("set", far, "up", links=2)
        # Only the link that was made again now leads to the receiver.
        links_after("set", first.connectionsTo(middle)[0][0].name, "down", links=1)
        wait_until("traffic to resume", lambda: bed.delivers(probe))
        bed.check(sheet.packets)
    return [Figure("until traffic takes the other path, at worst", max(times), "s")]
