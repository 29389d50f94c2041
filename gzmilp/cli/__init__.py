"""The `gzmilp` command. docs/cli.md is its manual."""

import gc
import io
import os
import sys
from typing import Any

import click

from gzmilp.cli.bench import bench
from gzmilp.cli.common import FAULT, USAGE, complain, complain_in_lines
from gzmilp.cli.convert import convert
from gzmilp.cli.files import export, plot
from gzmilp.cli.instances import generate, library
from gzmilp.cli.report import report
from gzmilp.cli.show import show
from gzmilp.cli.signals import INTERRUPTED, take_signals
from gzmilp.cli.solve import solve
from gzmilp.cli.template import template
from gzmilp.cli.verify import verify
from gzmilp.cli.worst import worst
from gzmilp.core.version import __version__
from gzmilp.errors import DisagreementError, InputError
from gzmilp.io.doubts import QuestionError


class _Commands(click.Group):
    """Turns our errors into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except QuestionError as error:
            complain_in_lines(f"error: {error}")
            ctx.exit(USAGE)
        except InputError as error:
            complain(f"error: {error}")
            ctx.exit(USAGE)
        except DisagreementError as error:
            complain(f"DISAGREEMENT: {error}")
            ctx.exit(FAULT)
        except MemoryError:
            complain("error: out of memory")
            ctx.exit(FAULT)
        except KeyboardInterrupt:
            complain("interrupted")
            ctx.exit(INTERRUPTED)


@click.group(
    cls=_Commands,
    commands=[solve, show, template, verify, convert, export, plot, generate, library, bench, report, worst],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(__version__, prog_name="gzmilp")
def cli() -> None:
    """Batch job families in the two-machine flow shop, and prove the least makespan."""


def main() -> None:
    """The entry point."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start a thread on every core
    gc.set_threshold(4_000_000, 10**6)  # large instances are millions of small objects, none in a cycle
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    take_signals()
    try:
        cli(prog_name="gzmilp")
    finally:
        gc.freeze()  # or the interpreter would look through all of them once more as it ends
