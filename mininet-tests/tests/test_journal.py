"""The datastore's journal, under large writes and on a full disk."""

import pytest
from disks import filled
from mininet.topo import SingleSwitchTopo

from bloomgate_mininet.rest import POLICY, SETTINGS
from bloomgate_mininet.waiting import wait_until


def rules(count, actions):
    match = "udp,nw_src=192.0.2.0/24,nw_dst=198.51.100.0/24,udp_dst={}"
    return [
        {"name": f"r{port}", "priority": port, "match": match.format(port), "actions": actions}
        for port in range(count)
    ]


def bodies(controller):
    """A write of over 256 KiB has a file of its own."""
    return set(controller.state.glob("state/*/shards/*bloomgate-config/entry-*"))


def test_a_large_write_may_follow_any_amount_of_small_ones(controller):
    before = bodies(controller)
    controller.rest.load_rules(rules(4_000, "drop"))
    for actions in ("forward", "drop") * 2:
        controller.rest.load_rules(rules(1_000, actions))
    assert len(bodies(controller) - before) == 1

    controller.rest.load_rules(rules(4_001, "forward"))

    assert len(bodies(controller) - before) == 2
    assert controller.rest.statistics()["policy-rules"] == 4_001


@pytest.mark.parametrize("left", [30 << 20, 0], ids=["nearly", "to the last byte"])
def test_a_full_disk_refuses_writes_until_there_is_room(controller, left):
    rest = controller.rest
    rest.load_rules(rules(3, "drop"))
    writes = [
        (POLICY, {"bloomgate:policy": {"rule": rules(4_000, "drop")}}),
        (SETTINGS, {"bloomgate:switch-settings": {"delivery": "external"}}),
    ]

    def metrics():
        return rest.succeed("GET", "/bloomgate/metrics")

    with filled(controller.state, but=left):
        for path, body in writes:
            status, text = rest.request("PUT", path, body)
            assert status == 409 and "the disk of the state folder" in text, text
        complaint = wait_until("the statistics", lambda: rest.statistics().get("disk-error"))
        assert str(controller.state) in complaint
        assert "bloomgate_controller_disk_full 1.0" in metrics()
        # Each read is journalled too, and these need new pages.
        for _ in range(100):
            assert "udp_dst=2" in rest.succeed("GET", POLICY)
        with controller.network(SingleSwitchTopo(2)) as net:
            assert net.pingAll(timeout="10") == 0

    rest.load_rules(rules(4_000, "drop"))
    wait_until("the statistics", lambda: "disk-error" not in rest.statistics())
    assert "bloomgate_controller_disk_full 0.0" in metrics()
    assert rest.statistics()["policy-rules"] == 4_000
