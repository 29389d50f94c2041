import pytest
from helpers.workbooks import xlsx


@pytest.fixture
def table(tmp_path):
    def write(text=None, **sheets):
        """A text, or a workbook with these sheets."""
        path = tmp_path / ("t.csv" if text else "t.xlsx")
        if text:
            path.write_text(text.replace("|", "\n"), encoding="utf-8")
        else:
            grids = {name: [line.split(",") for line in lines.split("|")] for name, lines in sheets.items()}
            path.write_bytes(xlsx(grids))
        return path

    return write
