"""The availability in a table."""

import io

import pytest

import gzmilp
from gzmilp import InputError


def table(text, **options):
    return gzmilp.read(io.StringIO(text.replace("|", "\n")), **options)


@pytest.mark.parametrize(
    "text",
    [
        "family,a,b,s1,s2,availability|f,1,2,3,4,|f,5,6,3,4, Item",
        "job,a,b,Job Availability|p,1,2,item|q,5,6,ITEM",
        "job,a,b,availability|p,1,2,|q,5,6,|,,,item",
        "job,1,2,3|M1,1,5,2|M2,2,6,2|Availability,item,,",
        "job,machine,time,availability|p,1,1,item|p,2,2,|q,1,5,|q,2,6,",
    ],
)
def test_one_cell_of_a_table_is_enough(text):
    assert table(text).availability == "item"


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (("item", "batch"), "row 3: availability is batch, which conflicts with item in row 2"),
        (("item", "in stock"), "row 3: availability must be 'batch' or 'item', not 'in stock'"),
        (("", "itme"), "row 3: availability must be"),
        (("Items", "Items"), "row 2: availability must be"),
        (("piecewise", "piecewise"), "row 2: availability must be"),
    ],
)
def test_a_doubtful_column_is_refused(cells, said):
    with pytest.raises(InputError, match=said):
        table("job,a,b,availability|p,1,2,{}|q,5,6,{}".format(*cells))


@pytest.mark.parametrize("cells", [("yes", "yes"), ("in stock", "ordered"), ("95%", "80%"), ("2024-05-01", "")])
def test_a_plants_own_column_is_ignored_with_a_note(cells):
    instance = table("family,a,b,s1,s2,availability|f,1,2,3,4,{}|f,5,6,3,4,{}".format(*cells))
    assert (instance.availability, instance.notes) == ("batch", ("ignored the column 'availability'",))
