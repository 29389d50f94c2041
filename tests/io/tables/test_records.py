"""JSON that holds a table."""

import io
import json

import pandas as pd
import pytest
from helpers.tables import FAMILIES, STANDARD, content, times

import gzmilp

FRAME = pd.read_csv(io.StringIO(STANDARD.replace("|", "\n")))
RECORDS = FRAME[["family", "job", "a", "b"]].to_dict("records")


def read(document, **options):
    return gzmilp.read(io.StringIO(document if isinstance(document, str) else json.dumps(document)), **options)


@pytest.mark.parametrize(
    "document",
    [
        *(FRAME.to_json(orient=orient) for orient in ("records", "columns", "index", "split", "table")),
        FRAME.to_json(orient="records", lines=True),
        FRAME.to_dict("list"),
        [line.split(",") for line in STANDARD.split("|")],
        {"page": 1, "data": FRAME.to_dict("records")},
        {"jobs": RECORDS, "families": [{"name": "rods", "setup": [2, 1]}, {"name": "pins", "setup": [1, 2]}]},
    ],
)
def test_each_form_gives_the_table(document):
    assert content(read(document)) == FAMILIES


def test_the_keys_beside_a_table_are_its_loose_lines():
    instance = read({"jobs": FRAME.to_dict("records"), "setups": "attached", "max_batches": 1})
    assert (instance.setups, instance.rules) == ("attached", {"max_batches": 1})


@pytest.mark.parametrize(
    ("document", "said"),
    [
        ([{"a": 1, "b": 2}, {"a": 1, "b": None}], "record 2: b is missing"),
        ([{"a": 1, "b": 2, "Antal": 3}], "'Antal' could hold quantities"),
        ({"jobs": RECORDS, "changeover": 4}, "no setups, but"),
        ({"jobs": RECORDS, "ready": [0, 5]}, "give --ready"),
        ([["x", 3, 6], ["y", 7, 2]], "no header"),
        ({"familes": [{"setup": [1, 1], "jobs": [[1, 1]]}]}, "did you mean 'families'"),
    ],
)
def test_what_is_refused(document, said):
    with pytest.raises(gzmilp.InputError, match=said):
        read(document)


def test_a_record_is_dropped_by_its_number():
    assert times(read(RECORDS, drop=2)) == [(3, 6), (4, 5)]
