"""The wheel that the build hook makes."""

import os
import platform
import shlex
import shutil
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from helpers.support import ROOT
from packaging import tags
from packaging.utils import parse_wheel_filename


@pytest.fixture
def project(tmp_path):
    """A copy of the least that a build needs."""
    folder = tmp_path / "project"
    for name in (
        ".gitignore",
        "pyproject.toml",
        "README.md",
        "scripts/building/build_kernel.py",
        "instances/library/manifest.csv",
        "gzmilp/core/version.py",
        "gzmilp/kernel/kernel.cpp",
    ):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    return folder


@pytest.fixture
def wheel_platform(project, tmp_path, monkeypatch):
    """Builds the copy, with a compiler that writes an empty library."""
    monkeypatch.setenv("CXX", shlex.join([sys.executable, "-c", "import sys; open(sys.argv[-1], 'w').close()"]))

    def build():
        [wheel] = WheelBuilder(os.fspath(project)).build(directory=os.fspath(tmp_path / "dist"), versions=["standard"])
        [tag] = parse_wheel_filename(Path(wheel).name)[3]
        assert (tag.interpreter, tag.abi) == ("py3", "none")
        return tag.platform

    return build


def test_the_wheel_fits_this_machine_and_promises_no_other(wheel_platform):
    tag = wheel_platform()
    assert tag in tags.platform_tags()
    assert not tag.startswith(("manylinux", "musllinux"))


def test_a_wheel_for_another_platform_holds_its_library_and_not_the_checkouts(project, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from scripts.building.build_wheels import PLATFORMS, pack

    (project / "gzmilp/kernel/kernel.bin").write_text("native")
    (tmp_path / "kernel.dll").write_text("foreign")
    wheel = pack(tmp_path / "kernel.dll", PLATFORMS["windows-x86_64"].tag, tmp_path / "dist", project)
    assert wheel.name.endswith("-py3-none-win_amd64.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert [archive.read(entry) for entry in archive.infolist() if entry.filename.endswith(".bin")] == [b"foreign"]
        assert archive.read("gzmilp/bench/manifest.csv") == (ROOT / "instances/library/manifest.csv").read_bytes()
    assert (project / "gzmilp/kernel/kernel.bin").read_text() == "native"


@pytest.mark.parametrize("python_built_for", ["macosx-14.5-arm64", "macosx-10.9-universal2"])
def test_on_macos_the_tag_is_one_that_pip_accepts(wheel_platform, monkeypatch, python_built_for):
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    monkeypatch.setattr(platform, "mac_ver", lambda: ("14.5", ("", "", ""), "arm64"))
    monkeypatch.setattr(sysconfig, "get_platform", lambda: python_built_for)
    assert wheel_platform() == "macosx_14_0_arm64"  # the library is compiled for one processor only
