"""The same sheets in each format. A sheet is a list of rows, and a cell is None, a text, a number or a `Stored`."""

import io
import re
import zipfile
from dataclasses import dataclass
from html import escape

import xlsxwriter
import xlwt


@dataclass(frozen=True)
class Stored:
    """A number under a number format, or the value that a `formula` was saved with. `down` more cells are merged."""

    value: object
    code: str = ""
    shown: str = ""
    formula: str = ""
    down: int = 0


def with_unit(number, unit, style='0" {}"'):
    return Stored(number, style.format(unit), f"{number} {unit}")


def duration(minutes):
    return Stored(minutes / 1440, "[h]:mm", f"{minutes // 60}:{minutes % 60:02}")


def shown(cell):
    """What a spreadsheet shows of it, and saves as text."""
    if isinstance(cell, Stored):
        return cell.shown or shown(cell.value)
    return "" if cell is None else str(cell)


def _stored(cell):
    return cell if isinstance(cell, Stored) else Stored(cell)


def _cells(rows):
    for row, cells in enumerate(rows):
        yield from ((row, column, _stored(cell)) for column, cell in enumerate(cells) if cell is not None)


def xlsx(sheets, hidden_rows=()):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row in hidden_rows:
                sheet.set_row(row - 1, options={"hidden": True})
            for row, column, cell in _cells(rows):
                style = book.add_format({"num_format": cell.code}) if cell.code else None
                if cell.down:
                    sheet.merge_range(row, column, row + cell.down, column, cell.value, style)
                elif cell.formula:
                    sheet.write_formula(row, column, cell.formula, style, "" if cell.value is None else cell.value)
                else:
                    sheet.write(row, column, cell.value, style)
    return content.getvalue()


def xls(sheets, hidden_rows=()):
    """Its writer saves no formula's value."""
    book, content = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row in hidden_rows:
            sheet.row(row - 1).hidden = True
        for row, column, cell in _cells(rows):
            style = xlwt.easyxf(num_format_str=cell.code or None)
            if cell.down:
                sheet.write_merge(row, row + cell.down, column, column, cell.value, style)
            else:
                sheet.write(row, column, xlwt.Formula(cell.formula) if cell.formula else cell.value, style)
    book.save(content)
    return content.getvalue()


_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style", "number", "calcext")
)


def ods_of(tables, styles=""):
    """The file that has this XML as its sheets."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {_SPACES}><office:automatic-styles>{styles}</office:automatic-styles>"
            f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def ods_row(cells, more=""):
    return f"<table:table-row {more}>{''.join(map(_ods_cell, cells))}</table:table-row>"


def _ods_cell(cell):
    """It has no styles, so its format is known only by the text that it shows."""
    cell = _stored(cell)
    said = f'table:number-rows-spanned="{cell.down + 1}" ' if cell.down else ""
    if cell.formula:
        said += 'table:formula="of:={}" '.format(re.sub(r"([A-Z]\d+):([A-Z]\d+)", r"[.\1:.\2]", cell.formula))
    if cell.value is None:
        return f"<table:table-cell {said}/>"
    if isinstance(cell.value, str):
        said += 'office:value-type="string"'
    elif ":" in cell.code:
        hours, minutes = divmod(round(cell.value * 1440), 60)
        said += f'office:value-type="time" office:time-value="PT{hours}H{minutes:02}M00S"'
    else:
        said += f'office:value-type="float" office:value="{cell.value}"'
    return f"<table:table-cell {said}><text:p>{escape(shown(cell))}</text:p></table:table-cell>"


def ods(sheets, hidden_rows=()):
    tables = ""
    for name, rows in sheets.items():
        marks = dict.fromkeys(hidden_rows, 'table:visibility="collapse"')
        lines = "".join(ods_row(cells, marks.get(row, "")) for row, cells in enumerate(rows, 1))
        tables += f'<table:table table:name="{name}">{lines}</table:table>'
    return ods_of(tables)


def excel_xml(sheets, hidden_rows=()):
    codes, pages = {}, ""
    for name, rows in sheets.items():
        lines = [f'<Row ss:Hidden="{int(row in hidden_rows)}">' for row in range(1, len(rows) + 1)]
        for row, column, cell in _cells(rows):
            style = codes.setdefault(cell.code, len(codes))
            said = f'ss:Index="{column + 1}" ss:MergeDown="{cell.down}" ss:StyleID="s{style}"'
            said += f' ss:Formula="={cell.formula}"' if cell.formula else ""
            kind = "String" if isinstance(cell.value, str) else "Number"
            data = "" if cell.value is None else f'<Data ss:Type="{kind}">{escape(str(cell.value))}</Data>'
            lines[row] += f"<Cell {said}>{data}</Cell>"
        pages += f'<Worksheet ss:Name="{name}"><Table>{"</Row>".join(lines)}</Row></Table></Worksheet>'
    styles = "".join(
        f'<Style ss:ID="s{k}"><NumberFormat ss:Format="{escape(code)}"/></Style>' for code, k in codes.items()
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    book = f'<Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>{styles}</Styles>{pages}</Workbook>'
    return f'<?xml version="1.0"?>{book}'.encode()


def html(sheets, hidden_rows=()):
    """A page has one sheet, and of each cell only what it shows."""
    [rows] = sheets.values()
    lines, covered = [], set()
    for row, cells in enumerate(rows, 1):
        line = '<tr style="display:none">' if row in hidden_rows else "<tr>"
        for column, cell in enumerate(map(_stored, cells)):
            if (row, column) not in covered:
                line += f'<td rowspan="{cell.down + 1}">{escape(shown(cell))}</td>'
            covered.update((row + k, column) for k in range(1, cell.down + 1))
        lines.append(line + "</tr>")
    return f"<html><body><table>{''.join(lines)}</table></body></html>".encode()


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods, "xml": excel_xml}
