"""The fate check itself, on switches that hold a whole policy and have no controller."""

import json
from contextlib import closing

import pytest
from mininet.topo import LinearTopo, SingleSwitchTopo
from policies import five_field_rules

from bloomgate_mininet import fates
from bloomgate_mininet.network import network


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fates")
    (folder / "rules.txt").write_text(five_field_rules(60, ranges=False))
    return fates.prepare(folder, 600, 3, "--rules", folder / "rules.txt", "--disguised", 0.5)


def outcome_with_whole_policy(sheet, kind):
    policy = json.loads(sheet.policy.read_text())["bloomgate:policy"]
    flows = [
        f"priority={rule['priority']},{rule['match']},actions={rule['actions']}"
        for rule in policy["rule"]
    ] + [f"priority=0,actions={policy['default-actions']}"]
    text = "\n".join(flows).replace("forward", "output:2").replace("ipv4_", "nw_")
    (sheet.policy.parent / "flows.txt").write_text(text)
    with (
        network(SingleSwitchTopo(2), switch_kind=kind) as net,
        closing(fates.Receiver(net.hosts[1])) as receiver,
    ):
        net.switches[0].dpctl("add-flows", str(sheet.policy.parent / "flows.txt"))
        return fates.send(
            sheet.packets, net.hosts[0], receiver, patience=2, batch=fates.STOCK_BATCH
        )


def test_our_switch_gives_every_disguised_packet_its_fate(sheet):
    outcome = outcome_with_whole_policy(sheet, "bloomgate")
    assert (outcome.sent, outcome.lost, outcome.misdelivered) == (600, 0, [])
    assert 300 < outcome.delivered < 600


def test_the_check_catches_what_open_vswitch_misreads_when_left_to_itself(sheet):
    outcome = outcome_with_whole_policy(sheet, "ovs")
    assert outcome.misdelivered and outcome.delivered


def test_hosts_stacks_work_through_both_kinds_in_a_row():
    with network(LinearTopo(2), switch_kind="mixed") as net:
        assert "Open vSwitch" in net.switches[0].dpctl("dump-desc")
        assert "Bloomgate" in net.switches[1].dpctl("dump-desc")
        for switch in net.switches:
            switch.dpctl("add-flow", "actions=normal")
        assert fates.datagrams_delivered(*net.hosts, net.hosts[1].IP(), 7000, size=8_000) == 10
