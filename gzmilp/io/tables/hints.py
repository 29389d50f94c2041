"""What a header without a role lets its numbers be. This decides only whether the user is asked, and never a role."""

import re
from enum import IntEnum
from functools import lru_cache

from gzmilp.instance import FAMILY_RULES, LIMITS
from gzmilp.io.tables.headers import (
    BRACKET,
    LONGEST_HEADER,
    PARTS,
    meaning,
    speaks_of_counts,
    speaks_of_setups,
    words_in,
)
from gzmilp.io.tables.measures import UNITS
from gzmilp.io.tables.words import any_of, stems, whole, words

_SURE, _MEASURE = (
    re.compile(rf".*{any_of(words(kind))}s?|{any_of(words(f'{kind}, alone'))}")
    for kind in ("else: surely", "else: measure")
)
_FOREIGN_UNIT = re.compile(rf"[%°]|[$€£¥](?![^\W\d_]{{3}})|[(\[]{any_of(words('foreign unit'))}[)\]]", re.IGNORECASE)


class Else(IntEnum):
    """How plainly a header says that its numbers are nothing that is read."""

    NOT = 0
    LIKELY = 1
    """As "Material" and "Blank length" do, which could also head the time to change these."""
    SURELY = 2


@lru_cache(4096)
def how_else(label: str) -> Else:
    """By its main word, as in "Sales price" or "Cost of delay". A weak one needs all the others to be known too."""
    sense, label = meaning(label), label[:LONGEST_HEADER]
    head = re.split(r" (?:of|per|in) |/", BRACKET.sub(" ", label))[0].replace("#", " no")
    *before, main = words_in(head) or [""]
    if sense.kind == "detail":
        return Else.SURELY
    is_owed = main in words("for what is owed") and not words("for an amount").isdisjoint(before)  # "Parts due"
    if is_owed or speaks_of_counts(head):
        return Else.NOT
    if sense.kind == "other" or (sense.is_rate and sense.machine):
        is_sure = sense.is_rate or any(_SURE.fullmatch(word) or _MEASURE.fullmatch(word) for word in (*before, main))
        return Else.SURELY if is_sure else Else.LIKELY
    if speaks_of_setups(label):
        return Else.NOT
    if _FOREIGN_UNIT.search(label) or _SURE.fullmatch(main):
        return Else.SURELY
    are_known = all(map(_is_harmless, before))
    if _MEASURE.fullmatch(main) and words("for a need").isdisjoint(before):
        return Else.SURELY if are_known else Else.LIKELY
    if not are_known or sense.per or speaks_of_counts(label):
        return Else.NOT
    if PARTS.get(main) == "label":
        is_code = any(PARTS.get(word) != "filler" and word not in words("else: modifier") for word in before)
        return Else.SURELY if is_code and not re.search(r"\bof\b", label.lower()) else Else.NOT
    is_else = PARTS.get(main) == "other" or main in words("else: thing") or (before and main in ("by", "to"))
    return Else.LIKELY if is_else else Else.NOT


def _is_harmless(word: str) -> bool:
    if word in words("for a need"):
        return False
    known = word in PARTS or word in words("else: thing", "else: numbered", "else: modifier")
    return known or word.isdigit() or bool(_SURE.fullmatch(word) or _MEASURE.fullmatch(word))


def is_plainly_else(label: str) -> bool:
    """Whether the header says that its numbers are nothing that is read."""
    return how_else(label) is not Else.NOT


def is_foreign_unit(unit: str) -> bool:
    """Whether a number with this beside it is money, a share, a weight or a length."""
    return bool(unit and _FOREIGN_UNIT.search(f"({unit})"))


def may_count(label: str) -> bool:
    """Whether only its numbers can tell what it is: "Total", "Order" and "Total required" head quantities too."""
    parts = words_in(BRACKET.sub(" ", label[:LONGEST_HEADER]).replace("#", " no")) or [""]
    ends_so = parts[-1] in ("total", "sum", "order") or parts[-1] in words("for a need")
    ends_so = ends_so or ("total" in parts and parts[-1] in words("for a number"))
    are_known = all(word in PARTS or word in words("else: thing", "else: modifier") for word in parts)
    return ends_so and are_known and not any(map(_SURE.fullmatch, parts))


def could_name_jobs(label: str) -> bool:
    """Whether another table might list the jobs by this column, as by "Product" or "Part no" but not by "Customer"."""
    return not is_plainly_else(label) or bool(stems("of jobs").search(label, 0, LONGEST_HEADER))


def speaks_of_time(label: str) -> bool:
    """Whether the header has a word for a time or a setup, or a unit of time."""
    sense, parts = meaning(label), words_in(label[:LONGEST_HEADER])
    has_word = any(PARTS.get(word) == "time" and len(word) > 3 and word != "cycle" for word in parts)
    return sense.kind in ("time", "setup") or bool(sense.unit) or speaks_of_setups(label) or has_word


def speaks_of_things(label: str) -> bool:
    """Whether the header is that of a number of things, such as pieces or batches, and so of no time."""
    text = label[:LONGEST_HEADER]
    parts = words_in(text)
    has_word = stems("of batches", "of sizes").search(text) or not words("for a number").isdisjoint(parts)
    is_counted = speaks_of_counts(text) or may_count(text) or (has_word and not any(map(str.isdigit, parts)))
    return bool(is_counted) and not any(word in UNITS and len(word) > 1 for word in parts)


def speaks_of_all_pieces(label: str) -> bool:
    """Whether a time with this header may be that of a whole order, as "Total time M1" may."""
    text = " ".join([label[:LONGEST_HEADER], *words_in(label[:LONGEST_HEADER])])
    return bool(stems("of all pieces").search(text) or whole("for all pieces").search(text))


def rules_like(label: str) -> tuple[str, ...]:
    """Every plant rule that a header or a remark speaks of. A quantity is no time, and a time is no limit."""
    text = label[:500]
    if stems("of money").search(text):
        return ()
    of_batches, of_sizes = stems("of batches").search(text), stems("of sizes").search(text)
    of_transport = stems("of transport").search(text) or whole("for a transport").search(text)
    of_lot, of_limit = re.search(r"batch|\blo[st]", text, re.IGNORECASE), whole("for a limit").search(text)
    fits = {
        "max_batches": of_batches and not of_sizes,
        "max_batch_size": stems("of batch sizes").search(text)
        or (of_sizes and (of_batches or of_lot or of_limit))
        or (of_limit and of_lot and not of_batches)
        or (of_transport and not of_batches and not _has_duration(text)),
        "transport_time": of_transport and not (of_lot or speaks_of_things(text)),
    }
    if of_transport and _has_duration(text):
        return ("transport_time",)
    return tuple(rule for rule in FAMILY_RULES if fits[rule] and not (rule in LIMITS and speaks_of_setups(text)))


def _has_duration(text: str) -> bool:
    parts = words_in(text)
    has_word = any(PARTS.get(word) == "time" and len(word) > 3 for word in parts)
    has_unit = any(word in UNITS and word != "m" for word in parts)
    return has_word or has_unit or bool(whole("for a transport").search(text))
