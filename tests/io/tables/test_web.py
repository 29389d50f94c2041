"""HTML tables, as web systems export them."""

import io

import pytest
from helpers.answering import attempt
from helpers.tables import FAMILIES, JOBS, JOHNSON, SETUPS, STANDARD, content

import gzmilp

TWO_ROWS = (
    "<!DOCTYPE html><head><title>Plan 5</title><style>td{width:9px}</style></head><h1>Pins &amp; rods</h1><table>"
    "<tr><th rowspan=2>Family<th rowspan=2>Job<th colspan=2>Time<th colspan=2>Setup<tr><th>M1<th>M2<th>M1<th>M2"
    "<tr><td rowspan=2>pins<td>x<td>3&nbsp;<td><b>6</b><td rowspan=2>1<td rowspan=2>2<tr><td>y<td>7<td>2"
    "<tr style='display: none'><td>rods<td>z<td>4<td>5<td>2<td>1<tr><td colspan=2>Total<td>14<td>13</table>"
)


def page(text):
    rows = ("<tr>" + "".join(f"<td>{cell}</td>" for cell in line.split(",")) for line in text.split("|"))
    return f"<table>{''.join(rows)}</table>"


@pytest.mark.parametrize(
    "text",
    [
        TWO_ROWS,
        page(JOBS) + "<p>Setups</p>" + page(SETUPS),
        f"<table><tr><td>{page(STANDARD)}</td></tr></table>",
        page(STANDARD).replace("<td>7<", '<td x:num="7">6.9<'),
        "MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
        + page(STANDARD).replace("pins", "pi=\nns"),
    ],
)
def test_a_page_under_excels_suffix(tmp_path, text):
    (tmp_path / "t.xls").write_text(text, encoding="utf-16")
    assert content(gzmilp.read(tmp_path / "t.xls")) == FAMILIES


def test_a_page_names_its_own_encoding():
    data = f'<meta charset="windows-1250">{page("job,a,b|pręty,1,2")}'.encode("cp1250")
    assert gzmilp.read(io.BytesIO(data)).families[0].name == "pręty"


def test_a_page_has_the_notes_of_a_workbook():
    notes = gzmilp.read(io.StringIO(TWO_ROWS)).notes
    assert {"hidden cells are read like the others, in row 6", "left out as totals: row 7 ('Total')"} <= set(notes)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("<html><p>Please log in</p>", "without a table"),
        (page(JOHNSON).replace("<tr><td>z", "<!-- <tr><td>z"), "never closed"),
        ("<table>" + "<tr><td colspan=1000 rowspan=60000>x" * 500, "merged over more cells than the limit"),
    ],
)
def test_a_bad_page_is_refused(text, said):
    assert said in attempt(io.StringIO(text))
