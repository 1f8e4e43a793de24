"""The quick chaos scenarios. Each fails on a wrong fate; `bloomgate chaos` judges the times."""

import pytest

from bloomgate_mininet.chaos.__main__ import SCENARIOS
from bloomgate_mininet.chaos.rig import Rig

QUICK = [
    "agent-restart",
    "controller-crash",
    "absent-controller",
    "cut-link",
    "tampering",
    "flipped-bit",
    "port-flap",
    "deaf-controller",
    "saturation",
]
LONG = [
    pytest.param(name, marks=pytest.mark.long) for name in ("cluster-partition", "many-switches")
]


@pytest.mark.parametrize("name", QUICK + LONG)
def test_scenario(controller, tmp_path, name):
    figures = SCENARIOS[name](Rig(controller, tmp_path, seed=1, quick=True))
    assert figures
    assert [figure for figure in figures if figure.unit != "s" and not figure.met] == []
