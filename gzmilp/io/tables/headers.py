"""What a header says of its column, whatever its case, spacing and order of words."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from gzmilp.instance import FAMILY_RULES, LIMITS
from gzmilp.io.tables.units import HOUR, MINUTE, UNITS

FAMILY_ROLES = ("s1", "s2", *FAMILY_RULES)
"""What a family has one value of. It may stand in any of the family's lines, or in a table of families."""
OPERATION_ROLES = ("machine", "step", "time", "setup")
"""Those of a table with a row for each operation."""
PROCESSING_ROLES = ("a", "b", "time")
SETUP_ROLES = ("s1", "s2", "setup")
TIME_ROLES = (*PROCESSING_ROLES, *SETUP_ROLES, "transport_time")
ROLES = ("family", "job", "a", "b", *FAMILY_ROLES, "count", *OPERATION_ROLES)
"""What a user may name a column for."""
DETAIL = "detail: "
"""Starts the header of a column that is only carried through."""

EXACT, WORDS, GUESS = 0, 1, 2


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
    per: str = ""
    """`rate` for pieces in a time, `lot` for the time of a lot, and `many` for any other that is not of one piece."""


_EXACT_NAMES: dict[tuple[str, int | None], str] = {
    ("family", None): "family familyname familyid fam group rodzina",
    ("job", None): "job jobname jobid task zadanie",
    ("time", 1): "a p1 time1 processing1 processingtime1 m1 machine1",
    ("time", 2): "b p2 time2 processing2 processingtime2 m2 machine2",
    ("setup", 1): "s1 setup1 setuptime1 setupm1 setupa",
    ("setup", 2): "s2 setup2 setuptime2 setupm2 setupb",
    ("count", None): "count quantity qty copies",
    ("max_batch_size", None): "maxbatchsize maximumbatchsize",
    ("max_batches", None): "maxbatches maximumbatches maxnumberofbatches maximumnumberofbatches",
    ("transport_time", None): "transporttime",
    ("ready", None): "gzmilpready",
    ("setups", None): "setups setupkind setuptype",
    ("instance", None): "instance",
    ("origin", None): "origin gzmilporigin",
    ("resolution", None): "gzmilpresolution",
    ("machines", None): "gzmilpmachines",
    ("unit", None): "gzmilpunit",
    ("batch", None): "batch batchnumber lot",
}
_EXACT = {name: meaning for meaning, names in _EXACT_NAMES.items() for name in names.split()}

_KINDS_OF_WORDS = {
    "family": "family families fam group groups rodzina grupa familie gruppe famille familia famiglia",
    "job": "job jobs task tasks zadanie zadania auftrag tache trabajo tarea tarefa lavoro pekerjaan работа 工件",
    "count": "count quantity quantities qty copies ilosc anzahl menge cantidad quantidade quantite",
    "machine": "machine machines mach mc m station workstation ws wc center centre workcenter workcentre resource "
    "maszyna maszynie maschine maquina macchina mesin makine makina станок машина 机器",
    "step": "operation op step stage process phase operacja etap etapa",
    "time": "time times t p pt proc processing duration dur run runtime cycle machining "
    "czas obrobki zeit dauer bearbeitungszeit tiempo tempo temps duree duracion duracao waktu sure время 时间",
    "setup": "setup setups s st changeover changeovers przezbrojenie przezbrojenia rustzeit ruestzeit",
    "label": "id name names no nr num number code index idx label lp sr sl serial",
    "thing": "order orders ordered product part item",
    "filler": "on at for of in the per each unit piece pc work j required na en de",
    "other": "start starts begin end finish finished completion out idle wait waiting due deadline release ready "
    "arrival date weight priority cost price profit penalty total sum makespan cmax tardiness lateness flow "
    "sequence seq rank position speed rate capacity",
}
_WORDS = {word: kind for kind, words in _KINDS_OF_WORDS.items() for word in words.split()}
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
_ORDINALS = {"first": 1, "one": 1, "i": 1, "second": 2, "two": 2, "ii": 2, "third": 3, "three": 3, "iii": 3, "iv": 4}
_LONG_WORDS = sorted(["job", "qty", *(word for word in _WORDS | _ORDINALS if len(word) > 3)], key=len, reverse=True)
_PIECE = re.compile("|".join([*_LONG_WORDS, "(?:id|no|[mab])$"]))
_SETUP_LIKE = re.compile(
    r"set[\W_]?up|change[\W_]?over|(?:tool|die|mou?ld)[\W_]?change|make[\W_]?ready|rigging|tooling|prep\b|"
    "preparation|przezbr|r(?:ü|ue)st|налад"
)
_COUNT_LIKE = re.compile(r"qty|quantit|demand|pieces|pcs|copies|(?:lot|batch|order)[\W_]?size|menge|anzahl|ilo[sś][cć]")
_ELSE = re.compile(
    "(?:customer|client|supplier|operator|colour|color|material|diameter|length|width|height|thickness|revenue|margin|"
    "discount|stock|drawing|revision|version|status|remark|comment|description|location|temperature|delivery|"
    "predecessor|phone|kunde|preis|kosten|gewicht|termin|datum|nummer|prioritat|klient|priorytet|cliente|precio|"
    "prioridad|fecha)s?$|^(?:id|code|temp|prio|rev|note|notes|sku|po|ref|year|month|week|day|shift|page|mass|value|"
    "sales|profit|cena|waga|peso|prix|kw|kg|g|lbs?|mm|cm|eur|usd|gbp|pln|order|part|item|product|article)$"
)
"""Unlike the kinds of words, these never give a column a role or take one away. They only spare the user a question."""
PIECES = "pieces|pcs?|parts|units|items|jobs|szt|stk|st|stück|pz|pzas?|piezas|pçs?|uds?|шт"
_ONE_PIECE = re.compile(rf"{PIECES}|ea|teil|sztuk[aę]|pieza|pezzo|pi[eè]ce|peça|unidade?|einheit|component")
_RATE = re.compile(r"\b(?:uph|pph|ppm|spm|throughput|output)\b", re.IGNORECASE)
_PER = re.compile(
    r"([^\W\d_]*)\.?[\s_]*(/|(?<![^\W_])(?:per|pro|por|par|je)(?![^\W_]))[\s_]*(\d*)\s*([^\W\d_]*)", re.IGNORECASE
)
_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CLOCK_FORM = re.compile(r"\[?\b(h+|m+)\]?:(?:mm?|ss?)(?::ss?)?\b", re.IGNORECASE)


def speaks_of_setups(text: str) -> bool:
    """Whether the text has a word for a setup in it."""
    return bool(_SETUP_LIKE.search(text[:200].lower()))


def speaks_of_counts(text: str) -> bool:
    """Whether the text has a word for a quantity in it."""
    return bool(_COUNT_LIKE.search(text[:200].lower())) or meaning(text).kind == "count"


@lru_cache(4096)
def is_plainly_else(label: str) -> bool:
    """Whether the header's main word, as in "Sales price" or "Cost of delay", says that it is nothing that is read."""
    sense, label = meaning(label), label[:100]
    head = re.split(r" (?:of|per|in) |/", _BRACKET.sub(" ", label))[0]
    if sense.kind in ("other", "detail") or (sense.per == "rate" and sense.machine):
        return sense.kind == "detail" or not speaks_of_counts(head)
    if speaks_of_setups(label) or speaks_of_counts(head):
        return False
    if re.search(r"[%$€£°]|[(\[](?:kg|g|lbs?|mm|cm|in|eur|usd)[)\]]", label, re.IGNORECASE):
        return True
    *before, main = _words(head) or [""]
    kind = _WORDS.get(main)
    is_code = kind == "label" and bool(before) and not speaks_of_counts(label)
    return kind == "other" or is_code or bool(_ELSE.search(main) and not sense.per)


def may_count(label: str) -> bool:
    """Whether only its numbers can tell what it is: "Total" and "Order" head quantities too."""
    words = _words(_BRACKET.sub(" ", label[:100])) or [""]
    return words[-1] in ("total", "sum", "order") and all(word in _WORDS or word == "customer" for word in words)


def could_name_jobs(label: str) -> bool:
    """Whether another table might list the jobs by this column, as by "Product" or "Part no" but not by "Customer"."""
    return not is_plainly_else(label) or bool(re.search("order|part|item|product|article|sku|drawing", label.lower()))


def is_known(word: str) -> bool:
    """Whether headers are made of such words."""
    return all(part in _WORDS or part in UNITS or part.isdigit() or _ONE_PIECE.fullmatch(part) for part in _words(word))


def machine_name(label: str) -> str:
    """The header of a time without its unit and its words for time, as "Saw" of "Saw time (min)"; or nothing."""
    label = _BRACKET.sub(lambda part: "" if meaning(f"x {part[0]}").unit else part[0], _CLOCK_FORM.sub("", label))
    words = re.split(r"[\s_]+|(?<=[a-z\d])(?=Time|Machine|On[A-Z])", label.replace("()", "").strip(" :*"))
    kept = [word for word in words if _WORDS.get(word.lower()) not in ("time", "filler") or word.lower() == "work"]
    if meaning(label).unit:
        kept = [word for word in kept if word.lower() not in (*UNITS, "in", "/")]
    name = " ".join(kept).strip(" :,-/")
    is_generic = re.fullmatch(r"[abpt]?[ij]?\d*|machine[12]|(?:time|processing)+\d", re.sub(r"[\W_]", "", name.lower()))
    return "" if is_generic else name


def per_what(text: str) -> str:
    """See `Meaning.per`. A unit after a stroke, as in "M1 / min", is only a unit."""
    if _RATE.search(text):
        return "rate"
    for top, stroke, number, bottom in _PER.findall(text.lower()):
        if stroke == "/" and (len(top) == len(bottom) == 1 and top not in "hs"):
            continue  # "m/c" or "c/o"
        if top not in UNITS and (bottom in UNITS or bottom == "shift"):
            if stroke != "/" or re.fullmatch(PIECES, top) or re.search(r"[(\[][^()\[\]]*/", text):
                return "rate"
        elif top in UNITS or stroke != "/" or number.startswith("10") or bottom == "dozen":
            if bottom in ("lot", "batch", "order"):
                return "lot"
            if number not in ("", "1") or not (bottom in _WORDS or _ONE_PIECE.fullmatch(bottom)):
                return "many"
    return "many" if re.search(r"[(\[](?:pcs|pieces|units)\b", text.lower()) else ""


def plain_header(label: str) -> str:
    """Lower case, without spacing, punctuation or a remark in brackets; a number in brackets is part of the name."""
    return re.sub(r"[(\[][^\d()\[\]]*[)\]][\s:.*]*$|[\W_]", "", label[:100].lower())


@lru_cache(4096)
def meaning(label: str) -> Meaning:
    """What the header means."""
    label = label[:100]
    if label.startswith(DETAIL):
        return Meaning("detail", None, EXACT)
    if not any(map(str.isalpha, label)) or re.match(r"(?:number|num|no|n)[\W_]*(?:of[\W_]*)?jobs", label.lower()):
        return Meaning()
    if _EXACT.get(plain_header(label), ("",))[0] in FAMILY_RULES:
        return _rule(label)
    if not (per := per_what(label)):
        return _meaning(label)
    sense = _meaning(_PER.sub(r"\1", label))
    if sense.kind not in ("time", "setup", "other"):  # "Qty per box" is not the quantity
        sense = Meaning() if per == "rate" else _meaning(label)
    return sense._replace(per=per)


def _rule(label: str) -> Meaning:
    """A plant rule's name means the rule only with nothing in brackets but its own unit: not "Max batch size (kg)"."""
    sense, said = _meaning(label), " ".join(_BRACKET.findall(label)).lower().strip(" .")
    if sense.kind in LIMITS:
        is_plain = not said or (sense.kind == "max_batch_size" and re.fullmatch(PIECES, said))
    else:
        is_plain = not said or said.removeprefix("in ") in UNITS or _CLOCK_FORM.fullmatch(said)
    return sense._replace(remark=False) if is_plain else Meaning()


def _meaning(label: str) -> Meaning:
    unit = None
    if clock := _CLOCK_FORM.search(label):
        unit, label = HOUR if clock[1][0] in "hH" else MINUTE, label.replace(clock[0], "")
    words, remark, plain = _words(_BRACKET.sub(" ", label)), False, True
    for inside in _BRACKET.findall(label):
        said = _words(inside)
        units = [
            word for word, after in zip(said, [*said[1:], ""], strict=False) if word in UNITS and not after.isdigit()
        ]
        if units and re.search(r"(?<![a-z])x?\d[\d.,/]*\s*[a-z]", inside.lower()):
            return Meaning()  # a multiple of a unit, as in "0.1 h"
        unit = unit or (UNITS[units[0]] if units else None)
        said = [word for word in said if word not in units]
        changes = any(_WORDS.get(word) in ("setup", "other") or (word == "in" and not units) for word in said)
        if changes or any(word.isdigit() for word in said) or said in (["a"], ["b"]):
            words, plain = words + said, plain and not changes
        elif said and not units:
            remark = True
    names_machine = any(_WORDS.get(word) == "machine" for word in words)
    if plain and (exact := _EXACT.get(plain_header(label))):
        return Meaning(*exact, EXACT, unit, names_machine, remark)
    if len(words) == 1 and len(words[0]) > 4 and words[0] in UNITS and words[0] != "second":
        return Meaning("time", None, WORDS, UNITS[words[0]])
    if found := _unit_among(words):
        unit = unit or UNITS[words.pop(found - 1)]
        words = [word for word in words if word != "in"]
    kind, machine, rank = _sense(words)
    return Meaning(kind, machine, rank, unit, names_machine, remark)


def _words(text: str) -> list[str]:
    """In lower case and without accents, split at capitals and digits and between known words."""
    text = "".join(part for part in unicodedata.normalize("NFKD", text) if not unicodedata.combining(part))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).lower()
    text = re.sub(r"(?<![a-z])(set|change)[\W_]+(up|over)", r"\1\2", text.replace("_", " ").replace("m/c", "machine"))
    words = []
    for word in re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", text)):
        pieces = list(word) if re.fullmatch("[mpst][ab]|[ab][ij]", word) else _PIECE.findall(word)
        words += pieces if word not in _WORDS and "".join(pieces) == word else [word]
    return words


def _unit_among(words: list[str]) -> int:
    """The position, from 1, of a unit outside brackets, or 0. "s" is a setup, "m" a machine and "min" the least."""
    for position, word in reversed(list(enumerate(words, 1))):
        if word in UNITS and word not in ("second", "week", "day") and len(words) > 1:
            if len(word) > 3 or word in ("hr", "hrs") or (position == len(words) and (len(word) > 1 or position > 2)):
                return position
            if position == len(words) and words[0] not in ("m", "machine"):
                return position
    return 0


def _sense(words: list[str]) -> tuple[str, int | None, int]:
    """The kind, the machine and the rank that these words give."""
    kinds = {_WORDS[word] for word in words if word in _WORDS}
    rest = [word for word in words if word not in _WORDS]
    if len(rest) > 1 and "i" in rest:
        rest.remove("i")  # an index, as in a_i
    letters = "abcdefgh" if "machine" in kinds else "ab"
    numbers = {letter: number for number, letter in enumerate(letters, 1)} | _ORDINALS
    machines = {int(word) if word.isascii() and word.isdigit() else numbers.get(word) for word in rest}
    unknown = None in machines
    machines.discard(None)
    if "setup" not in kinds and ("other" in kinds or (words[-1:] == ["in"] and machines)):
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
