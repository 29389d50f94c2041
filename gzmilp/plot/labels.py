"""Users' names in a picture: short enough to fit, distinct, and in a font that has their letters."""

import os
import warnings
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from unicodedata import east_asian_width

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from gzmilp.display.text import printable


def width(text: str) -> int:
    """In Latin letters, of which a Chinese character takes two."""
    return len(text) if text.isascii() else sum(1 + (east_asian_width(letter) in "WF") for letter in text)


def short_names(names: Iterable[str], longest: int) -> dict[str, str]:
    """A label for each name, of at most about this length, and unlike every other label."""
    full = {name: printable(name) for name in names}
    labels = {name: printable(text, longest) for name, text in full.items()}
    for _ in range(2):
        for group in _alike(labels):
            texts = [full[name] for name in group]
            start = len(os.path.commonprefix(texts))  # noqa: RUF071
            start = max(0, min(start - 2, max(map(len, texts)) - longest // 2))  # keep the part where they differ
            for name, text in zip(group, texts, strict=True):
                head = text[: min(start, longest // 2 - 1)]
                if len(text) > longest:
                    gap = "…" if start > len(head) else ""
                    labels[name] = printable(head + gap + text[start:], longest)
    while groups := _alike(labels):
        for group in groups:
            labels |= {name: f"{labels[name]} #{number}" for number, name in enumerate(group, 1)}
    return labels


def _alike(labels: dict[str, str]) -> list[list[str]]:
    groups = defaultdict(list)
    for name, label in labels.items():
        groups[label].append(name)
    return [group for group in groups.values() if len(group) > 1]


def fit_fonts(texts: Iterable[Text]) -> None:
    """Add installed fonts for the letters that a text's own font lacks, and warn of those that no font has."""
    lacking: dict[str, None] = {}
    for text in texts:
        if letters := [letter for letter in dict.fromkeys(text.get_text()) if not letter.isascii()]:
            own = _letters_of(font_manager.findfont(text.get_fontproperties()))
            fonts = {letter: _font_with(letter) for letter in letters if ord(letter) not in own}
            lacking |= dict.fromkeys(letter for letter, font in fonts.items() if not font)
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *filter(None, fonts.values())])))
    if lacking:
        warnings.warn(
            f"no installed font has the letters {printable(''.join(lacking), 20)!r}, so the picture shows boxes for "
            "them; install a font for their script, such as Noto Sans",
            stacklevel=2,
        )


@cache
def _letters_of(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # removed since Matplotlib listed it, or of a kind that it cannot draw
        return frozenset()


def _font_with(letter: str) -> str | None:
    return next((name for name, path in _fonts() if ord(letter) in _letters_of(path)), None)


@cache
def _fonts() -> list[tuple[str, str]]:
    """Upright fonts by name and file, those without serifs first. "Last Resort" has a box for every letter."""
    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, NotImplementedError):
            manager.addfont(path)  # Matplotlib's list is as old as its first run
    fonts = [font for font in manager.ttflist if font.style == "normal" and 300 < _weight(font.weight) < 600]
    fonts.sort(key=lambda font: (_weight(font.weight) != 400, "Sans" not in font.name, font.name))
    return [(font.name, font.fname) for font in fonts if "lastresort" not in font.name.lower().replace(" ", "")]


def _weight(weight: str | int) -> int:
    return weight if isinstance(weight, int) else font_manager.weight_dict.get(weight, 0)
