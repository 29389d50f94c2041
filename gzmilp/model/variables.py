"""A positional model's variables by the names of families and jobs, and its times in the instance's units."""

from typing import Any

from gzmilp.core.checks import check_choice, check_whole
from gzmilp.errors import InputError
from gzmilp.instance import Name, as_name
from gzmilp.model.source import source_of


class Variables:
    """Each method gives a Pyomo variable or expression, for constraints of your own.

    Positions count from 0, as in `model.positions`, and machines are 1 and 2. The times need a model from
    `build_model(times=True)`.
    """

    def __init__(self, model: Any) -> None:
        self._model = model
        self._source = source_of(model)
        if not self._source.model.has_positions:
            raise InputError(f"only the positional model has positions and times, not {self._source.model.name}")
        self._families = self._source.encoding.instance.families
        self._numbers = {family.name: i for i, family in enumerate(self._families)}

    def used(self, family: Name, position: int) -> Any:
        """1 if the position holds a batch of the family, and else 0."""
        return self._model.used[self._family(family), self._position(position)]

    def jobs(self, family: Name, job: Name, position: int) -> Any:
        """How many copies of the job the position holds."""
        i = self._family(family)
        return self._model.jobs[i, self._row(i, job), self._position(position)]

    def size(self, family: Name, position: int) -> Any:
        """How many jobs of the family the position holds, every copy counted."""
        i, k = self._family(family), self._position(position)
        return sum(self._model.jobs[i, j, k] for j in range(len(self._families[i].jobs)))

    def batches(self, family: Name) -> Any:
        """How many batches the family has."""
        return sum(self.used(family, k) for k in self._model.positions)

    def start(self, machine: int, position: int) -> Any:
        """When the position's setup starts on the machine. An empty position takes no time."""
        return self._timed().unit * self._model.start[self._machine(machine), self._position(position)]

    def end(self, machine: int, position: int) -> Any:
        """When the position's last job leaves the machine."""
        return self._timed().unit * self._model.end[self._machine(machine), self._position(position)]

    def begin(self, family: Name, job: Name | None = None, *, machine: int = 1) -> Any:
        """The `start` of the first batch that holds the job, or without one any job of the family."""
        return self._moment("start", self._machine(machine), family, job)

    def completion(self, family: Name, job: Name | None = None, *, machine: int = 2) -> Any:
        """The `end` of the last batch that holds the job, or without one any job of the family."""
        return self._moment("end", self._machine(machine), family, job)

    def _moment(self, kind: str, machine: int, family: Name, job: Name | None) -> Any:
        """Its variable and lines are made when it is first asked for."""
        import pyomo.environ as pyo

        from gzmilp.milp.models.timing import add_exactness, add_moment

        model, task = self._timed(), self._source.task
        i = self._family(family)
        j = None if job is None else self._row(i, job)
        if j is not None and task.problem.items:
            raise InputError("under item availability the model has no times of single jobs; give only the family")
        name = f"{kind}_{machine}_of_{i}" if j is None else f"{kind}_{machine}_of_{i}_{j}"
        if (block := model.component(name)) is None:
            block = pyo.Block(concrete=True)
            model.add_component(name, block)
            moments = [model.component(kind)[machine, k] for k in model.positions]
            held = [model.used[i, k] if j is None else model.jobs[i, j, k] for k in model.positions]
            counts = task.problem.families[i].counts
            copies = sum(counts) if j is None else counts[j]
            add_moment(block, moments, held, 1 if j is None else copies, kind == "end", task.target)
            add_exactness(block, moments, held, copies == 1, kind == "end", task.target)
            self._source.note_definitions(block.lines.values(), block.component_data_objects(pyo.Var))
        return model.unit * block.moment

    def _timed(self) -> Any:
        if not self._source.has_times:
            raise InputError("the model has no times; build it with build_model(instance, times=True)")
        return self._model

    def _family(self, name: Name) -> int:
        check_choice("family", as_name(name), self._numbers)
        return self._numbers[as_name(name)]

    def _row(self, family: int, name: Name) -> int:
        names = [job.name for job in self._families[family].jobs]
        check_choice(f"job of the family {self._families[family].name!r},", as_name(name), names)
        return names.index(as_name(name))

    def _position(self, position: int) -> int:
        return check_whole("the position", position, 0, len(self._model.positions) - 1)

    @staticmethod
    def _machine(machine: int) -> int:
        return check_whole("the machine", machine, 1, 2)
