"""docs/tutorial.md, in an empty folder, against an installed wheel, on local workers and on Dask."""

import os
import shlex
import shutil
import subprocess
import sys

import pytest
from hatchling.builders.wheel import WheelBuilder
from helpers.manual import follow, page_text
from helpers.support import ROOT

COPIER = "import shutil, sys; shutil.copy(sys.argv[1], sys.argv[-1])"


@pytest.fixture
def site(tmp_path, monkeypatch):
    """The folder into which pip has installed the wheel. The compiler only copies the kernel that is there."""
    project = tmp_path / "project"
    for folder in "gzmilp", "scripts":
        shutil.copytree(ROOT / folder, project / folder, ignore=shutil.ignore_patterns("__pycache__", "*.bin"))
    (project / "instances" / "library").mkdir(parents=True)
    for name in "pyproject.toml", "README.md", ".gitignore", "instances/library/manifest.csv":
        shutil.copy(ROOT / name, project / name)
    monkeypatch.setenv(
        "CXX", shlex.join([sys.executable, "-c", COPIER, str(ROOT / "gzmilp" / "kernel" / "kernel.bin")])
    )
    [wheel] = WheelBuilder(os.fspath(project)).build(directory=os.fspath(tmp_path), versions=["standard"])
    shutil.rmtree(project)
    offline = ["--no-index", "--no-deps", "--no-compile", "--disable-pip-version-check", "--quiet"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path / "site", wheel], check=True)
    return tmp_path / "site"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("c++"), reason="the rival needs a compiler")
@pytest.mark.parametrize("on_dask", [False, True])
def test_the_tutorial(site, tmp_path, request, monkeypatch, on_dask):
    folder = tmp_path / "study"
    folder.mkdir()
    programs = {"gzmilp": [sys.executable, site / "bin" / "gzmilp"], "python": [sys.executable], "c++": ["c++"]}
    scheduler = []
    if on_dask:  # whose worker is in another folder
        cluster = request.getfixturevalue("cluster")
        cluster.worker(PYTHONPATH=str(site))
        scheduler = ["--scheduler", cluster.address]

    def call(program, *arguments):
        if arguments[0] == "bench":
            arguments = *arguments, *scheduler
        environment = os.environ | {"PYTHONPATH": str(site)}
        done = subprocess.run(
            [*programs[program], *arguments], cwd=folder, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert call("python", "-c", "import importlib.util as u; print(u.find_spec('gzmilp').origin)").startswith(str(site))
    monkeypatch.chdir(folder)
    follow(page_text("docs/tutorial.md"), call)

    assert r"\multicolumn{3}{c}{rival}" in (folder / "table.tex").read_text()
    for name in "gaps.pdf", "profile.pdf", "worst.pdf":
        content = (folder / name).read_bytes()
        assert b"/FontFile2" in content and b"/Type3" not in content
