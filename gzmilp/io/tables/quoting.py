"""The apostrophe before text that a table cannot hold as it is. Writing puts it there, and reading takes it off.

Such text has spaces at its ends. In delimited text it may also start as a formula does, or have control characters,
which are then spelt as in `\\x1b`.
"""

import re

FORMULA_STARTS = ("=", "+", "-", "@")

_CONTROLS = "\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069"
_CONTROL = re.compile(f"[{_CONTROLS}]")
_TO_SPELL = re.compile(rf"[\\{_CONTROLS}]")
_SPELT = re.compile(r"\\(?:x([0189][0-9a-f]|5c|7f)|u(202[89a-e]|206[6-9]))")


def _needs_quote(text: str, formulas: bool) -> bool:
    bare = text.lstrip("'")
    return bare != bare.strip() or (formulas and bare.startswith(FORMULA_STARTS))


def quoted_text(text: str, formulas: bool = True) -> str:
    """The text as a cell holds it. `formulas` says that the cell is one of delimited text."""
    marked = f"'{text}" if _needs_quote(text, formulas) else text
    is_mistakable = marked.startswith("'") and _SPELT.search(marked)
    if formulas and (is_mistakable or _CONTROL.search(text)):
        return "'" + _TO_SPELL.sub(_spelt, text)
    return marked


def unquoted(text: str, formulas: bool) -> str | None:
    """What `quoted_text` made this text from, which starts with an apostrophe; None if that is the user's own."""
    if formulas and _SPELT.search(text):
        return _SPELT.sub(lambda code: chr(int(code[1] or code[2], 16)), text[1:])
    return text[1:] if _needs_quote(text, formulas) else None


def _spelt(character: re.Match[str]) -> str:
    code = ord(character[0])
    return f"\\x{code:02x}" if code < 256 else f"\\u{code:04x}"
