"""A policy larger than the TCAM decides every packet as a linear search of it would."""

import json
from contextlib import closing, contextmanager

import pytest
from mininet.topo import SingleSwitchTopo
from released import assert_keys_kept

from bloomgate_mininet import fates
from bloomgate_mininet.project import Failure, bloomgate
from bloomgate_mininet.waiting import wait_until

TCAM = 2_000
PACKETS = 50_000


@pytest.fixture(scope="module")
def sheet(shared_data, tmp_path_factory):
    rules = shared_data / "classbench/acl2_10k.gz"
    return fates.prepare(tmp_path_factory.mktemp("fates"), PACKETS, 7, "--rules", rules)


@contextmanager
def one_switch(controller, **options):
    with (
        controller.network(SingleSwitchTopo(2), tcam=TCAM, audit=1, **options) as net,
        closing(fates.Receiver(net.hosts[1])) as receiver,
    ):
        receiver.announce(heard_by=net.hosts[0])
        yield lambda packets: fates.send(packets, net.hosts[0], receiver)


def settled(controller):
    """The switch's statistics, once every miss has been answered and reported."""

    def read():
        switch = controller.rest.switches()[1]
        table = switch["table"][0]
        counts = {
            name: int(value) for name, value in (switch | table).items() if str(value).isdigit()
        }
        return switch, counts

    last = []

    def has_stopped_moving():
        last.append(read())
        return len(last) > 15 and last[-1][1] == last[-16][1]

    wait_until("the counters to settle", has_stopped_moving)
    return last[-1]


def test_classbench_five_times_the_tcam(controller, sheet, filter_name):
    controller.rest.change_policy("PUT", sheet.policy.read_bytes())
    assert int(controller.rest.statistics()["policy-rules"]) > 4.5 * TCAM
    with one_switch(controller, filter=filter_name) as send:
        _, before = settled(controller)
        outcome = send(sheet.packets)
        assert (outcome.sent, outcome.lost, outcome.misdelivered) == (PACKETS, 0, [])
        assert 0 < outcome.delivered < PACKETS

        switch, after = settled(controller)
        grown = {name: after[name] - before[name] for name in before}
        assert grown["lookups"] == PACKETS
        assert grown["hits"] + grown["negatives"] + grown["false-positives"] == PACKETS
        assert grown["punts"] == PACKETS - grown["hits"]
        assert after["audited-negatives"] == after["negatives"]
        assert (grown["negatives"] > 0) == (filter_name != "none")
        assert after["false-negatives"] == after["repairs"] == after["refusals"] == 0
        assert after["tcam-occupancy"] == TCAM < after["installs"]
        assert switch["filters-agree"] and switch["entries-agree"]

        # The last packets' entries may be old, and evicted by their neighbours': repeat until not.
        recent = sheet.packets[-200:]
        for _ in range(5):
            assert send(recent).wrong == 0
        _, cached = settled(controller)
        assert send(recent).wrong == 0
        _, resent = settled(controller)
        assert resent["punts"] == cached["punts"]
        assert resent["hits"] == cached["hits"] + len(recent)


def test_a_new_policy_takes_effect_on_cached_entries(controller, sheet, shared_data, tmp_path):
    # The same rules and packets, with other actions.
    rules = shared_data / "classbench/acl2_10k.gz"
    other = fates.prepare(tmp_path, 1_500, 7, "--rules", rules, "--variant", 1)
    with one_switch(controller) as send:
        for current in (sheet, other, sheet):
            bloomgate("policy", "load", current.policy, environment=controller.environment)
            assert send(current.packets[:1_500]).wrong == 0


def test_the_commands_load_show_and_delete_a_policy(controller, tmp_path):
    def command(*arguments):
        return bloomgate(*arguments, environment=controller.environment)

    flows = tmp_path / "flows.txt"
    flows.write_text("priority=9,tcp,tp_dst=22,actions=drop\npriority=5,ip,actions=forward\n")
    with controller.network(SingleSwitchTopo(2)):
        assert "Rules: 2. Switches: 1." in command(
            "policy", "load", flows, "--default-actions=drop"
        )
        shown = [line.split(": ", 1)[1] for line in command("policy", "show").splitlines()]
        assert shown == [
            "priority=9,tcp,tcp_dst=22 actions=drop",
            "priority=5,ip actions=forward",
            "actions=drop",
        ]
        # Link probes, ARP, and the two kinds of neighbour discovery.
        wait_until("the fixed entries alone", lambda: " 4/2000" in command("stats"))
        assert json.loads(command("stats", "--json"))["policy-rules"] == 2
        assert_keys_kept("stats", json.loads(command("stats", "--json")))
        assert_keys_kept("policy show", json.loads(command("policy", "show", "--json")))

        flows.write_text("priority=1,ip,actions=output:2\n")
        with pytest.raises(Failure, match="names its switch") as refusal:
            command("policy", "load", flows)
        assert refusal.value.exit_code == 2
        assert "Rules: 0." in command("policy", "delete")

    with pytest.raises(Failure, match="refused the password"):
        bloomgate("stats", environment=controller.environment | {"BLOOMGATE_PASSWORD": "admin"})
