"""Build wheels that need no compiler, for the platforms that are named or else for all.

The `ziglang` package compiles the kernel. Nothing is published, and the checkout's own kernel stays as it is.
"""

import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

import click
from hatchling.builders.wheel import WheelBuilder

from scripts.building.build_kernel import ZIG, compile_to

ROOT = Path(__file__).resolve().parents[2]
# On x86-64 clang would turn conditional moves into branches, which the search's random choices make unpredictable.
X86_TUNING = ["-mllvm", "-x86-cmov-converter=false", "-fomit-frame-pointer"]


class Platform(NamedTuple):
    """The target names the oldest system that the tag promises."""

    target: str
    tag: str
    suffix: str


PLATFORMS = {
    "linux-x86_64": Platform("x86_64-linux-gnu.2.17", "manylinux_2_17_x86_64", ".so"),
    "linux-arm64": Platform("aarch64-linux-gnu.2.17", "manylinux_2_17_aarch64", ".so"),
    "macos-x86_64": Platform("x86_64-macos.11.0", "macosx_11_0_x86_64", ".dylib"),
    "macos-arm64": Platform("aarch64-macos.11.0", "macosx_11_0_arm64", ".dylib"),
    "windows-x86_64": Platform("x86_64-windows-gnu", "win_amd64", ".dll"),
}


def pack(library: Path, tag: str, folder: Path, project: Path = ROOT) -> Path:
    """The project's wheel with this library as its kernel."""
    config = tomllib.loads((project / "pyproject.toml").read_text(encoding="utf-8"))
    hook = config["tool"]["hatch"]["build"]["targets"]["wheel"]["hooks"]["custom"]
    hook.update(library=str(library), platform=tag)
    [wheel] = WheelBuilder(str(project), config=config).build(directory=str(folder), versions=["standard"])
    return Path(wheel)


def build_wheel(platform: Platform, folder: Path) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(scratch, f"kernel{platform.suffix}")
        tuning = X86_TUNING if platform.target.startswith("x86_64") else []
        compile_to(library, ZIG, ["-target", platform.target, *tuning])
        return pack(library, platform.tag, folder)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("platforms", nargs=-1, type=click.Choice(list(PLATFORMS)))
@click.option("-o", "--output", type=click.Path(file_okay=False, path_type=Path), default="dist")
def main(platforms: tuple[str, ...], output: Path) -> None:
    for name in platforms or PLATFORMS:
        print(build_wheel(PLATFORMS[name], output), flush=True)


if __name__ == "__main__":
    main()
