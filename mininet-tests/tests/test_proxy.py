"""The proxy makes a switch as poor as it is told to."""

import socket
import struct
import time
from contextlib import contextmanager

import pytest

from bloomgate_mininet import openflow
from bloomgate_mininet.stock import quirks
from bloomgate_mininet.stock.proxy import Proxy
from bloomgate_mininet.stock.quirks import Quirks


@contextmanager
def ends(**settings):
    """The controller's end and the switch's end of one connection through a proxy."""
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        Proxy(listener.getsockname()[1], Quirks(**settings)) as proxy,
        openflow.connect(f"tcp:127.0.0.1:{proxy.port}") as switch,
        openflow.Connection(listener.accept()[0]) as controller,
    ):
        yield controller, switch


def add(priority, *fields):
    return openflow.add_flow(priority, fields, b"")


def edited(flow_mod, table=0, command=quirks.ADD):
    return flow_mod[:24] + bytes([table, command]) + flow_mod[26:]


def exchange(controller, switch, *requests):
    """The priorities of the flow-mods that reach the switch, in order, and the errors."""
    controller.send(b"".join(requests) + openflow.message(openflow.BARRIER_REQUEST))
    arrived = until(switch, openflow.BARRIER_REQUEST)
    switch.send(openflow.message(openflow.BARRIER_REPLY))
    answers = until(controller, openflow.BARRIER_REPLY)
    return (
        [quirks.FlowMod(each.body).priority for each in arrived if each.kind == openflow.FLOW_MOD],
        [struct.unpack_from("!HH", each.body) for each in answers if each.kind == openflow.ERROR],
    )


def until(end, kind):
    messages = []
    while not messages or messages[-1].kind != kind:
        messages += end.read()
    return messages


def test_changes_are_shuffled_by_the_seed_but_never_across_a_barrier():
    def orders(seed):
        with ends(reorder_seed=seed) as both:
            return [exchange(*both, *map(add, range(at, at + 20)))[0] for at in (0, 20)]

    first, second = orders(1)
    assert first != sorted(first) == list(range(20))
    assert second != sorted(second) == list(range(20, 40))
    assert orders(1) == [first, second] != orders(2)


def test_a_change_with_no_barrier_is_overtaken_and_still_arrives():
    with ends(reorder_seed=1) as (controller, switch):
        controller.send(add(1) + openflow.packet_out(bytes(60), b""))
        kinds = [each.kind for each in until(switch, openflow.FLOW_MOD)]
    assert kinds == [openflow.HELLO, openflow.PACKET_OUT, openflow.FLOW_MOD]


def test_a_barrier_waits_for_slow_changes():
    with ends(changes_per_second=100) as both:
        start = time.monotonic()
        assert exchange(*both, *map(add, range(30))) == (list(range(30)), [])
        assert time.monotonic() - start >= 0.3


def test_only_masks_on_ports_are_refused():
    port, masked_port = openflow.field(14, b"\0P"), openflow.field(14, b"\0P", b"\xff\xf0")
    prefix = openflow.field(12, bytes(4), b"\xff\0\0\0")
    with ends(port_masks=False) as both:
        outcome = exchange(*both, add(1, prefix, port), add(2, prefix, masked_port))
    assert outcome == ([1], [quirks.BAD_MASK])


def test_a_full_table_takes_replacements_and_what_deletes_make_room_for():
    with ends(capacity=2) as both:
        assert exchange(*both, *map(add, (1, 2, 3, 2))) == ([1, 2, 2], [quirks.TABLE_FULL])
        assert exchange(*both, edited(add(9), table=1)) == ([9], [])
        remove_one = edited(add(1), command=quirks.DELETE_STRICT)
        assert exchange(*both, remove_one, add(3), add(4)) == ([1, 3], [quirks.TABLE_FULL])
        remove_all = edited(add(0), quirks.ALL_TABLES, quirks.DELETE)
        assert exchange(*both, remove_all, add(5), add(6)) == ([0, 5, 6], [])


def test_one_table_refuses_the_others():
    going_on = openflow.message(openflow.FLOW_MOD, add(2)[8:] + bytes.fromhex("0001000801000000"))
    with ends(one_table=True) as both:
        outcome = exchange(*both, edited(add(1), table=1), going_on, add(3))
    assert outcome == ([3], [quirks.BAD_TABLE_ID, quirks.BAD_GOTO])


@pytest.mark.parametrize(("stated", "entries"), [(True, 500), (False, 9_999)])
def test_replies_tell_of_one_small_table(stated, entries):
    def table(number, size):
        return struct.pack("!HB57xI", 64, number, size)

    head = quirks.TABLE_FEATURES + bytes(6)
    with ends(one_table=True, capacity=500, states_capacity=stated) as (controller, switch):
        switch.send(openflow.message(openflow.FEATURES_REPLY, struct.pack("!12xB11x", 254)))
        switch.send(
            openflow.message(openflow.MULTIPART_REPLY, head + table(0, 9_999) + table(1, 9_999))
        )
        assert controller.expect(openflow.FEATURES_REPLY).body[12] == 1
        assert controller.expect(openflow.MULTIPART_REPLY).body == head + table(0, entries)
