"""Small disks, in the test run's own mount namespace."""

import os
import shutil
from contextlib import contextmanager

from bloomgate_mininet import isolation
from bloomgate_mininet.namespace import run


def give_a_disk(folder):
    assert isolation.is_inside()
    folder.mkdir(exist_ok=True)
    run("mount", "--no-mtab", "-t", "tmpfs", "-o", "size=1g,mode=700", "none", folder)


@contextmanager
def filled(folder, but):
    assert folder.is_mount()
    filler = folder / "filler"
    try:
        with filler.open("wb") as file:
            os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(folder).free - but)
        yield
    finally:
        filler.unlink()
