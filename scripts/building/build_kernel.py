"""Compile gzmilp/kernel/kernel.cpp into the shared library that the package loads.

Hatchling runs this on every install; run it yourself after changing the C++. It uses $CXX or the system's compiler,
and on a machine without one the compiler from the `ziglang` package, which the installer then fetches.
`build_kernel.py FILE FLAG...` makes another copy, which the package loads if $GZMILP_KERNEL names it.
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

KERNEL = Path(__file__).resolve().parents[2] / "gzmilp" / "kernel"
PACKAGED = "gzmilp/kernel/kernel.bin"
# No fused multiply-add: the search then takes the same steps on every processor.
FLAGS = ["-std=c++17", "-O2", "-shared", "-fPIC", "-fvisibility=hidden", "-ffp-contract=off"]
ZIG = [
    *(sys.executable, "-m", "ziglang", "c++", "-mcpu=baseline", "-s", "-w"),
    *("-DOWN_RUNTIME", "-fvisibility-global-new-delete=force-hidden"),  # see runtime.hpp
]


def system_compiler() -> list[str] | None:
    """A command that does compile C++ here. A driver can be on the path without its headers."""
    if "CXX" in os.environ:
        return shlex.split(os.environ["CXX"])
    if os.name == "nt":  # a library from MinGW would need that compiler's DLLs at run time
        return None
    for compiler in filter(None, map(shutil.which, ("c++", "g++", "clang++"))):
        probe = [compiler, "-std=c++17", "-fsyntax-only", "-x", "c++", "-"]
        if subprocess.run(probe, input=b"#include <optional>\n", capture_output=True).returncode == 0:
            return [compiler]
    return None


def compile_to(library: Path, compiler: Sequence[str], flags: Sequence[str]) -> None:
    subprocess.run([*compiler, *FLAGS, *flags, str(KERNEL / "kernel.cpp"), "-o", str(library)], check=True)


def build(target: Path = KERNEL / "kernel.bin", flags: Sequence[str] = ()) -> None:
    """Compile, and put the library in place in one step, since a running process may have the old one open."""
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        library = Path(folder) / ("kernel.dll" if os.name == "nt" else "kernel.so")
        compile_to(library, system_compiler() or ZIG, flags)
        library.replace(target)


def platform_tag() -> str:
    """The most exact tag that pip accepts here, short of those that promise a portable Linux build."""
    return next(tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))


class KernelHook(BuildHookInterface):  # type: ignore[type-arg]
    """Adds the kernel to the wheel, which then fits one platform and any Python 3, and the benchmarks' manifest.

    build_wheels.py gives it a `library` that is compiled already, and that library's `platform`.
    """

    def dependencies(self) -> list[str]:
        return [] if system_compiler() else ["ziglang>=0.13"]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if "library" in self.config:
            build_data["force_include"][self.config["library"]] = PACKAGED
        else:
            build()
            build_data["artifacts"].append(PACKAGED)
        if version != "editable":
            build_data["force_include"]["instances/library/manifest.csv"] = "gzmilp/bench/manifest.csv"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{self.config.get('platform') or platform_tag()}"


if __name__ == "__main__":
    build(*([Path(sys.argv[1]), sys.argv[2:]] if sys.argv[1:] else []))  # type: ignore[arg-type]
