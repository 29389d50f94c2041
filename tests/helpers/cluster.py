"""A Dask cluster on this machine."""

import json
import os
import subprocess
import sys

import psutil
import pytest

import gzmilp
from helpers.support import hard_instance, spawn, wait_for


class Cluster:
    """A scheduler and its workers on the loopback address, and campaigns that use them."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.scheduler = self._dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        note = folder / "scheduler.json"
        wait_for(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        self.address = json.loads(note.read_text())["address"]

    def _dask(self, program, *arguments, **environment):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *local, *arguments]
        environment = os.environ | {"TMPDIR": str(self.folder)} | environment
        self.processes.append(subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL, env=environment))
        return self.processes[-1]

    def worker(self, **environment):
        return psutil.Process(self._dask("worker", self.address, "--nthreads", "1", "--no-nanny", **environment).pid)

    def bench(self, instance, *options):
        options = "--out", self.folder / "out", "--methods", "exact", "--scheduler", self.address, *options
        self.processes.append(spawn("bench", instance, *options))
        return self.processes[-1]

    def endless_bench(self):
        gzmilp.write(hard_instance(), self.folder / "hard.json")
        return self.bench(self.folder / "hard.json", "--time-limit", "inf", "--seeds", "0..2")

    def statuses(self):
        return [json.loads(path.read_text())["run"]["status"] for path in self.folder.glob("out/runs/*.json")]


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.communicate()
