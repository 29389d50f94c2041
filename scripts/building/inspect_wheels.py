"""Check the kernels in wheels from build_wheels.py without running them. The exit status is 1 if one has a fault."""

import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import capstone
import click
import lief
from packaging.utils import parse_wheel_filename

from scripts.building.build_kernel import KERNEL, PACKAGED

FUSED = re.compile(r"v?fn?m(add|sub)|fml[as]")
"""The instructions of x86-64 and arm64 that multiply and add with one rounding."""


def calls() -> set[str]:
    """The functions that the C++ declares for Python."""
    source = "".join(path.read_text(encoding="utf-8") for path in KERNEL.rglob("*pp"))
    names = set(re.findall(r"^EXPORT .* (gz_\w+)\(", source, re.MULTILINE))
    names |= {f"gz_{method}_open" for method in re.findall(r"^OPEN\((\w+)\)", source, re.MULTILINE)}
    return names | {
        f"gz_{method}_{name}" for method, name in re.findall(r"^CALL\((\w+), (\w+)\)", source, re.MULTILINE)
    }


def export_faults(exported: set[str]) -> Iterator[str]:
    if missing := calls() - exported:
        yield f"it does not export {', '.join(sorted(missing))}"
    if extra := exported - calls():
        yield f"it also exports {', '.join(sorted(extra))}"


def code_faults(code: bytes, is_arm: bool) -> Iterator[str]:
    if is_arm:
        reader = capstone.Cs(capstone.CS_ARCH_ARM64, capstone.CS_MODE_ARM)
    else:
        reader = capstone.Cs(capstone.CS_ARCH_X86, capstone.CS_MODE_64)
    reader.skipdata = True
    instructions = [f"{name} {operands}" for _, _, name, operands in reader.disasm_lite(code, 0)]
    if fused := sum(bool(FUSED.match(line)) for line in instructions):
        yield f"it has {fused} fused multiply-adds"
    if not is_arm and not any(line.startswith("vmulpd ymm") for line in instructions):
        yield "it has no AVX2 loops"


def linux_faults(binary: Any, wheel: Path, tag: str) -> Iterator[str]:
    audit = subprocess.check_output([sys.executable, "-m", "auditwheel", "show", "--json", wheel])
    if (allowed := json.loads(audit)["overall_tag"]) != tag:
        yield f"auditwheel gives it the tag {allowed}"
    yield from export_faults({symbol.name for symbol in binary.exported_symbols})


def macos_faults(binary: Any, tag: str) -> Iterator[str]:
    major, minor, _ = binary.build_version.minos
    if (built_for := f"macosx_{major}_{minor}_{binary.header.cpu_type.name.lower()}") != tag:
        yield f"it is built for {built_for}"
    loaded = [library.name for library in binary.libraries if library.command.name != "ID_DYLIB"]
    if loaded != ["/usr/lib/libSystem.B.dylib"]:
        yield f"it loads {', '.join(loaded)}"
    if tag.endswith("arm64") and not binary.has_code_signature:
        yield "it has no signature, without which arm64 does not load it"
    if {"WEAK_DEFINES", "BINDS_TO_WEAK"} & {flag.name for flag in binary.header.flags_list}:
        yield "it has weak symbols, which the loader may share with another C++ runtime"
    # The linker exports a few names more. Since none is weak, no other library is bound to them.
    yield from export_faults({symbol.name[1:] for symbol in binary.exported_symbols if symbol.name.startswith("_gz_")})


def windows_faults(binary: Any) -> Iterator[str]:
    if (processor := binary.header.machine.name) != "AMD64":
        yield f"it is built for {processor}"
    for library in binary.imports:
        if not library.name.lower().startswith(("kernel32.", "api-ms-win-crt-")):
            yield f"it loads {library.name}, which is neither the system's core nor its C runtime"
    yield from export_faults({entry.name for entry in binary.get_export().entries})


def faults(wheel: Path) -> Iterator[str]:
    [tag] = {tag.platform for tag in parse_wheel_filename(wheel.name)[3]}
    with zipfile.ZipFile(wheel) as archive:
        binary: Any = lief.parse(archive.read(PACKAGED))
    if tag.startswith("macosx"):
        yield from macos_faults(binary, tag)
    elif tag.startswith("win"):
        yield from windows_faults(binary)
    else:
        yield from linux_faults(binary, wheel, tag)
    [code] = [section for section in binary.sections if section.name in (".text", "__text")]
    yield from code_faults(bytes(code.content), is_arm=tag.endswith(("aarch64", "arm64")))


@click.command(help=__doc__)
@click.argument("wheels", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
def main(wheels: tuple[Path, ...]) -> None:
    lief.logging.disable()  # it complains of each format that it tries in vain
    failed = False
    for wheel in wheels:
        found = list(faults(wheel))
        print(f"{wheel.name}: {'; '.join(found) or 'no fault'}")
        failed |= bool(found)
    sys.exit(int(failed))


if __name__ == "__main__":
    main()
