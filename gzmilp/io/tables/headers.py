"""What a header says of its column, whatever its case, spacing and order of words."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from gzmilp.instance import FAMILY_RULES, LIMITS
from gzmilp.io.tables.measures import HOUR, MINUTE, PER, UNITS, Basis, Per, per_what
from gzmilp.io.tables.words import any_of, by_word, stems, whole, words

OF_INSTANCE = ("setups", "instance", "origin", "resolution", "machines", "unit", "ready")
FAMILY_ROLES = ("s1", "s2", *FAMILY_RULES)
"""What a family has one value of. It may stand in any of the family's lines, or in a table of families."""
OPERATION_ROLES = ("machine", "step", "time", "setup")
"""Those of a table with a row for each operation."""
PROCESSING_ROLES = ("a", "b", "time")
SETUP_ROLES = ("s1", "s2", "setup")
TIME_ROLES = (*PROCESSING_ROLES, *SETUP_ROLES, "transport_time")
ROLES = ("family", "job", "a", "b", *FAMILY_ROLES, "count", *OPERATION_ROLES)
"""What a user may name a column for."""
OF_MACHINES = {"a": ("time", 1), "b": ("time", 2), "s1": ("setup", 1), "s2": ("setup", 2)}
"""The kind and the machine of each role that has one."""
DETAIL = "detail: "
"""Starts the header of a column that is only carried through."""

EXACT, WORDS, GUESS = 0, 1, 2

LONGEST_HEADER = 100
BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
PARTS = by_word("part")
"""The kind of each word that headers are made of."""


class Meaning(NamedTuple):
    """`kind` is a role, `time` or `setup` with a machine's number, `other` for what is surely none, or empty."""

    kind: str = ""
    machine: int | None = None
    rank: int = GUESS
    """Whether the header is one of the exact names, is made of known words, or has unknown words too."""
    unit: int | None = None
    """For a header such as "h:mm" or "mm:ss", that of the first part."""
    names_machine: bool = False
    """Whether it has a word for a machine, as "M1" has and "A" has not."""
    remark: bool = False
    """Whether it has something in brackets that is no known unit."""
    per: Per | None = None
    """What it says the numbers are, if not the times of one piece."""

    @property
    def is_rate(self) -> bool:
        """Whether it heads pieces in a time."""
        return self.per is not None and self.per.basis is Basis.RATE


_EXACT: dict[str, tuple[str, int | None]] = {
    name: OF_MACHINES.get(role, (role, None)) for name, role in by_word("name").items()
}
_BESIDE = {
    "count": ("thing", "job"),
    "family": ("label", "thing", "job"),
    "job": ("label",),
    "setup": ("time", "machine"),
    "time": ("machine", "step", "job"),
    "machine": ("label",),
    "step": ("label",),
    "label": ("thing",),
}
"""For a header without a machine's number: each kind, and the words that may stand beside its own."""
_ORDINALS = {word: int(number) for word, number in by_word("ordinal").items()}
_PIECE = re.compile(
    any_of(["job", "qty", *(word for word in PARTS | _ORDINALS if len(word) > 3)]) + "|(?:id|no|[mab])$"
)
_CLOCK_FORM = re.compile(r"\[?\b(h+|m+)\]?:(?:mm?|ss?)(?::ss?)?\b", re.IGNORECASE)


def speaks_of_setups(text: str) -> bool:
    """Whether the text has a word for a setup in it."""
    return bool(stems("of setups").search(text, 0, 200) or whole("for a setup").search(text, 0, 200))


def speaks_of_counts(text: str) -> bool:
    """Whether the text has a word for a quantity in it."""
    return bool(stems("of counts").search(text, 0, 200)) or meaning(text).kind == "count"


def starts_header(first: str) -> bool:
    """Whether a line with this first cell starts as "Job, 1, 2, 3" does, and so is a header though it has numbers."""
    return meaning(first).kind in ("family", "job")


def is_known(word: str) -> bool:
    """Whether headers are made of such words."""
    pieces = words("pieces", "one piece")
    return all(part in PARTS or part in UNITS or part in pieces or part.isdigit() for part in words_in(word))


def machine_name(label: str, kinds: tuple[str, ...] = ("time",)) -> str:
    """The header without its unit and its words of these kinds, as "Saw" of "Saw time (min)"; or nothing."""
    label = _CLOCK_FORM.sub("", label[: 2 * LONGEST_HEADER])
    label = BRACKET.sub(lambda part: "" if meaning(f"x {part[0]}").unit else part[0], label)
    label = re.sub(r"(?i)\b(set|change)[- ](up|over)\b", r"\1\2", label)
    parts = re.split(r"[\s_]+|(?<=[a-z\d])(?=Time|Machine|On[A-Z])", label.replace("()", "").strip(" :*"))
    kept = [word for word in parts if PARTS.get(word.lower()) not in (*kinds, "filler") or word.lower() == "work"]
    if meaning(label).unit:
        kept = [word for word in kept if word.lower() not in (*UNITS, "in", "/")]
    name = " ".join(kept).strip(" :,-/")
    is_generic = re.fullmatch(r"[abpt]?[ij]?\d*|machine[12]|(?:time|processing)+\d", re.sub(r"[\W_]", "", name.lower()))
    return "" if is_generic else name


def plain_header(label: str) -> str:
    """Lower case, without spacing, punctuation or a remark in brackets; a number in brackets is part of the name."""
    return re.sub(r"[(\[][^\d()\[\]]*[)\]][\s:.*]*$|[\W_]", "", label[:LONGEST_HEADER].lower())


@lru_cache(4096)
def meaning(label: str) -> Meaning:
    """What the header means."""
    label = label[:LONGEST_HEADER]
    if label.startswith(DETAIL):
        return Meaning("detail", None, EXACT)
    if not any(map(str.isalpha, label)) or re.match(r"(?:number|num|no|n)[\W_]*(?:of[\W_]*)?jobs", label.lower()):
        return Meaning()
    if _EXACT.get(plain_header(label), ("",))[0] in FAMILY_RULES:
        return _rule(label)
    if not (per := per_what(label)):
        return _meaning(label)
    sense = _meaning(PER.sub(r"\1", label))
    if sense.kind not in ("time", "setup", "other"):  # "Qty per box" is not the quantity
        sense = Meaning() if per.basis is Basis.RATE else _meaning(label)
    return sense._replace(per=per)


def _rule(label: str) -> Meaning:
    """A plant rule's name means the rule only with nothing in brackets but its own unit: not "Max batch size (kg)"."""
    sense = _meaning(label)
    return sense._replace(remark=False) if has_own_unit(sense.kind, label) else Meaning()


def has_own_unit(rule: str, label: str) -> bool:
    """Whether the header has nothing in brackets but a unit that this plant rule can have."""
    said = " ".join(BRACKET.findall(label[:LONGEST_HEADER])).lower().strip(" .")
    if rule in LIMITS:
        return not said or (rule == "max_batch_size" and said in words("pieces"))
    return not said or said.removeprefix("in ") in UNITS or bool(_CLOCK_FORM.fullmatch(said))


def _meaning(label: str) -> Meaning:
    unit = None
    if clock := _CLOCK_FORM.search(label):
        unit, label = HOUR if clock[1][0] in "hH" else MINUTE, label.replace(clock[0], "")
    parts, remark, plain = words_in(BRACKET.sub(" ", label)), False, True
    for inside in BRACKET.findall(label):
        said = words_in(inside)
        units = [
            word for word, after in zip(said, [*said[1:], ""], strict=False) if word in UNITS and not after.isdigit()
        ]
        if units and re.search(r"(?<![a-z])x?\d[\d.,/]*\s*[a-z]", inside.lower()):
            return Meaning()  # a multiple of a unit, as in "0.1 h"
        unit = unit or (UNITS[units[0]] if units else None)
        said = [word for word in said if word not in units]
        changes = any(PARTS.get(word) in ("setup", "other") or (word == "in" and not units) for word in said)
        if changes or any(word.isdigit() for word in said) or said in (["a"], ["b"]):
            parts, plain = parts + said, plain and not changes
        elif said and not units:
            remark = True
    names_machine = any(PARTS.get(word) == "machine" for word in parts)
    if plain and (exact := _EXACT.get(plain_header(label))):
        return Meaning(exact[0], exact[1], EXACT, unit, names_machine, remark)
    if len(parts) == 1 and len(parts[0]) > 4 and parts[0] in UNITS and parts[0] != "second":
        return Meaning("time", None, WORDS, UNITS[parts[0]])
    if found := _unit_among(parts):
        unit = unit or UNITS[parts.pop(found - 1)]
        parts = [word for word in parts if word != "in"]
    kind, machine, rank = _sense(parts)
    return Meaning(kind, machine, rank, unit, names_machine, remark)


def words_in(text: str) -> list[str]:
    """In lower case and without accents, split at capitals and digits and between known words."""
    text = "".join(part for part in unicodedata.normalize("NFKD", text) if not unicodedata.combining(part))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).lower()
    text = re.sub(r"(?<![a-z])(set|change)[\W_]+(up|over)", r"\1\2", text.replace("_", " ").replace("m/c", "machine"))
    found = []
    for word in re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text)):
        pieces = list(word) if re.fullmatch("[mpst][ab]|[ab][ij]", word) else _PIECE.findall(word)
        found += pieces if word not in PARTS and "".join(pieces) == word else [word]
    return found


def _unit_among(parts: list[str]) -> int:
    """The position, from 1, of a unit outside brackets, or 0. "s" is a setup, "m" a machine and "min" the least."""
    for position, word in reversed(list(enumerate(parts, 1))):
        if word in UNITS and word not in ("second", "week", "day") and len(parts) > 1:
            if len(word) > 3 or word in ("hr", "hrs") or (position == len(parts) and (len(word) > 1 or position > 2)):
                return position
            if position == len(parts) and parts[0] not in ("m", "machine"):
                return position
    return 0


def _sense(parts: list[str]) -> tuple[str, int | None, int]:
    """The kind, the machine and the rank that these words give."""
    kinds = {PARTS[word] for word in parts if word in PARTS}
    rest = [word for word in parts if word not in PARTS]
    if len(rest) > 1 and "i" in rest:
        rest.remove("i")  # an index, as in a_i
    letters = "abcdefgh" if "machine" in kinds else "ab"
    numbers = {letter: number for number, letter in enumerate(letters, 1)} | _ORDINALS
    machines = {int(word) if word.isascii() and word.isdigit() else numbers.get(word) for word in rest}
    unknown = None in machines
    machines.discard(None)
    if "setup" not in kinds and ("other" in kinds or (parts[-1:] == ["in"] and machines)):
        return ("", None, GUESS) if unknown else ("other", None, WORDS)
    kinds -= {"filler"}
    if len(machines) == 1 and not any(map(speaks_of_setups, rest)):
        machine = machines.pop()
        if "setup" in kinds:
            if not unknown and kinds <= {"setup", "machine", "step", "time", "label", "family"}:
                return "setup", machine, WORDS
        elif kinds <= {"machine", "step", "time", "label"} and kinds != {"label"} and not unknown:
            return ("time", machine, WORDS) if kinds or not rest[0].isdigit() else ("", None, GUESS)
        elif "machine" in kinds and kinds <= {"machine", "time"}:
            return "time", machine, GUESS
    if rest or not kinds:
        return "", None, GUESS
    for kind, beside in _BESIDE.items():
        if kind in kinds and kinds <= {kind, *beside}:
            return kind, None, WORDS
    return "", None, GUESS
