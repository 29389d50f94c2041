"""Install gzmilp into .venv if that is not done yet, then run it: `python3 scripts/bootstrap.py solve FILE`.

`test` installs the development tools too and runs the tests, the slow ones only with `-m slow`; `check` runs the
linters; `sanitize` runs the kernel's property tests under GCC's address and undefined-behaviour sanitizers; `wheels`
builds and inspects the wheels for the platforms that follow, or for all; `install` only installs what these need.
Needs only Python 3.11+.
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
LINTERS = [
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    *(["mypy", "--platform", name, "--cache-dir", f".mypy_cache/{name}"] for name in ("linux", "darwin", "win32")),
    ["lint-imports"],
]


def install(*extras: str) -> None:
    """Install again whenever the requirements or the kernel's source have changed."""
    sources = [ROOT / "pyproject.toml", ROOT / "constraints.txt", *sorted(ROOT.glob("gzmilp/kernel/**/*pp"))]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    stamp = VENV / "gzmilp-installed"
    done = stamp.exists() and {digest, *extras} <= set(stamp.read_text().split())
    if done and (ROOT / "gzmilp" / "kernel" / "kernel.bin").exists():
        return
    if not Path(PYTHON).exists():
        venv.create(VENV, with_pip=True)
    print("Installing gzmilp into .venv ...", file=sys.stderr)
    project = f".[{','.join(extras)}]" if extras else "."
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--constraint", "constraints.txt", "--editable", project]
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("The installation failed; see pip's messages above.")
    stamp.write_text(" ".join([digest, *extras]))


def compile_bytecode() -> None:
    """pip leaves that out of an editable install, and each of the tests' many processes would otherwise do it anew
    wherever PYTHONDONTWRITEBYTECODE is set."""
    subprocess.run([PYTHON, "-m", "compileall", "-q", "gzmilp"], cwd=ROOT, check=True)


def sanitize() -> int:
    """Python itself is not built with the sanitizers, so their runtime must be loaded ahead of it."""
    library = VENV / "kernel-sanitized.bin"
    checks = "address,undefined,float-cast-overflow"  # x86-64 and arm64 give different integers for too large a double
    spared = "alignment,null,object-size,pointer-overflow,vptr"  # slow to compile; the address checks find most of it
    flags = ["-O1", "-g1", f"-fsanitize={checks}", f"-fno-sanitize={spared}", "-fno-sanitize-recover=all"]
    flags.append("-D_GLIBCXX_ASSERTIONS")
    environment = os.environ | {"CXX": "g++", "GZMILP_KERNEL": str(library), "HYPOTHESIS_PROFILE": "sanitized"}
    subprocess.run(
        [PYTHON, ROOT / "scripts" / "building" / "build_kernel.py", library, *flags], env=environment, check=True
    )
    runtimes = (
        subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()
        for name in ("libasan.so", "libstdc++.so")
    )
    environment |= {"LD_PRELOAD": " ".join(runtimes), "ASAN_OPTIONS": "detect_leaks=0"}
    tests = [PYTHON, "-m", "pytest", "-n", "auto", "--capture=sys", "-m", "kernel"]
    return subprocess.run(tests, cwd=ROOT, env=environment).returncode


def wheels(platforms: list[str]) -> int:
    built = subprocess.run(
        [PYTHON, "-m", "scripts.building.build_wheels", *platforms], cwd=ROOT, stdout=subprocess.PIPE, text=True
    )
    if built.returncode:
        return built.returncode
    return subprocess.run(
        [PYTHON, "-m", "scripts.building.inspect_wheels", *built.stdout.splitlines()], cwd=ROOT
    ).returncode


def launch(arguments: list[str]) -> int:
    """Ctrl-C is for gzmilp alone, which then writes its result."""
    command = [PYTHON, "-m", "gzmilp", *arguments]
    if sys.platform == "win32":
        for number in signal.SIGINT, signal.SIGBREAK:
            signal.signal(number, lambda *_: None)
    else:
        os.execv(PYTHON, command)
    return subprocess.run(command).returncode


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("gzmilp needs Python 3.11 or later.")
    if arguments[:1] not in (["test"], ["check"], ["sanitize"], ["wheels"], ["install"]):
        install()
        return launch(arguments)
    if arguments[0] == "install":
        install("dev", "wheels")
        return 0
    if arguments[0] == "wheels":
        install("dev", "wheels")
        return wheels(arguments[1:])
    install("dev")
    compile_bytecode()
    if arguments[0] == "sanitize":
        return sanitize()
    steps = LINTERS if arguments[0] == "check" else [["pytest", "-n", "auto", "-m", "not slow", *arguments[1:]]]
    tools = Path(PYTHON).parent
    return max(subprocess.run([tools / tool, *rest], cwd=ROOT).returncode for tool, *rest in steps)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
