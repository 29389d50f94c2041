"""`gzmilp template`."""

from pathlib import Path

import click

from gzmilp.cli.common import PATH, complain
from gzmilp.io.doubts import shell_word
from gzmilp.io.template import write_template


@click.command()
@click.option("-o", "--output", type=PATH, required=True, help="A new .xlsx, .csv or .tsv file.")
def template(output: Path) -> None:
    """Write a table to fill in, which says what each column means."""
    write_template(output)
    complain(f"wrote {output}; fill it in, and check it with `gzmilp show {shell_word(str(output))}`")
