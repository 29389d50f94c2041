"""Fixtures and small methods for the tests of campaigns."""

import csv
import importlib
import sys
from pathlib import Path

import pytest

from gzmilp.bench.job import carry_out
from gzmilp.bench.pools import Runners

WHOLE = "[{'family': f.name, 'jobs': {j.name: j.count for j in f.jobs}} for f in instance.families]"
"""Unsplit families in the order of the file. On Theorem 2's instance that takes 35, and in reverse 39. C* is 34."""

_USERS_MODULES = ("mine", "helper", "deep", "tools", "lab", "_own_sched", "_own_click")


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A working folder whose modules are forgotten after the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield tmp_path
    forget_modules()


@pytest.fixture
def in_process(monkeypatch):
    """Spares the second that a worker takes to start."""
    monkeypatch.setattr(Runners, "_await", lambda self, job, unwanted: carry_out(job, lambda interim: None))


def forget_modules():
    for name in [name for name in sys.modules if name.split(".")[0] in _USERS_MODULES]:
        del sys.modules[name]
    importlib.invalidate_caches()


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    forget_modules()


def rows(folder, name="results.csv"):
    with Path(folder, name).open(newline="") as file:
        return list(csv.DictReader(file))
