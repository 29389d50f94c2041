"""From a file's bytes to its text.

Statistical detectors guess badly on a few names among many numbers. So a Windows code page is accepted only if it
spells those names in the alphabet of one language, and no other code page spells them differently.
"""

import codecs
import re

from gzmilp.errors import InputError
from gzmilp.io.doubts import Doubt, answer, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ALPHABETS = {
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1252": ("äöüßé", "àâçéèêëîïôùûüœ", "áéíñóúüºª", "áàâãçéêíóôõúºª", "àèéìòù", "åäöé", "åæøé", "éëïöüäåçñ"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєії",),
    "cp1254": ("çğıİöşü",),
}
_SYMBOLS = "\xa0°±×§µ€½¼–—‘’‚“”„«»…·®©™Øø"  # noqa: RUF001
_CYRILLIC = "[\u0430-\u0491]"
# What no language writes: Latin and Cyrillic in one word, a Cyrillic letter alone, an ordinal sign within a word.
_MISSPELT = re.compile(
    f"œ(?![ui])|[a-z]{_CYRILLIC}|{_CYRILLIC}[a-z]|(?<!{_CYRILLIC}){_CYRILLIC}(?!{_CYRILLIC})|[ºª][a-z]"
)


def decode(data: bytes, encoding: str | None = None, notes: list[str] | None = None) -> str:
    """The text, without a byte-order mark and with something in it. A code page that was guessed goes to `notes`."""
    encoding = encoding or _declared(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding}: {error}") from None
        text = data.decode(page := _code_page(data))
        if notes is not None:
            notes.append(f"the file is not UTF-8, and is read as {page}; see --encoding")
    if "\0" in text.rstrip("\0"):
        raise InputError("the file is not text")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _declared(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for zeros, others, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    if b"\0" in data:
        raise InputError("the file is not text")
    words = list(dict.fromkeys(word for word in re.findall(rb"[A-Za-z\x80-\xff]+", data) if not word.isascii()))
    readings: dict[str, str] = {}
    for page, alphabets in _ALPHABETS.items():
        try:
            text = b" ".join(words).decode(page)
        except UnicodeError:
            continue
        letters = {character for character in set(text) if not character.isascii()} - set(_SYMBOLS)
        is_spelt = any(letters <= set(alphabet + alphabet.upper()) for alphabet in alphabets)
        if is_spelt and not _MISSPELT.search(text.lower()):
            readings.setdefault(text, page)
    if not readings and data.decode("cp1250", "replace") == data.decode("cp1252", "ignore"):
        return "cp1252"  # letters of several languages, on which the two Latin pages agree
    if len(readings) == 1:
        return next(iter(readings.values()))
    spellings = [{word.decode(page, "replace") for page in readings.values()} for word in words]
    word = next((word for word, options in zip(words, spellings, strict=True) if len(options) > 1), words[0])
    line = len(data[: data.index(word) + 1].splitlines())
    spelt = {page: word[:30].decode(page, "replace") for page in readings.values() or _ALPHABETS}
    options = " or ".join(f"{text!r} ({page})" for page, text in spelt.items())
    question = (
        f"the file is not UTF-8 and its code page is ambiguous, reading {options}; "
        "save it as UTF-8, or name the code page with --encoding"
    )
    answers = (answer(f"for {text!r}", ("encoding", page)) for page, text in spelt.items())
    raise refusal([Doubt(f"line {line}", question, tuple(answers))])
