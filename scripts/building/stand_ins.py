"""Pythons that stand in for other machines on an x86-64 Debian with qemu-user and wine.

Each is fetched once, by apt or micromamba, into a folder of its own. The system is not changed.
"""

import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import click

RANDOM_BYTES = """
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL ProcessPrng(BYTE* data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
"""
"""The one function of bcryptprimitives.dll that the reader of workbooks needs. Wine 8 lacks that library."""


@dataclass(frozen=True)
class Python:
    """How to start it, and which wheels pip may pick for it."""

    command: list[str]
    tags: list[str]
    version: str = "3.11"
    environment: dict[str, str] = field(default_factory=dict)
    pins: dict[str, str] = field(default_factory=dict)
    """Packages that it needs, at versions that take the place of those in constraints.txt."""
    drive: str = ""
    """What it needs in front of this machine's paths."""


def tool(name: str, package: str) -> str:
    if path := shutil.which(name):
        return path
    raise click.ClickException(f"{name} is missing; it comes with Debian's package {package}")


def manylinux(processor: str) -> list[str]:
    return [f"manylinux2014_{processor}", *(f"manylinux_2_{minor}_{processor}" for minor in range(17, 37))]


def under_qemu(folder: Path, qemu: list[str], python: Path) -> list[str]:
    """A shell script that the Python takes for its own executable, so that its subprocesses are emulated too."""
    script = folder / "emulated-python"
    folder.mkdir(parents=True, exist_ok=True)
    script.write_text(f'#!/bin/sh\nexec {shlex.join([*qemu, "-0", str(script), str(python)])} "$@"\n')
    script.chmod(0o755)
    return [str(script)]


def this_machine(_: Path) -> Python:
    return Python([sys.executable], manylinux("x86_64"), f"{sys.version_info.major}.{sys.version_info.minor}")


def without_avx(folder: Path) -> Python:
    """A processor of 2008, on which an instruction of AVX ends the process."""
    command = under_qemu(folder, [tool("qemu-x86_64", "qemu-user"), "-cpu", "Nehalem"], Path(sys.executable))
    native = this_machine(folder)
    return Python(command, native.tags, native.version, {"PYTHONHOME": sys.base_prefix})


def arm64(folder: Path) -> Python:
    qemu, root = tool("qemu-aarch64", "qemu-user"), folder / "root"
    if not root.exists():
        unpack_debian_python("arm64", root)
    [library] = (root / "usr" / "lib").glob("python3.*")
    command = under_qemu(folder, [qemu, "-cpu", "cortex-a53", "-L", str(root)], root / "usr" / "bin" / library.name)
    return Python(command, manylinux("aarch64"), library.name.removeprefix("python"), {"PYTHONHOME": str(root / "usr")})


def unpack_debian_python(architecture: str, root: Path) -> None:
    root.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=root.parent) as name:
        state = Path(name)
        (state / "lists" / "partial").mkdir(parents=True)
        (state / "archives" / "partial").mkdir(parents=True)
        (state / "status").touch()
        settings = {
            "APT::Architecture": architecture,
            "APT::Architectures": architecture,
            "Dir::State": state,
            "Dir::State::status": state / "status",
            "Dir::Cache": state,
        }
        apt = [tool("apt-get", "apt"), "-qq", *(f"-o{key}={value}" for key, value in settings.items())]
        subprocess.run([*apt, "update"], check=True)
        download = ["install", "--download-only", "--no-install-recommends", "python3", "libstdc++6"]
        subprocess.run([*apt, *download], check=True)
        for package in (state / "archives").glob("*.deb"):
            subprocess.run(["dpkg-deb", "--extract", package, state / "root"], check=True)
        (state / "root").rename(root)


def windows(folder: Path) -> Python:
    wine, home = tool("wine", "wine"), folder / "python"
    environment = {"WINEPREFIX": str(folder / "wine"), "WINEDEBUG": "-all"}
    if not home.exists():
        folder.mkdir(parents=True, exist_ok=True)
        settings = [f"{key}={value}" for key, value in environment.items()]
        subprocess.run(["env", *settings, wine, "winecfg", "-v", "win10"], check=True)
        unpack_windows_python(home)
    pins = {
        "colorama": "0.4.6",  # pip picks the requirements of the system that it runs on
        "numpy": "1.26.4",  # NumPy 2 calls functions of the C runtime that wine 8 lacks
        "pandas": "2.2.3",  # for that NumPy
    }
    return Python([wine, str(home / "python.exe")], ["win_amd64"], environment=environment, pins=pins, drive="Z:")


def unpack_windows_python(home: Path) -> None:
    """conda-forge's build."""
    if not (micromamba := shutil.which("micromamba")):
        raise click.ClickException("micromamba is missing; it fetches Python for Windows from conda-forge")
    with tempfile.TemporaryDirectory(dir=home.parent) as name:
        scratch = Path(name)
        places = [f"--root-prefix={scratch / 'cache'}", f"--prefix={scratch / 'python'}"]
        source = ["--platform=win-64", "--override-channels", "--channel=conda-forge"]
        subprocess.run([micromamba, "create", "--yes", "--quiet", *places, *source, "python=3.11"], check=True)
        (scratch / "random.c").write_text(RANDOM_BYTES)
        compiler = [sys.executable, "-m", "ziglang", "cc", "-target", "x86_64-windows-gnu", "-shared"]
        subprocess.run([*compiler, "random.c", "-o", "python/bcryptprimitives.dll"], cwd=scratch, check=True)
        (scratch / "python").rename(home)


MACHINES: dict[str, Callable[[Path], Python]] = {
    "linux-x86_64": this_machine,
    "linux-x86_64-no-avx": without_avx,
    "linux-arm64": arm64,
    "windows-x86_64": windows,
}
