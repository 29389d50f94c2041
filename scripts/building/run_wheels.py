"""Install the wheels from build_wheels.py and test them: natively, under qemu-user and under wine.

It runs on the machines that are named, or else on all, and needs an x86-64 Debian. The machines must also take the
same steps on fixed work, which they would not if their floating point differed.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import click

from gzmilp import __version__
from scripts.building.stand_ins import MACHINES, Python

ROOT = Path(__file__).resolve().parents[2]
TEST_TOOLS = ["hatchling", "hypothesis", "pandas", "psutil", "pytest", "pytest-timeout", "xlsxwriter"]


def wheel_for(python: Python, folder: Path) -> Path:
    for tag in python.tags:
        if (wheel := folder / f"gzmilp-{__version__}-py3-none-{tag}.whl").exists():
            return wheel
    raise click.ClickException(f"{folder} has no wheel for {python.tags[0]}; run build_wheels.py")


def install(wheel: Path, python: Python, site: Path) -> None:
    """pip may take wheels only, so this also shows that no dependency needs a compiler."""
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    constraints = site.with_name("constraints.txt")
    constraints.write_text("\n".join(line for line in lines if line.partition("==")[0] not in python.pins))
    options = ["--quiet", "--no-compile", "--only-binary=:all:", f"--python-version={python.version}"]
    options += [f"--target={site}", f"--constraint={constraints}", *(f"--platform={tag}" for tag in python.tags)]
    wanted = [f"{wheel}[cluster,scip]", *TEST_TOOLS, *(f"{name}=={version}" for name, version in python.pins.items())]
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-warn-conflicts", *options, *wanted], check=True)


def call(python: Python, site: Path, arguments: list[str]) -> "subprocess.Popen[str]":
    """Start the Python outside the checkout, on the wheel's code. Under wine it cannot print to a file."""
    environment = os.environ | python.environment | {"PYTHONPATH": f"{python.drive}{site}"}
    environment.pop("GZMILP_KERNEL", None)
    return subprocess.Popen(
        [*python.command, *arguments],
        cwd=site.parent,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    )


def passes(python: Python, site: Path, tests: str) -> bool:
    words = [f"{python.drive}{ROOT / word}" if word.startswith("tests") else word for word in shlex.split(tests)]
    with call(python, site, ["-m", "pytest", "-p", "no:cacheprovider", "--timeout=1800", *words]) as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
    return process.returncode == 0


def endings(python: Python, site: Path) -> list[str]:
    """Where each piece of the fixed work ends."""
    process = call(python, site, [f"{python.drive}{ROOT / 'scripts' / 'fixed_work.py'}"])
    printed, _ = process.communicate()
    if process.returncode:
        raise click.ClickException(f"fixed_work.py ended with status {process.returncode}:\n{printed}")
    return printed.splitlines()


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("machines", nargs=-1, type=click.Choice(list(MACHINES)))
@click.option("--wheels", type=click.Path(file_okay=False, resolve_path=True, path_type=Path), default="dist")
@click.option(
    "--tests", default="tests/package/test_platform.py tests/package/wheel_trials.py", help="Arguments for pytest."
)
def main(machines: tuple[str, ...], wheels: Path, tests: str) -> None:
    faults: list[str] = []
    ends: dict[str, list[str]] = {}
    for name in machines or MACHINES:
        print(f"\n{name}", flush=True)
        python = MACHINES[name](ROOT / "build" / "machines" / name)
        with tempfile.TemporaryDirectory() as folder:
            site = Path(folder, "site-packages")
            install(wheel_for(python, wheels), python, site)
            if not passes(python, site, tests):
                faults.append(f"{name}: the tests failed")
            ends[name] = endings(python, site)
    first, *others = ends
    for name in others:
        faults += (f"{name}: {end}; not so on {first}" for end in ends[name] if end not in ends[first])
    if faults:
        sys.exit("\n".join(faults))
    print(f"\nThe tests passed on {', '.join(ends)}.")
    if others:
        print(f"All {len(ends[first])} pieces of fixed work end alike.")


if __name__ == "__main__":
    main()
