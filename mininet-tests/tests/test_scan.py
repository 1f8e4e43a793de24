"""One host's scan does not push another flow's entry out of the cache."""

import re
import time
from contextlib import closing

from mininet.topo import SingleSwitchTopo

from bloomgate_mininet import fates
from bloomgate_mininet.network import raw_socket
from bloomgate_mininet.project import bloomgate
from bloomgate_mininet.rest import SETTINGS
from bloomgate_mininet.waiting import wait_until

ENTRIES = 2_000
SCANNED_PER_SECOND = 2_000
SCANNED = 12_000
STEADY = 65_000


def frame_to(number):
    """UDP to the address 10.9.0.0 + number."""
    ethernet = fates.RECEIVER_ADDRESS + bytes.fromhex("0200000000010800")
    ip = bytes.fromhex("4500002e00000000401100000a0800010a09") + number.to_bytes(2, "big")
    return ethernet + ip + bytes.fromhex("04000400001a0000") + bytes(18)


def test_a_steady_flow_beside_a_scan_is_never_evicted(controller, switch_kind, tmp_path):
    rules = tmp_path / "hosts.txt"
    rules.write_text(
        "".join(
            f"priority=1,ip,nw_dst=10.9.{n >> 8}.{n & 255},actions=forward\n"
            for n in (*range(SCANNED), STEADY)
        )
    )
    bloomgate("policy", "load", rules, environment=controller.environment)
    settings = {"bloomgate:switch-settings": {"capacity": ENTRIES}}
    controller.rest.succeed("PUT", SETTINGS, settings)
    with (
        controller.network(SingleSwitchTopo(2), switch_kind=switch_kind) as net,
        closing(fates.Receiver(net.hosts[1])) as receiver,
        closing(raw_socket(net.hosts[0])) as sender,
    ):

        def steady_packets():
            match = f"table=0,ip,nw_dst=10.9.{STEADY >> 8}.{STEADY & 255}"
            found = re.search(r"n_packets=(\d+)", net.switches[0].dpctl("dump-flows", match))
            return int(found[1]) if found else -1

        receiver.announce(heard_by=net.hosts[0])
        sender.send(frame_to(STEADY))
        wait_until("the steady flow's entry", lambda: steady_packets() >= 0)
        sent, start = 0, time.monotonic()
        for number in range(SCANNED):
            if number % 50 == 0:
                time.sleep(max(0, start + number / SCANNED_PER_SECOND - time.monotonic()))
                sender.send(frame_to(STEADY))
                sent += 1
            sender.send(frame_to(number))

        wait_until("evictions", lambda: int(controller.rest.switches()[1]["evictions"]) > ENTRIES)
        # An entry that had been evicted and installed again would have counted from 0.
        wait_until("one entry to have counted the flow", lambda: steady_packets() == sent)
