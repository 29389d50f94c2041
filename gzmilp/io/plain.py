"""Instances and schedules as numbers between whitespace, for a program that reads with `cin` or `scanf`."""

import re
from collections.abc import Iterator
from decimal import Decimal

from gzmilp.errors import InputError
from gzmilp.instance import Availability, Family, Instance, Job, Setups
from gzmilp.schedule import Batch, Schedule
from gzmilp.times import Time, TimeLike, as_time, time_text

PLAIN_SUFFIX = ".plain"

_NUMBER = re.compile(r"[0-9]{1,40}(\.[0-9]{0,40})?([eE][-+]?[0-9]{1,2})?")


class _Numbers:
    """The numbers of a text, one after another. An error names the line, and what was expected there."""

    def __init__(self, text: str) -> None:
        self._words = self._words_of(text)
        self._line = 0

    def _words_of(self, text: str) -> Iterator[str]:
        for number, line in enumerate(text.splitlines(), 1):
            self._line = number
            yield from line.split()

    def error(self, cause: object) -> InputError:
        return InputError(f"line {self._line}: {cause}")

    def time(self, what: str) -> Time:
        word = next(self._words, None)
        if word is None:
            raise InputError(f"the numbers end where {what} should stand")
        if not _NUMBER.fullmatch(word):
            raise self.error(f"{what} must be a number of at least 0, not {word!r:.40}")
        return as_time(Decimal(word), f"line {self._line}: {what}")

    def whole(self, what: str, least: int = 0) -> int:
        number = self.time(what)
        if not isinstance(number, int) or number < least:
            raise self.error(f"{what} must be a whole number of at least {least}, not {time_text(number)}")
        return number

    def flag(self, what: str) -> bool:
        number = self.time(what)
        if number not in (0, 1):
            raise self.error(f"{what} must be 0 or 1, not {time_text(number)}")
        return number == 1

    def end(self, last: str) -> None:
        if (word := next(self._words, None)) is not None:
            raise self.error(f"{word!r:.40} stands after {last}")


def instance_text(instance: Instance) -> str:
    """The instance without its names. A limit of 0 stands for none."""
    detached = int(instance.setups is Setups.DETACHED)
    by_item = int(instance.availability is Availability.ITEM)
    lines = [_line(len(instance.families), detached, by_item, *instance.ready)]
    for family in instance.families:
        limits = family.max_batch_size or 0, family.max_batches or 0
        lines.append(_line(len(family.jobs), *family.setup, *limits, family.transport_time))
        lines += [_line(job.a, job.b, job.count) for job in family.jobs]
    return "".join(lines)


def losses(instance: Instance) -> list[str]:
    """Notes on what `instance_text` leaves out of this instance."""
    notes = []
    if _has_names(instance.families) or any(_has_names(family.jobs) for family in instance.families):
        notes.append("the plain format has no names; families and jobs are known by their positions")
    if instance.resolution:
        notes.append(f"the plain format has no resolution; read the file with --resolution {instance.resolution}")
    return notes


def _has_names(members: tuple[Family, ...] | tuple[Job, ...]) -> bool:
    names = [member.name for member in members]
    return any(name != str(position) for position, name in enumerate(names, 1))


def _line(*numbers: Time) -> str:
    return " ".join(map(time_text, numbers)) + "\n"


def parse_instance(text: str, name: str, resolution: TimeLike | None = None) -> Instance:
    """The instance that `instance_text` wrote."""
    numbers = _Numbers(text)
    count = numbers.whole("the number of families", 1)
    setups = Setups.DETACHED if numbers.flag("the flag for detached setups") else Setups.ATTACHED
    availability = Availability.ITEM if numbers.flag("the flag for item availability") else Availability.BATCH
    ready = numbers.time("the ready time of machine 1"), numbers.time("the ready time of machine 2")
    families = [_family(numbers, position) for position in range(1, count + 1)]
    numbers.end("the last family")
    return Instance(families, setups, name, resolution=resolution, availability=availability, ready=ready)


def _family(numbers: _Numbers, position: int) -> Family:
    of_family = f"of family {position}"
    count = numbers.whole(f"the number of jobs {of_family}", 1)
    setup = numbers.time(f"s1 {of_family}"), numbers.time(f"s2 {of_family}")
    size = numbers.whole(f"max_batch_size {of_family}") or None
    batches = numbers.whole(f"max_batches {of_family}") or None
    transport = numbers.time(f"transport_time {of_family}")
    jobs = []
    for row in range(1, count + 1):
        of_job = f"of job {row} {of_family}"
        a, b = numbers.time(f"a {of_job}"), numbers.time(f"b {of_job}")
        copies = numbers.whole(f"the count {of_job}", 1)
        try:
            jobs.append(Job(a, b, name=row, count=copies))
        except InputError as error:
            raise numbers.error(error) from None
    return Family(setup, jobs, name=position, max_batch_size=size, max_batches=batches, transport_time=transport)


def schedule_text(instance: Instance, schedule: Schedule) -> str:
    """A valid schedule, with a line for each batch."""
    places = {
        family.name: (position, {job.name: row for row, job in enumerate(family.jobs, 1)})
        for position, family in enumerate(instance.families, 1)
    }
    lines = [_line(len(schedule))]
    for batch in schedule:
        position, rows = places[batch.family]
        pairs = [number for job, count in batch.runs for number in (rows[job], count)]
        lines.append(_line(position, len(batch.runs), *pairs))
    return "".join(lines)


def parse_schedule(text: str) -> Schedule:
    """A schedule whose names are positions. `with_names` gives it those of an instance."""
    numbers = _Numbers(text)
    batches = []
    for batch in range(1, numbers.whole("the number of batches") + 1):
        of_batch = f"of batch {batch}"
        family = numbers.whole(f"the family {of_batch}", 1)
        runs = []
        for _ in range(numbers.whole(f"the number of jobs {of_batch}")):
            job = numbers.whole(f"a job {of_batch}", 1)
            runs.append((str(job), numbers.whole(f"the count of job {job} {of_batch}")))
        batches.append(Batch(str(family), runs))
    numbers.end("the last batch")
    return Schedule(batches)


def with_names(instance: Instance, by_position: Schedule) -> Schedule:
    """The schedule from `parse_schedule` in the instance's names."""
    batches = []
    for number, batch in enumerate(by_position, 1):
        if int(batch.family) > len(instance.families):
            raise InputError(f"batch {number}: the instance has no family {batch.family}")
        family = instance.families[int(batch.family) - 1]
        runs = []
        for job, count in batch.runs:
            if int(job) > len(family.jobs):
                raise InputError(f"batch {number}: family {batch.family} has no job {job}")
            runs.append((family.jobs[int(job) - 1].name, count))
        batches.append(Batch(family.name, runs))
    return Schedule(batches)
