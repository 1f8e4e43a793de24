"""A fixed sample of each group of the conformance suite; `bloomgate conformance` runs it all."""

import json

import pytest
from released import assert_keys_kept

from bloomgate_mininet.project import Failure, bloomgate

SAMPLE = {
    "action": (
        "action/*#1",
        "action/25_SET_FIELD/*#4",
    ),
    "match": ("match/*_Mask#1", "match/*_IPv6#5", "match/3[4-9]*#3"),
    "group": ("group/00_ALL#1",),
    "meter": ("meter/01_DROP_01_PKTPS_00_100#1",),
}


@pytest.mark.parametrize("way", ["xdp", pytest.param("packet", marks=pytest.mark.long)])
def test_a_sample_of_each_group_passes(shared_data, way):
    patterns = [pattern for group in SAMPLE.values() for pattern in group]
    result = json.loads(bloomgate("conformance", "--jobs", 2, "--send", way, "--json", *patterns))

    assert_keys_kept("conformance", result)
    assert [case for case in result["cases"] if case["failure"]] == []
    assert result["scores"].keys() == {*SAMPLE, "all"}
    assert result["scores"]["all"]["passed"] > 100


def test_the_whole_suite_is_read(shared_data):
    assert len(bloomgate("conformance", "--list").splitlines()) == 991


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("cases.tar", "no archive", "not a whole tar archive"),
        ("match/cut.json", '["cut", {', "match/cut.json is not a file of the tester's cases"),
        ("match/odd.json", '["odd", {}]', "match/odd.json is not a file of the tester's cases"),
        ("other/fine.json", "[]", "has no .json files in folders named action"),
    ],
)
def test_bad_cases_are_refused_with_their_cause(tmp_path, name, content, cause):
    file = tmp_path / name
    file.parent.mkdir(exist_ok=True)
    file.write_text(content)
    with pytest.raises(Failure, match=cause) as refusal:
        bloomgate("conformance", "--list", "--cases", file if "/" not in name else tmp_path)
    assert refusal.value.exit_code == 2
