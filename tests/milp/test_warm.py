"""A solver's process is kept between runs, as long as it is fit for the next one."""

import pytest
from helpers.support import THEOREM_2

import gzmilp
from gzmilp.milp import warm


@pytest.fixture
def started(monkeypatch):
    warm.close_idle()
    processes, start = [], warm._started
    monkeypatch.setattr(warm, "_started", lambda: processes.append(start()) or processes[-1])
    yield processes
    warm.close_idle()
    assert not any(process.is_alive for process in processes)


def proves_34(**options):
    result = gzmilp.solve(gzmilp.read(THEOREM_2), formulation="columns", **options)
    return (result.makespan, result.status, result.proved_by) == (34, "optimal", "columns")


def test_a_loop_starts_one_process_and_another_only_if_that_died(started):
    assert all(proves_34(seed=seed) for seed in range(3))
    assert len(started) == 1
    started[0].close()
    assert proves_34()
    assert len(started) == 2


def test_nothing_of_a_run_that_was_cut_short_reaches_the_next(started):
    assert proves_34()
    cut = gzmilp.solve(gzmilp.generate("correlated", 16, 2), formulation="positional", time_limit=0.4)
    assert cut.stop == "time_limit"
    assert proves_34()


def test_another_environment_gets_another_process(started, monkeypatch):
    assert proves_34()
    monkeypatch.setenv("GRB_LICENSE_FILE", "elsewhere")
    assert proves_34()
    assert len(started) == 2
