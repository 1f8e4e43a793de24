"""The network benchmarks run, and their checks can fail. No test here looks at a speed."""

import json

import pytest
from released import assert_keys_kept

from bloomgate_mininet.bench import forwarding, workload
from bloomgate_mininet.bench.results import OURS, Plan, Row
from bloomgate_mininet.project import Failure, bloomgate

RULES = """\
@10.1.0.0/16\t10.2.0.0/24\t0 : 65535\t1000 : 1999\t0x06/0xFF\t0x0000/0x0000
@10.1.0.0/17\t10.2.0.0/16\t53 : 53\t0 : 65535\t0x00/0x00\t0x0000/0x0000
@10.0.0.0/8\t0.0.0.0/0\t0 : 65535\t0 : 65535\t0x00/0x00\t0x0000/0x0000
"""


@pytest.fixture
def rules(tmp_path):
    path = tmp_path / "rules"
    path.write_text(RULES)
    return path


def test_forwarding_allocates_nothing(rules):
    small = ["--rounds", 3, "--seconds", 0.2, "--flows", 10_000, "--rules", rules]
    report = json.loads(bloomgate("bench", "network", "allocation", *small, "--json"))

    assert_keys_kept("bench network", report)
    # The smallest object takes 16 bytes. Compiling, early on, takes a few bytes in all.
    assert report["rows"][0]["contenders"][0]["median"] < 1


@pytest.mark.long
def test_every_contender_is_measured(rules):
    small = ["--rounds", 3, "--seconds", 0.1, "--flows", 2000, "--rules", rules]
    floods = json.loads(bloomgate("bench", "network", "packets", *small, "--json"))["rows"]
    assert [len(row["contenders"]) for row in floods] == [3, 2, 2, 3, 2]
    assert all(any(each["samples"]) for row in floods for each in row["contenders"])


def test_a_switch_that_picks_the_wrong_rule_stops_the_benchmark(rules):
    read = workload.read_classbench(rules)
    headers = workload.headers_within(read, 50)
    frames = [header.frame() for header in headers]
    expected = [workload.frame_after(read, header) for header in headers]
    reversed_order = workload.flows_of(read[::-1])
    with (
        forwarding.beds([OURS], reversed_order) as made,
        pytest.raises(Failure, match=f"{OURS} sent .* in place of"),
    ):
        forwarding.flood("wrong", Plan(1, 0.1, 50, []), made, frames, expected)


@pytest.mark.long
def test_the_other_suites_run(rules):
    small = ["--rounds", 1, "--seconds", 0.5, "--flows", 10_000, "--rules", rules]
    suites = ["tcp", "ping", "ofctl", "pipelined", "footprint"]
    report = json.loads(bloomgate("bench", "network", *suites, *small, "--json"))
    assert {row["suite"] for row in report["rows"]} == set(suites)


def test_the_spread_of_a_ratio_comes_from_its_pairs():
    drift = [1, 5, 2, 9, 3, 7, 4, 8, 6, 10, 11]
    ours = [speed * (10 + place) / 10 for place, speed in enumerate(drift)]
    row = Row("work", "units", {"ours": ours, "peer": drift}, times_peer=1.25)
    assert row.ratio == pytest.approx(1.5)
    assert row.interval == pytest.approx((1.2, 1.8))
    assert "met, but by less than the spread" in row.as_text()


@pytest.mark.parametrize(("rates", "steady"), [([1, 2, 4, 4, 4, 4], True), (None, False)])
def test_warming_up_lasts_until_the_rate_stops_rising(rates, steady):
    turns = iter(rates or (1.1**turn for turn in range(forwarding.MOST_WARMING_TURNS)))
    assert forwarding.warm_up(lambda: next(turns), patient=False) is steady
    assert next(turns, None) is None


@pytest.mark.parametrize(
    ("more_is_better", "target", "met"),
    [
        (True, {"times_peer": 2}, True),
        (True, {"times_peer": 2.1}, False),
        (False, {"times_peer": 1}, False),
        (True, {"bound": 5}, False),
        (False, {"bound": 4}, True),
    ],
)
def test_targets_are_judged_on_medians(more_is_better, target, met):
    row = Row("work", "units", {"ours": [1, 4, 100], "peer": [2, 2, 3]}, more_is_better, **target)
    assert row.met is met
    assert ("MISSED" in row.as_text()) is not met


@pytest.mark.parametrize(
    "line", ["permit ip any any", RULES.replace("/16", "/33"), RULES.replace("1999", "999")]
)
def test_a_bad_rule_is_refused_with_its_line(tmp_path, line):
    (tmp_path / "bad").write_text(RULES + line)
    with pytest.raises(Failure, match="bad:4: not an IPv4 ClassBench rule") as refusal:
        bloomgate("bench", "network", "packets", "--rules", tmp_path / "bad")
    assert refusal.value.exit_code == 2
