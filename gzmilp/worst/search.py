"""Hill climbing with restarts towards a large ratio, and then shrinking."""

import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from gzmilp.bound import Arithmetic
from gzmilp.display.text import counted
from gzmilp.errors import DisagreementError, InputError
from gzmilp.generate import Draws
from gzmilp.instance import Instance
from gzmilp.io import Reading
from gzmilp.io.instance_json import instance_document
from gzmilp.io.json_text import json_line
from gzmilp.result import Result, Status, Stop
from gzmilp.solve import solve
from gzmilp.worst.find import Fault, ratio_of
from gzmilp.worst.moves import Moves
from gzmilp.worst.simpler import complexity, simpler, smaller_shapes
from gzmilp.worst.space import Sketch, Space, instance_of, times
from gzmilp.worst.subject import AbandonedError, Answer, Subject

_PROOF_SECONDS = 1.0
_NARROW_CLIMBS = 4
"""The first climbs keep to a few values, where ties are exact and a slow method gets far in few calls."""
_NARROW_SPANS = (1, 2, 3, 6)
_PATIENCE = 12
"""A climb ends after so many steps without a gain for each time in its instance."""
_SHRINKING_TRIES = 300
_SHRINKING_SHARE = 0.3
"""Time is kept back for so many tries, but no more than this share of the limit."""
_LAST_SECONDS = 0.3
"""What shrinking gets after an interruption, or after a call that ran past the limit."""
_MOST_REMEMBERED = 200_000


@dataclass(frozen=True)
class Trial:
    """An instance on which both the method and the exact solver have run."""

    sketch: Sketch
    instance: Instance
    answer: Answer
    optimum: Result
    ratio: Fraction | None
    """None for a fault."""

    def beats(self, other: "Trial") -> bool:
        """The first fault beats any ratio. Among equals the simpler wins."""
        if self.ratio is None and other.ratio is not None:
            return True
        if self.ratio == 1 or self.answer.symptom != other.answer.symptom:
            return False
        if self.ratio is not None and other.ratio is not None and self.ratio != other.ratio:
            return self.ratio > other.ratio
        return complexity(self.sketch) < complexity(other.sketch)


class Search:
    """One search. Another thread may read `best` and `tried`, and set `stopping`."""

    def __init__(
        self, subject: Subject, space: Space, terms: Reading, seed: int, time_limit: float, steps: float
    ) -> None:
        self.best: Trial | None = None
        self.tried = 0
        self.stopping = threading.Event()
        self.notes: list[str] = []
        self._subject = subject
        self._space = space
        self._terms = terms
        self._draws = Draws("worst", seed)
        self._climbs = 0
        self._moves = Moves(space, self._draws)
        self._time_limit = time_limit
        self._deadline = time.monotonic() + time_limit
        self._steps_left = steps
        self._shrinking = False
        self._seconds_tried = 0.0
        self._ratios: dict[Sketch, Fraction | None] = {}
        self._largest_ratio = Fraction(1)
        self._unproved = 0

    def run(self) -> Stop:
        """Climb and shrink. The first instance is tried whatever the limits say, so there is a `best` afterwards."""
        smallest = self._space.smallest()
        self._try(smallest, self._terms.apply(instance_of(smallest)))
        self._seconds_tried = 0  # they went into starting up
        with suppress(AbandonedError):
            while self._may_climb():
                self._climb_once()
        ended_by_itself = not self._steps_left or self._has_fault()
        self._deadline = max(self._deadline, time.monotonic() + _LAST_SECONDS)
        self._shrinking = True
        try:
            if self._has_find():
                self._shrink()
                self._repeat()
        except AbandonedError:
            self.notes.append("the time ran out during shrinking, so a simpler instance may do as well")
        self._add_notes()
        if self.stopping.is_set():
            return Stop.INTERRUPTED
        return Stop.FINISHED if ended_by_itself else Stop.TIME_LIMIT

    def _has_fault(self) -> bool:
        return self.best is not None and self.best.ratio is None

    def _has_find(self) -> bool:
        """Whether the method has been anything but optimal."""
        return self.best is not None and self.best.ratio != 1

    def _may_climb(self) -> bool:
        if self.stopping.is_set() or not self._steps_left or self._has_fault():
            return False
        for_shrinking = _SHRINKING_TRIES * self._seconds_tried / self.tried if self._has_find() else 0
        return time.monotonic() < self._deadline - min(for_shrinking, _SHRINKING_SHARE * self._time_limit)

    def _must_end(self) -> bool:
        """A call of the climb is waited for past the time limit, since it may be the hang that is to be found."""
        if not self._shrinking:
            return self.best is not None and self.stopping.is_set()
        if self.stopping.is_set():
            self._deadline = min(self._deadline, time.monotonic() + _LAST_SECONDS)
        return time.monotonic() >= self._deadline

    def _climb_once(self) -> None:
        assert self.best
        self._climbs += 1
        if self._climbs <= _NARROW_CLIMBS or self._draws.chance(15):
            moves = Moves(self._space.narrowed(self._draws.choice(_NARROW_SPANS)), self._draws)
            self._climb(self._random_start(moves), moves)
        elif self._has_find() and self._draws.chance(45):
            self._climb(self._start_near(self.best.sketch), self._moves)
        else:
            self._climb(self._random_start(self._moves), self._moves)

    def _random_start(self, moves: Moves) -> Sketch:
        starts = [moves.start() for _ in range(self._draws.between(1, 12))]
        return max(starts, key=self._height)

    def _start_near(self, sketch: Sketch) -> Sketch:
        """With a job or a family less, or a few steps away."""
        shapes = [self._space.with_times(shape, times(shape)) for shape in smaller_shapes(sketch)]
        if shapes and self._draws.chance(50):
            starts = [self._draws.choice(shapes) for _ in range(len(shapes) // 3 + 1)]
            return max(starts, key=self._height)
        for _ in range(self._draws.between(1, 4)):
            sketch = self._moves.step(sketch)
        return sketch

    def _climb(self, sketch: Sketch, moves: Moves) -> None:
        """A step that keeps the ratio is taken too: most instances lie on a plateau."""
        height = self._height(sketch)
        idle = 0
        while height and idle < _PATIENCE * len(times(sketch)) and self._may_climb():
            neighbour = moves.step(sketch)
            new_height = self._height(neighbour)
            idle = 0 if new_height > height else idle + 1
            if new_height >= height:
                sketch, height = neighbour, new_height

    def _height(self, sketch: Sketch) -> Fraction:
        """One step of the search. It is 0 where there is no ratio."""
        if not self._may_climb():
            return Fraction(0)
        self._steps_left -= 1
        return self._ratio(sketch) or Fraction(0)

    def _shrink(self) -> None:
        shrunk = None
        while self.best is not shrunk:
            shrunk = self.best
            assert shrunk
            for sketch in simpler(self._space, shrunk.sketch):
                if self._must_end():
                    raise AbandonedError
                self._ratio(sketch)
                if self.best is not shrunk:
                    break

    def _repeat(self) -> None:
        """Call the method once more on the best, in case it has a memory or draws numbers of its own."""
        assert self.best
        first = self.best.answer
        if first.fault is Fault.HANG:
            return
        try:
            again = self._subject.answer(self.best.instance, self._must_end)
        except AbandonedError:
            return
        if (again.symptom, again.makespan) != (first.symptom, first.makespan):
            self.notes.append("a second call on this instance gave another answer, so the find may not recur")

    def _ratio(self, sketch: Sketch) -> Fraction | None:
        if sketch in self._ratios:
            return self._ratios[sketch]
        try:
            instance = self._terms.apply(instance_of(sketch))
        except InputError:  # the terms allow no schedule of it
            return None
        return self._try(sketch, instance)

    def _try(self, sketch: Sketch, instance: Instance) -> Fraction | None:
        began = time.monotonic()
        answer = self._subject.answer(instance, self._must_end)
        optimum = solve(instance, time_limit=None if self.best is None else _PROOF_SECONDS, search=False)
        ratio = None
        if answer.makespan is not None:
            ratio = self._proved_ratio(instance, answer, optimum)
        if ratio or answer.fault:
            trial = Trial(sketch, instance, answer, optimum, ratio)
            if self.best is None or trial.beats(self.best):
                self.best = trial
                self._largest_ratio = ratio or self._largest_ratio
        if len(self._ratios) >= _MOST_REMEMBERED:
            self._ratios.clear()
        self._ratios[sketch] = ratio
        self.tried += 1
        self._seconds_tried += time.monotonic() - began
        return ratio

    def _proved_ratio(self, instance: Instance, answer: Answer, optimum: Result) -> Fraction | None:
        assert answer.makespan is not None
        if optimum.status is not Status.OPTIMAL or optimum.arithmetic is not Arithmetic.EXACT:
            self._unproved += 1
            return None
        if answer.makespan < optimum.makespan:
            raise DisagreementError(
                f"the method's schedule takes {answer.makespan}, but '{optimum.proved_by}' proved a bound of "
                f"{optimum.makespan}, for {json_line(instance_document(instance))}"
            )
        return ratio_of(answer.makespan, optimum.makespan)

    def _add_notes(self) -> None:
        if self._has_fault() and self._largest_ratio > 1:
            self.notes.append(f"the fault ended the search; the largest ratio until then was {self._largest_ratio}")
        if self._unproved:
            instances = counted(self._unproved, "instance")
            self.notes.append(f"passed over {instances} whose C* was not proved within {_PROOF_SECONDS:g} s")
