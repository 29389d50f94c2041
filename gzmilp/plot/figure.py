"""A Matplotlib figure that suits a paper and a notebook."""

import io
from contextlib import AbstractContextManager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

_TRUETYPE = 42


def journal_fonts() -> AbstractContextManager[None]:
    """Within the block a PDF or EPS embeds TrueType fonts. Matplotlib's default is Type 3, which journals reject."""
    return mpl.rc_context({"pdf.fonttype": _TRUETYPE, "ps.fonttype": _TRUETYPE})


class PaperFigure(Figure):
    """It is saved with `journal_fonts` by whoever saves it, and a notebook shows it without pyplot."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        """As `Figure.savefig`."""
        with journal_fonts():
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()
