"""A table to fill in. It has no example rows, which could stay behind as jobs; its guide has the examples."""

from pathlib import Path
from typing import Any, NamedTuple

from gzmilp.errors import InputError
from gzmilp.io import check_suffix
from gzmilp.io.files import PathLike, replacing
from gzmilp.io.tables.grid import letters
from gzmilp.io.tables.grids import GUIDE_SHEET
from gzmilp.io.tables.grids.delimited import GUIDE
from gzmilp.io.tables.writing import BOLD, MOST_ROWS, TABLE_SUFFIXES, print_one_page_wide, row_height, write_table


class _Column(NamedTuple):
    header: str
    meaning: str
    examples: tuple[Any, ...]


_COLUMNS = (
    _Column(
        "family", "The name of the jobs that share their setups and may go in one batch.", ("gears", "shafts", "shafts")
    ),
    _Column("job", "The name of the job: an order or a part. It may stay empty.", ("G-12", "S-1", "S-2")),
    _Column("a", "The time of one piece on the first machine.", (4, 1, 2)),
    _Column("b", "The time of one piece on the second machine.", (8, 2, 4)),
    _Column("s1", "The setup of the first machine before each batch of the family; 0 if none.", (2, 3, 3)),
    _Column("s2", "The same on the second machine. One row of each family is enough for both.", (2, 5, 5)),
    _Column("count", "How many such pieces there are; 1 if it is empty.", (1, 1, 4)),
    _Column("max_batch_size", "Optional: the most pieces in one batch of the family.", (None, 3, None)),
    _Column("max_batches", "Optional: the most batches of the family.", (None, None, None)),
    _Column(
        "transport_time", "Optional: how long a batch takes from the first machine to the second.", (None, None, None)
    ),
    _Column(
        "setups",
        "Optional: attached if the second machine is set up only once the batch is there; detached, the default, if "
        "that may be done ahead. One row is enough.",
        ("attached", None, None),
    ),
)
_HOW = (
    "Fill in one row for each job, below the header.",
    "Give all times in one unit: as plain numbers, each with its unit as in 5 min, or as h:mm.",
    "Columns of your own, such as Customer or Due date, are carried on to the plan.",
    "`gzmilp show FILE` prints how the table is read, and `gzmilp solve FILE -o plan.xlsx` makes the plan.",
)
_NAMES = ("family", "job")
_MEANING_WIDTH = 80


def write_template(path: PathLike) -> None:
    """Write a table to fill in, as xlsx, CSV or TSV. A file that is there, and may be filled in, is never replaced."""
    suffix = check_suffix(path, TABLE_SUFFIXES)
    if Path(path).is_file() and Path(path).stat().st_size:
        raise InputError(f"cannot write {path}: it is there already, and may be filled in; delete it, or name another")
    if suffix == ".xlsx":
        with replacing(path) as scratch:
            _workbook().save(scratch)
        return
    guide = [f"{GUIDE} table. The lines that start with # are not read, and may stay.", *(f"# {line}" for line in _HOW)]
    for column in _COLUMNS:
        examples = [example for example in column.examples if example is not None]
        guide.append(f"# {column.header}: {column.meaning}" + (f" For example {examples[-1]}." if examples else ""))
    write_table(path, [*([line] for line in guide), [column.header for column in _COLUMNS]], "jobs")


def _workbook() -> Any:
    import openpyxl

    book = openpyxl.Workbook()
    jobs = book.worksheets[0]
    jobs.title = "jobs"
    _fill_jobs(jobs)
    _fill_guide(book.create_sheet(GUIDE_SHEET))
    return book


def _fill_jobs(sheet: Any) -> None:
    """Each column says what it means when one of its cells is selected."""
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    for number, column in enumerate(_COLUMNS, 1):
        letter = letters(number)
        sheet.cell(1, number, column.header).font = Font(**BOLD)
        sheet.column_dimensions[letter].width = max(12, len(column.header) + 3)
        if column.header in _NAMES:
            sheet.column_dimensions[letter].number_format = "@"  # so that 007 and 3-12 stay names
        hint = DataValidation(promptTitle=column.header, prompt=column.meaning, showInputMessage=True)
        hint.add(f"{letter}1:{letter}{MOST_ROWS}")
        sheet.add_data_validation(hint)
    print_one_page_wide(sheet, 1)


def _fill_guide(sheet: Any) -> None:
    from openpyxl.styles import Alignment, Font

    for line in *_HOW, "This sheet is not read, and may stay.":
        sheet.append([line.replace("the header", "the header of the sheet 'jobs'")])
    sheet.append([])
    sheet.append(["column", "meaning", "three example rows"])
    for cell in sheet[sheet.max_row]:
        cell.font = Font(**BOLD)
    for column in _COLUMNS:
        sheet.append([column.header, column.meaning, *column.examples])
        sheet.row_dimensions[sheet.max_row].height = row_height([(column.meaning, _MEANING_WIDTH)])
        for cell in sheet[sheet.max_row]:
            cell.alignment = Alignment(wrap_text=True, horizontal="left", vertical="top")
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 18, _MEANING_WIDTH
    print_one_page_wide(sheet, 1)
    sheet.freeze_panes = None
