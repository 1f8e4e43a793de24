import os
from pathlib import Path

import pytest

from bloomgate_mininet import isolation
from bloomgate_mininet.controller import Controller

# These write policies of over 256 KiB to the shared controller. OpenDaylight's journal fails at
# such a write if over 256 KiB of smaller ones came since the last, so they run one after another.
LARGE_WRITERS = (
    "test_policy_cache.py",
    "test_scan.py",
    "test_rest_api.py",
    "test_an_access_list_in_front_of_another_applications_table",
    "test_a_large_table_is_used_beyond_2000_entries",
)


def pytest_collection_modifyitems(items):
    def place(item):
        places = (n for n, name in enumerate(LARGE_WRITERS) if name in item.nodeid)
        return next(places, len(LARGE_WRITERS))

    items.sort(key=place)


def pytest_configure():
    # Nothing here is timed, and on two cores the optimising compiler costs more than it saves.
    # Without that compiler, Java would keep only 48 MB for code.
    for options in ("BLOOMGATE_JAVA_OPTS", "BLOOMGATE_CONTROLLER_OPTS"):
        os.environ.setdefault(options, "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m")
    isolation.enter()


@pytest.fixture(params=["steer", "gate", "tsa-bf", "none"])
def filter_name(request):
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
    with Controller(tmp_path_factory.mktemp("controller")) as booted:
        booted.await_ready()
        yield booted


@pytest.fixture
def controller(booted_controller):
    """The run's one OpenDaylight, on ports 6653 and 8181, with no policy, settings or switches."""
    booted_controller.rest.reset()
    return booted_controller
