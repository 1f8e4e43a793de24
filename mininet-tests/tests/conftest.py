import os
from pathlib import Path

import pytest
from disks import give_a_disk

from bloomgate_mininet import isolation
from bloomgate_mininet.controller import Controller


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "booted_controller" in item.fixturenames:
            item.add_marker(pytest.mark.shared)


def pytest_configure():
    # Nothing here is timed, and on two cores the optimising compiler costs more than it saves.
    # Without that compiler, Java would keep only 48 MB for code.
    for options in ("BLOOMGATE_JAVA_OPTS", "BLOOMGATE_CONTROLLER_OPTS"):
        os.environ.setdefault(options, "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m")
    isolation.enter()


OTHER_FILTERS = [pytest.param(name, marks=pytest.mark.long) for name in ("gate", "tsa-bf", "none")]


@pytest.fixture(params=["steer", *OTHER_FILTERS])
def filter_name(request):
    """The others run by default in the demo, test_permanent_rule.py and one ping test."""
    return request.param


@pytest.fixture(params=["bloomgate", "ovs"])
def switch_kind(request):
    """For `network`. A test of several switches can ask for "mixed" by parametrizing this name."""
    return request.param


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public data sets. Without it a test is skipped, or fails where CI is set."""
    folder = os.environ.get("BLOOMGATE_DATA", "")
    if not Path(folder, "classbench").is_dir():
        give_up = pytest.fail if "CI" in os.environ else pytest.skip
        give_up("this test needs the public data sets, in the folder named by BLOOMGATE_DATA")
    return Path(folder)


@pytest.fixture(scope="session")
def booted_controller(tmp_path_factory):
    """Its state has a disk of its own, in this run's mount namespace, which a test may fill."""
    state = tmp_path_factory.mktemp("controller")
    give_a_disk(state)
    with Controller(state) as booted:
        booted.await_ready()
        yield booted


@pytest.fixture
def controller(booted_controller):
    """The run's one OpenDaylight, on ports 6653 and 8181, with no policy, settings or switches."""
    if booted_controller.process.poll() is not None:
        booted_controller.start()
        booted_controller.await_ready()
    booted_controller.rest.reset()
    return booted_controller
