"""Karaf's console over SSH, and a controller that runs beside the shared one."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from bloomgate_mininet.controller import Controller
from bloomgate_mininet.processes import Server
from bloomgate_mininet.project import ROOT

SECOND_SSH_PORT = 8111
OTHER_PORTS = ("--ssh-port", SECOND_SSH_PORT, "--cluster-port", 2560)


def console(command, user, password, port=8101):
    """What one command prints, or what ssh says if it is not let in."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        askpass = Path(folder, "askpass")
        askpass.write_text('#!/bin/sh\necho "$PASSWORD"\n')
        askpass.chmod(0o700)
        options = ["StrictHostKeyChecking=no", "UserKnownHostsFile=/dev/null"]
        options += ["PubkeyAuthentication=no", "NumberOfPasswordPrompts=1", "LogLevel=ERROR"]
        done = subprocess.run(
            ["ssh", "-F/dev/null", *(f"-o{option}" for option in options)]
            + [f"-p{port}", f"{user}@127.0.0.1", command],
            env=os.environ
            | {"SSH_ASKPASS": str(askpass), "SSH_ASKPASS_REQUIRE": "force", "PASSWORD": password},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
    return done.stdout + done.stderr


def copy_stock_distribution(target):
    """The distribution without any file of Bloomgate's."""
    shutil.copytree(
        ROOT / "features/distribution/target/assembly",
        target,
        ignore=shutil.ignore_patterns("bloomgate"),
    )


def second_controller(state, *flags, **settings):
    return Controller(
        state, *OTHER_PORTS, *flags, rest_port=8191, openflow_port=6663, settings=settings
    )


class UnprivilegedController(Controller):
    """Runs as nobody, who may read the checkout and the JDK but write only to the state folder."""

    def __init__(self, state, openflow_port, *flags):
        self.state, self.rest_port, self.openflow_port = state, 8191, openflow_port
        subprocess.run(["chown", "-R", "nobody", state], check=True)
        reading = ["--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
        # Without this, access(2) would answer as if it could not read.
        reading.append("--securebits=+no_setuid_fixup")
        command = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups", *reading]
        command += [ROOT / "scripts/controller.sh", "--state", state, *OTHER_PORTS, *flags]
        command += ["--rest-port", self.rest_port, "--openflow-port", openflow_port]
        Server.__init__(self, "the controller", command)
