"""The wheel that the build hook makes."""

import os
import platform
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging import tags
from packaging.utils import parse_wheel_filename
from support import ROOT


@pytest.fixture
def wheel_platform(tmp_path, monkeypatch):
    """Builds a copy of the project, with a compiler that writes an empty library."""
    for name in (
        "pyproject.toml",
        "README.md",
        "scripts/build_kernel.py",
        "gzmilp/core/version.py",
        "gzmilp/kernel/kernel.cpp",
    ):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    monkeypatch.setenv("CXX", shlex.join([sys.executable, "-c", "import sys; open(sys.argv[-1], 'w').close()"]))

    def build():
        [wheel] = WheelBuilder(os.fspath(tmp_path)).build(directory=os.fspath(tmp_path / "dist"), versions=["standard"])
        [tag] = parse_wheel_filename(Path(wheel).name)[3]
        assert (tag.interpreter, tag.abi) == ("py3", "none")
        return tag.platform

    return build


def test_the_wheel_fits_this_machine_and_promises_no_other(wheel_platform):
    tag = wheel_platform()
    assert tag in tags.platform_tags()
    assert not tag.startswith(("manylinux", "musllinux"))


@pytest.mark.parametrize("python_built_for", ["macosx-14.5-arm64", "macosx-10.9-universal2"])
def test_on_macos_the_tag_is_one_that_pip_accepts(wheel_platform, monkeypatch, python_built_for):
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    monkeypatch.setattr(platform, "mac_ver", lambda: ("14.5", ("", "", ""), "arm64"))
    monkeypatch.setattr(sysconfig, "get_platform", lambda: python_built_for)
    assert wheel_platform() == "macosx_14_0_arm64"  # the library is compiled for one processor only
