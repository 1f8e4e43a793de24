"""An aging filter must not forget a rule that stays while others come and go."""

import subprocess

import pytest
from mininet.topo import SingleSwitchTopo

from bloomgate_mininet.network import network

TCAM = 2_000


def churn(count):
    """Adds this many flows, and deletes each once the table is full."""

    def match(number):
        return f"priority=5,ip,nw_dst={20 + number // 256}.{number % 256}.7.0/24"

    room = TCAM - 4
    for number in range(count):
        if number >= room:
            yield f"delete_strict {match(number - room)}"
        yield f"add {match(number)},actions=drop"


@pytest.mark.parametrize("filter_name", ["steer", "gate", "tsa-bf", "none"])
def test_a_permanent_rule_still_matches_after_ten_tables_of_churn(filter_name):
    with network(SingleSwitchTopo(2), tcam=TCAM, filter=filter_name, audit=0) as net:
        switch = net.switches[0]
        permanent = [f"add ip,nw_dst=10.0.0.{port},actions=output:{port}" for port in (1, 2)]
        subprocess.run(
            [
                "ovs-ofctl",
                "-O",
                "OpenFlow13",
                "add-flows",
                f"tcp:127.0.0.1:{switch.listenPort}",
                "-",
            ],
            input="\n".join([*permanent, "add arp,actions=flood", *churn(11 * TCAM)]),
            text=True,
            check=True,
            timeout=300,
        )
        assert f"flow_count={TCAM - 1}" in switch.dpctl("dump-aggregate")
        # With no audit and no controller, a packet that the filter stopped would be lost.
        assert net.pingAll(timeout=10) == 0
