"""Random tables: each is read rightly, or refused with options that lead to the right instance."""

import os
from collections import Counter

import pytest
from helpers.answering import attempt, questions, tries_needed
from helpers.kept_tables import FORMS, kept_table
from helpers.tables import SETUPS

from gzmilp.io.tables.answers import Answers
from gzmilp.io.tables.columns import find_columns
from gzmilp.io.tables.grids.delimited import Split
from gzmilp.io.tables.layout.locate import find_layout
from gzmilp.io.tables.reader import STAGES

EXAMPLES = 3000 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 200


@pytest.mark.slow
def test_random_mixtures_are_read_rightly_or_refused_with_the_way_to_it(tmp_path):
    tries, drawn = Counter(), set()
    for seed in range(EXAMPLES):
        kept = kept_table(seed)
        path = tmp_path / f"t{kept.suffix}"
        path.write_bytes(kept.content)
        drawn |= kept.drawn
        outcome, given = attempt(path), ""
        if "foreign" in kept.drawn and isinstance(outcome, str):
            assert questions(outcome), f"seed {seed} is refused with no way to go on"
            given = kept.named_columns()
            outcome = attempt(path, given)
        if not isinstance(outcome, str):
            assert kept.is_right(outcome), f"seed {seed} is misread"
            tries[1 if given else 0] += 1
        elif kept.answerable:
            tries[tries_needed(path, kept.is_right, given=given)] += 1
    refused = tries.total() - tries[0]
    assert tries[0] > 0.55 * EXAMPLES  # most of the others have a header that no reader could know
    assert tries[1] > 0.8 * refused
    assert tries[None] <= 0.005 * refused
    assert drawn >= {*FORMS, "headers", "cells", "durations", "foreign"}


def test_no_stage_changes_the_table_that_it_is_given():
    text = f"Plan|family,job,a (s),b (s),Due|pins,x,3,6,9|,y,7,2,9|pins Total,,10,8,|rods,z,4,5,9||{SETUPS}"
    table = find_columns(find_layout([Split(text.replace("|", "\n"), ",").grid()], Answers()))
    for stage in STAGES:
        before = repr(table)
        result = stage(table)
        assert (repr(table), repr(stage(table))) == (before, repr(result))
        table = result
    assert (table.lines, table.times.amounts["s1"]) == ([3, 4, 6], [1, 1, 2])
