"""Campaigns on a Dask cluster that is stopped, empty, lost or of another version."""

import os
import shutil
import signal
import socket
import threading

import psutil
import pytest
from helpers.support import ROOT, THEOREM_2, hard_instance, spawn, wait_for

import gzmilp
from gzmilp.bench import cluster as link

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="signals")]


def at_work(worker):
    """The processes of the worker's run, once it is under way."""
    wait_for(lambda: len(worker.children(recursive=True)) > 1)
    return worker.children(recursive=True)


def gone(processes):
    return not psutil.wait_procs(processes, timeout=60)[1]


def said(campaign):
    """Its lines on standard error, apart from the one for a worker that joins late."""
    return [line for line in campaign.communicate()[1].splitlines() if "has no workers" not in line]


def test_a_campaign_waits_for_a_worker_and_ctrl_c_stops_its_runs(cluster):
    campaign = cluster.endless_bench()
    assert f"the scheduler {cluster.address} has no workers" in campaign.stderr.readline()
    runs = at_work(worker := cluster.worker())
    campaign.send_signal(signal.SIGINT)
    assert (campaign.communicate()[1], campaign.returncode, "failed" in cluster.statuses()) == ("", 130, False)
    assert (gone(runs), worker.status() != psutil.STATUS_ZOMBIE) == (True, True)


def test_a_stopped_campaign_fetches_what_its_runs_have_reached(cluster, monkeypatch):
    cancel, capacity, submit, ids = threading.Event(), link.Cluster.capacity, link.Cluster.submit, []

    def watching(self):
        if ids and self.interims(ids):
            cancel.set()
        return capacity(self)

    monkeypatch.setattr(link, "_INTERIM_SECONDS", 60)
    monkeypatch.setattr(link.Cluster, "capacity", watching)
    monkeypatch.setattr(link.Cluster, "submit", lambda self, job: ids.append(job.id) or submit(self, job))
    cluster.worker()
    out = cluster.folder / "out"
    gzmilp.run_campaign(hard_instance(), out, "exact", time_limit=None, scheduler=cluster.address, cancel=cancel)
    assert [(run.status, run.stop) for run in gzmilp.read_campaign(out)] == [("feasible", "interrupted")]


def test_a_lost_scheduler(cluster):
    worker, campaign = cluster.worker(), cluster.endless_bench()
    runs = at_work(worker)
    cluster.scheduler.kill()
    [line] = said(campaign)
    assert f"the scheduler {cluster.address} is gone" in line
    assert (campaign.returncode, gone(runs), cluster.statuses()) == (2, True, [])


def installed(folder, package, version):
    """A folder for PYTHONPATH that gives the package another version."""
    (info := folder / package / f"{package}-{version}.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: {version}\n")
    return str(info.parent)


@pytest.mark.parametrize("recorded", [True, False], ids=["installed", "on the path"])
def test_a_worker_with_another_gzmilp(cluster, recorded):
    other = cluster.folder / "other"
    shutil.copytree(ROOT / "gzmilp", other / "gzmilp")
    (other / "gzmilp" / "core" / "version.py").write_text('__version__ = "0.0.1"\n')
    cluster.worker(
        PYTHONPATH=os.pathsep.join([str(other)] + [installed(other / "records", "gzmilp", "0.0.1")] * recorded)
    )
    [line] = said(campaign := cluster.bench(THEOREM_2))
    assert f"has gzmilp 0.0.1, and this machine {gzmilp.__version__}" in line
    assert (campaign.returncode, cluster.statuses()) == (2, [])


def test_a_worker_that_cannot_import_gzmilp(cluster):
    (cluster.folder / "sitecustomize.py").write_text("import sys; sys.modules['gzmilp'] = None")
    cluster.worker(PYTHONPATH=str(cluster.folder))
    [line] = said(campaign := cluster.bench(THEOREM_2))
    assert "No module named 'gzmilp" in line
    assert (campaign.returncode, cluster.statuses()) == (2, [])


def test_a_worker_with_another_dask_is_named_and_used(cluster):
    worker = cluster.worker(PYTHONPATH=installed(cluster.folder / "other", "distributed", "2099.1.0"))
    [line] = said(campaign := cluster.bench(THEOREM_2))
    assert "has distributed 2099.1.0" in line
    assert (campaign.returncode, cluster.statuses()) == (0, ["optimal"])
    wait_for(lambda: not worker.children() and not list(cluster.folder.glob("gzmilp-*")))


def test_ctrl_c_while_the_scheduler_does_not_answer(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        campaign = spawn("bench", THEOREM_2, "--out", tmp_path, "--scheduler", f"127.0.0.1:{mute.getsockname()[1]}")
        with mute.accept()[0]:
            campaign.send_signal(signal.SIGINT)
            assert (campaign.communicate()[1], campaign.returncode) == ("", 130)
