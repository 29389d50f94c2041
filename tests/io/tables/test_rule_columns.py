"""Plant rules in the columns of a table."""

import io

import pytest

import gzmilp
from gzmilp import InputError

TABLE = "family,job,a,b,s1,s2,{}\nA,x,1,2,1,1,{}\nA,y,3,4,1,1,{}\nB,z,5,6,2,2,\n"


def table(header, first=2, second="", **options):
    return gzmilp.read(io.StringIO(TABLE.format(header, first, second)), **options)


@pytest.mark.parametrize(
    ("header", "rule"),
    [
        ("max_batch_size", "max_batch_size"),
        ("Max. Batch Size (pcs)", "max_batch_size"),
        ("Maximum number of batches", "max_batches"),
        ("Transport time", "transport_time"),
    ],
)
def test_a_header_that_can_mean_nothing_else(header, rule):
    assert (table(header).rules, table(header).notes) == ({rule: {"A": 2}}, ())


@pytest.mark.parametrize(
    ("header", "rule"),
    [
        ("Capacity", "max_batch_size"),
        ("Max batch size (kg)", "max_batch_size"),
        ("Max batches (per day)", "max_batches"),
        ("Transport time (to customer)", "transport_time"),
    ],
)
def test_any_other_header_is_a_rule_only_if_named(header, rule):
    passed_over = table(header, columns={"count": None})
    assert not passed_over.rules
    assert f"{rule}={header}" in passed_over.notes[-1]
    assert table(header, columns={rule: header}).rules == {rule: {"A": 2}}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("max_batches", 2, 3), "row 3: max_batches of family 'A' is 3, which conflicts with 2 in row 2"),
        (("max_batch_size", "", 0), "row 3: family 'A': max_batch_size must be a whole number of at least 1"),
        (("max_batches,max_batch_size", "1,1", ","), "row 2: family 'A': .* room for only 1 of its 2 jobs"),
        (("Transport time (days)", 2, 2), "a is 1 with no unit"),
    ],
)
def test_a_tables_bad_rules(cells, message):
    with pytest.raises(InputError, match=message):
        table(*cells)


@pytest.mark.parametrize(
    "text",
    [
        "family,job,a,b\nA,x,1,2\nA,y,3,4\n\nfamily,s1,s2,max batches,transport time\nA,1,1,1,120\n",
        "family,job,machine,time,setup,max batches,transport time\nA,x,M1,1,2,1,\nA,x,M2,3,1,,120\n",
        "family,a (min),b (min),max batches,transport time (h)\nA,1,2,1,2\n",
    ],
)
def test_rules_in_tables_of_other_shapes(text):
    assert gzmilp.read(io.StringIO(text)).rules == {"max_batches": 1, "transport_time": 120}
