"""Random instances, written in random mixtures of the shapes, words and formats in which people keep them."""

import csv
import io
import json
import random
import shlex
from dataclasses import dataclass, field

from helpers.workbooks import WORKBOOKS, Stored, duration, html, shown, with_unit

FAMILIES = ["pins", "rods", "Pump", "Pump XL", "007", "Łożyska", "Type B", "Flange 80", "NA"]
AWKWARD = ["Soma", "Max", "Sequence valve", "Sum gear", "Setup jig", "=1+1", "Total station", "Idle wheel", "Cover"]
TIMES = [
    ("a", "b"),
    ("M1", "M2"),
    ("Machine 1", "Machine 2"),
    ("m1Time", "m2Time"),
    ("Saw", "Drill"),
    ("Turning time", "Milling time"),
]
SETUPS = [("s1", "s2"), ("Setup 1", "Setup 2"), ("Changeover M1", "Changeover M2"), ("Umbau 1", "Umbau 2")]
DISTRACTIONS = {
    "Due date": lambda rng: rng.randint(20, 300),
    "Customer": lambda rng: rng.choice(["ACME", "Total SA", "Nowak & Co"]),
    "Priority": lambda rng: rng.randint(1, 3),
    "Weight (kg)": lambda rng: rng.randint(1, 50),
    "Delivery": lambda rng: f"2026-03-{rng.randint(10, 28)}",
    "Drawing no": lambda rng: rng.randint(100, 999),
    "Hardness": lambda rng: rng.randint(40, 60),
}
OWN_WORDS = {"Saw", "Turning time", "Umbau 1", "Hardness", "Lot size", "Stück", "Type", "Vorgang"}
"""Headers whose meaning no reader could be sure of."""
SYLLABLES = ["zu", "kro", "vel", "thi", "gwa", "nox", "ybr", "ulm", "qes", "ძე", "խո"]
"""Of words in no language that the reader knows."""
FORMS = [",", ",", ";", "\t", " ", "html", "json", *WORKBOOKS, "xlsx"]
UNIT_STYLES = ['0" {}"', '0" {0}";\\-0" {0}"', '#,##0\\ "{}"_)', '[Blue]General" {}"']
TITLES = [[["Plan for week 12"]], [["Week", 12], []], [["Orders"], []], [["Printed", "2026-03-01"], []]]


@dataclass
class Kept:
    """`families` has for each name the setups and the jobs, as (name, a, b, count)."""

    families: dict
    suffix: str = ""
    content: bytes = b""
    answerable: bool = True
    """Whether options can say how the file is meant."""
    drawn: set = field(default_factory=set)
    """Its format, and how it gives its units and headers."""
    headers: dict = field(default_factory=dict)
    """The header of each role."""

    def named_columns(self):
        """The options of a user who says which column has each role that changes the makespan."""
        roles = ["family", "a", "b", "s1", "s2", "count"]
        return " ".join(f"--column {shlex.quote(f'{role}=' + self.headers.get(role, ''))}" for role in roles)

    def is_right(self, instance):
        found = [(family.setup, [(job.a, job.b, job.count) for job in family.jobs]) for family in instance.families]
        return _essence(found) == _essence(
            [(setup, [job[1:] for job in jobs]) for setup, jobs in self.families.values()]
        )


def _essence(families):
    """All that the makespan depends on. Without setups it does not matter which jobs share a family."""
    if all(setup == (0, 0) for setup, _ in families):
        return sorted(job for _, jobs in families for job in jobs)
    return sorted((setup, sorted(jobs)) for setup, jobs in families)


def kept_table(seed):
    return _Writer(random.Random(seed)).write()


class _Writer:
    def __init__(self, rng):
        self.rng = rng
        self.layout = rng.choice(["down"] * 4 + ["across", "operations"])
        self.grouped = rng.random() < 0.75
        self.setups = rng.choice(["each", "once", "table", "table"]) if self.grouped else None
        if self.setups and self.layout == "down" and rng.random() < 0.03:
            self.setups = "rows"
        self.own_words = self.chance(0.4)
        self.counts = self.pick([None, None, None, "Qty", "count", "Lot size", "Stück"])
        self.factor = 60 if self.setups in ("each", "once", "table") and rng.random() < 0.15 else 1
        self.family_header = self.pick(["family", "Family", "Group", "Product family", "Type"])
        self.time_headers, self.setup_headers = self.pick(TIMES), self.pick(SETUPS)
        self.units = rng.choice(["headers", "cells", "cells"]) if self.factor > 1 else None
        if not self.units and self.chance(0.1):
            self.units = "durations"
        self.unit_style = rng.choice(UNIT_STYLES)
        self.is_foreign = self.layout == "down" and self.setups != "rows" and self.chance(0.2)
        if self.is_foreign:
            self.family_header, self.counts = self.word(), self.counts and self.word()
            self.time_headers, self.setup_headers = (self.word(), self.word()), (self.word(), self.word())
        if self.units == "headers":
            self.time_headers = [f"{header} (s)" for header in self.time_headers]
            self.setup_headers = [f"{header} (min)" for header in self.setup_headers]
        self.kept = Kept(self._families(), answerable=self.setups != "rows")
        self.kept.drawn = {self.units, "foreign" if self.is_foreign else "known"}

    def word(self):
        return "".join(self.rng.choices(SYLLABLES, k=4)).capitalize()

    def time(self, time, is_setup=False):
        """The cell of a time."""
        number, unit = (time // self.factor, "min") if is_setup else (time, "s")
        if self.units == "durations":
            return duration(time // 60)
        return with_unit(number, unit, self.unit_style) if self.units == "cells" else number

    def chance(self, share):
        return self.rng.random() < share

    def pick(self, headers):
        """Only some plants have words of their own."""
        known = [header for header in headers if (header[0] if type(header) is tuple else header) not in OWN_WORDS]
        return self.rng.choice(headers if self.own_words else known)

    def _families(self):
        rng, families = self.rng, {}
        step = 3600 if self.units == "durations" else 1  # so that some durations are longer than a day
        pattern = rng.choice(["J{}", "{}", "M{}", "P{}", "Job {}", "letters", "awkward", "awkward"])
        names = [pattern.format(number) for number in range(1, 17)]
        if pattern == "letters":
            names = list("ABCDEFGHIJKLMNOP")
        elif pattern == "awkward":
            names = rng.sample([*AWKWARD, "Gear", "Shaft", "Pulley", "Bolt", "Nut", "Lever", "Hub"], 16)
        for family in rng.sample(FAMILIES, rng.randint(2, 4) if self.grouped else 1):
            jobs = []
            for _ in range(rng.randint(1, 4) if self.grouped else rng.randint(3, 7)):
                times = rng.randint(1, 30) * step, rng.randint(1, 30) * step
                if len(jobs) > 1 and self.chance(0.1) and names[0] != "Soma":  # which is Portuguese for a sum
                    times = sum(job[1] for job in jobs), sum(job[2] for job in jobs)
                jobs.append((names.pop(0), *times, rng.randint(1, 9) if self.counts else 1))
            setup = tuple(rng.randint(1, 9) * self.factor * step if self.setups else 0 for _ in range(2))
            families[family] = setup, jobs
        return families

    def _records(self):
        """A dict for each line, by role."""
        records, subtotals = [], self.grouped and self.layout == "down" and self.chance(0.2)
        for family, (setup, jobs) in self.kept.families.items():
            cells = [self.time(time, is_setup=True) for time in setup]
            if self.setups == "rows":
                records.append({"family": family, "job": "Setup", "a": cells[0], "b": cells[1]})
            for number, (name, a, b, count) in enumerate(jobs):
                record = {"family": family, "job": name, "count": count}
                record |= {header: draw(self.rng) for header, draw in DISTRACTIONS.items()}
                a, b = self.time(a), self.time(b)
                s1, s2 = cells if self.setups != "once" or not number else (None, None)
                if self.layout == "operations":
                    records.append(record | {"step": 10, "machine": self.machines[0], "time": a, "setup": s1})
                    records.append(record | {"step": 20, "machine": self.machines[1], "time": b, "setup": s2})
                else:
                    records.append(record | {"a": a, "b": b, "s1": s1, "s2": s2})
            if subtotals:
                label = {"family": f"{family} Total"} if self.total_style else {"family": family, "job": "Subtotal"}
                records.append(label | self._sums(jobs))
        return records

    def _sums(self, jobs):
        return {"a": self.time(sum(job[1] for job in jobs)), "b": self.time(sum(job[2] for job in jobs))}

    def _job_table(self):
        rng = self.rng
        self.machines = rng.choice([("M1", "M2"), ("Saw", "Drill"), (420, 310), (1, 2)])
        self.total_style = self.chance(0.5)
        headers = {"family": self.family_header} if self.grouped else {}
        headers["job"] = self.word() if self.is_foreign else rng.choice(["job", "Job", "Job no"])
        inline = self.setups in ("each", "once")
        records = self._records()
        if self.layout == "operations":
            if self.chance(0.6):
                headers["step"] = self.pick(["Seq", "Step", "Vorgang"])
                if self.chance(0.5):
                    records = [record for pair in zip(records[1::2], records[::2], strict=True) for record in pair]
            has_units = self.units == "headers"
            headers |= {"machine": "Work center", "time": "Run time (s)" if has_units else "Run time"}
            if inline:
                headers["setup"] = "Setup (min)" if has_units else "Setup"
        else:
            headers |= zip("ab", self.time_headers, strict=True)
            headers |= zip(("s1", "s2"), self.setup_headers, strict=True) if inline else ()
        headers |= {"count": self.counts} if self.counts else {}
        headers |= {header: header for header in (self.pick(list(DISTRACTIONS)) for _ in range(rng.choice([0, 1, 2])))}
        if self.grouped and self.chance(0.25):
            above = None
            for record in records:
                record["family"], above = (None if record["family"] == above else record["family"]), record["family"]
        self.kept.headers = headers | dict(zip(("s1", "s2"), self.setup_headers, strict=True) if self.setups else ())
        rows = [list(headers.values()), *([record.get(role) for role in headers] for record in records)]
        if self.layout != "operations":
            rows += self._footer(headers)
        return [list(row) for row in zip(*rows, strict=True)] if self.layout == "across" else rows

    def _footer(self, headers):
        jobs = [job for _, members in self.kept.families.values() for job in members]
        records = []
        if self.chance(0.3):
            records.append({next(iter(headers)): self.rng.choice(["Total", "Sum", "Razem"])} | self._sums(jobs))
            if self.chance(0.3):
                least = (self.time(min(job[place] for job in jobs)) for place in (1, 2))
                records.append({"job": "Min"} | dict(zip("ab", least, strict=True)))
        if self.layout == "down" and self.chance(0.1):
            records += [
                {},
                {"job": self.rng.choice(["Available", "Shift length"]), "a": self.time(480), "b": self.time(480)},
            ]
        return [[record.get(role) for role in headers] for record in records]

    def _sheets(self, is_workbook):
        rng, jobs = self.rng, self._job_table()
        title = rng.choice(TITLES) if self.chance(0.3) else []
        if self.setups != "table":
            return {"Plan": title + jobs}
        families = self.kept.families.items()
        lines = [[name, *(self.time(time, is_setup=True) for time in setup)] for name, (setup, _) in families]
        table = [[self.family_header, *self.setup_headers], *rng.sample(lines, len(lines))]
        place = rng.choice(["above", "below", "right", "left", *["sheet"] * 4 * is_workbook])
        if place == "sheet":
            sheets = [("Plan", title + jobs), (rng.choice(["Families", "Setups", "Sheet2"]), table)]
            return dict(rng.sample(sheets, 2))
        if place in ("above", "below"):
            return {"Plan": title + ([*table, [], *jobs] if place == "above" else [*jobs, [], *table])}
        left, right = (jobs, table) if place == "right" else (table, jobs)
        left = left + [[None] * len(left[0])] * (len(right) - len(left))
        return {"Plan": title + [[*row, None, *(right[k] if k < len(right) else [])] for k, row in enumerate(left)]}

    def write(self):
        form = self.rng.choice(FORMS)
        sheets = self._sheets(form in WORKBOOKS)
        header, *rows = sheets["Plan"]
        is_one_table = self.layout != "across" and all(len(row) == len(header) for row in rows) and None not in header
        if form == "json" and not (is_one_table and len(set(header)) == len(header)):
            form = ","
        self.kept.drawn.add(form)
        self.kept.suffix = {"xml": ".xls", "html": ".xls", " ": ".txt"}.get(
            form, f".{form}" if form.isalpha() else ".csv"
        )
        if form in WORKBOOKS:
            self.kept.content = WORKBOOKS[form](sheets)
        elif form == "html":
            self.kept.content = html(sheets)
        elif form == "json":
            values = ([shown(cell) if isinstance(cell, Stored) else cell for cell in row] for row in rows)
            self.kept.content = json.dumps([dict(zip(header, row, strict=True)) for row in values]).encode()
        elif form == " ":
            self.kept.answerable &= self.layout != "across"  # its columns may have no line that shows them all
            self.kept.content = _lined_up(sheets["Plan"]).encode()
        else:
            text = io.StringIO()
            csv.writer(text, delimiter=form).writerows(list(map(shown, row)) for row in sheets["Plan"])
            self.kept.content = text.getvalue().encode(self.rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
        return self.kept


def _lined_up(rows):
    texts = [list(map(shown, row)) for row in rows]
    widths = [max(len(row[k]) for row in texts if k < len(row)) + 2 for k in range(max(map(len, texts)))]
    return "\n".join("".join(map(str.ljust, row, widths)).rstrip() for row in texts)
