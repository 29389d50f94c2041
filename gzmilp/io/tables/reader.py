"""The stages of reading a table, in their order."""

from collections.abc import Sequence

from gzmilp.instance import Instance
from gzmilp.io.doubts import refusal
from gzmilp.io.tables.answers import Answers
from gzmilp.io.tables.columns import find_columns
from gzmilp.io.tables.families import find_families
from gzmilp.io.tables.grid import Grid
from gzmilp.io.tables.instances import build_instance
from gzmilp.io.tables.joins import join_others
from gzmilp.io.tables.layout.locate import find_layout
from gzmilp.io.tables.routes import find_route
from gzmilp.io.tables.rows.judge import judge_rows
from gzmilp.io.tables.table import through
from gzmilp.io.tables.units.convert import convert_units
from gzmilp.io.tables.unread.absences import account_for_unread

STAGES = judge_rows, join_others, find_families, convert_units, find_route, account_for_unread
"""Those from one `Table` to the next. What was left unread comes before the instance, which a doubt would spoil."""


def read_table(sheets: Sequence[Grid], answers: Answers, name: str) -> Instance:
    """The instance that these grids hold, or else a refusal with all their doubts."""
    layout = find_layout(sheets, answers)
    table = through(find_columns(layout), *STAGES)
    if table.doubts:
        raise refusal(table.doubts)
    return build_instance(table, layout.sheets, name)
