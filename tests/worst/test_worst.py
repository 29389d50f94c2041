"""`worst`: the ratios that it reaches, its limits, its files, and methods that fail."""

import json
import os
import threading
import time
from dataclasses import replace
from fractions import Fraction

import pytest
from helpers.support import run, seeds
from hypothesis import given, settings

import gzmilp
from gzmilp import Batch
from gzmilp.generate import Draws
from gzmilp.io import Reading
from gzmilp.worst import search, subject
from gzmilp.worst.moves import Moves
from gzmilp.worst.simpler import complexity, simpler
from gzmilp.worst.space import Extent, Row, SketchFamily, Space, instance_of


def jobs(found):
    return sorted((job.a, job.b) for family in found.instance.families for job in family.jobs for _ in range(job.count))


def find(method, steps=300, **options):
    return gzmilp.find_worst(method, steps=steps, time_limit=None, **options)


def local(fault):
    """A method that keeps families whole, but calls `fault` if there are two. It travels to its process by value."""

    def method(instance):
        schedule = [Batch(family.name, {job.name: job.count for job in family.jobs}) for family in instance.families]
        return fault(schedule) if len(schedule) > 1 else schedule

    return method


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "terms", "ratio", "size"),
    [
        ("ujr", {}, 2, 2),
        ("prk", {}, Fraction(3, 2), 3),
        ("mjr", {"setups": "attached"}, Fraction(3, 2), 3),
        ("ujr", {"availability": "item"}, Fraction(3, 2), 3),
    ],
)
def test_it_reaches_the_known_ratios_with_the_least_numbers(method, terms, ratio, size):
    reached = find(method, steps=500, max_jobs=4, **terms)
    assert (reached.ratio, reached.stop) == (ratio, "finished")
    assert all(getattr(reached.instance, term) == value for term, value in terms.items())
    assert gzmilp.solve(reached.instance, method).makespan == reached.makespan
    assert gzmilp.solve(reached.instance, formulation="exhaustive").makespan * ratio == reached.makespan
    assert (len(jobs(reached)), max(map(max, jobs(reached)))) == (size, 1)


def test_a_cancelled_search_returns_its_best():
    cancel = threading.Event()
    found = find("ujr", steps=None, progress=lambda _, ratio: ratio == 2 and cancel.set(), cancel=cancel)
    assert (found.ratio, found.stop) == (2, "interrupted")


def test_shrinking_keeps_the_ratio(monkeypatch):
    padded = SketchFamily(0, 0, (Row(0, 37), Row(20, 37), Row(17, 0), Row(37, 0))), SketchFamily(0, 0, (Row(0, 0),))
    monkeypatch.setattr(Space, "smallest", lambda _: padded)
    found = find("ujr", steps=0)
    assert (found.ratio, jobs(found), found.notes) == (2, [(0, 1), (1, 0)], ())


@settings(max_examples=25)
@given(seeds)
def test_no_step_and_no_simpler_instance_leaves_the_limits(seed):
    space = Space(5, 2, Extent(3, 40), Extent(2, 7))
    moves = Moves(space, Draws(seed))
    walk = [moves.start()]
    for _ in range(40):
        walk.append(moves.step(walk[-1]))
    shrunk = list(simpler(space, walk[-1]))
    assert all(complexity(sketch) < complexity(walk[-1]) for sketch in shrunk)
    for instance in map(instance_of, walk + shrunk[::10]):
        assert instance.job_count <= 5 and len(instance.families) <= 2
        for family in instance.families:
            assert all(2 <= setup <= 7 for setup in family.setup)
            assert all(3 <= time <= 40 for job in family.jobs for time in (job.a, job.b))


def test_a_seed_and_a_number_of_steps_decide_the_find():
    first, again, other = (find("prk", steps=60, seed=seed, min_time=1) for seed in (1, 1, 2))
    assert (first.instance, first.tried) == (again.instance, again.tried) != (other.instance, other.tried)


def test_only_a_proved_optimum_counts(monkeypatch):
    def unproved_from_two_jobs(instance, **options):
        result = gzmilp.solve(instance, **options)
        return replace(result, lower_bound=-1) if instance.job_count > 1 else result

    monkeypatch.setattr(search, "solve", unproved_from_two_jobs)
    found = find("ujr", steps=40)
    assert found.ratio == 1 and "whose C* was not proved" in found.notes[0]


def test_a_method_that_beats_the_optimum_is_a_loud_error(monkeypatch):
    monkeypatch.setattr(subject, "solve", lambda *given, **options: replace(gzmilp.solve(*given), makespan=1))
    with pytest.raises(gzmilp.DisagreementError, match="takes 1, but"):
        find("ujr")


def test_instances_that_the_terms_refuse_are_passed_over(monkeypatch):
    def one_job_to_a_family(_, instance):
        if instance.job_count > len(instance.families):
            raise gzmilp.InputError("its limits cannot hold its jobs")
        return instance

    monkeypatch.setattr(Reading, "apply", one_job_to_a_family)
    found = find("ujr", steps=100)
    assert found.ratio == 1 and found.tried > 5  # with one job to a family, UJR is Johnson's rule


def test_the_command_writes_what_verify_accepts(tmp_path):
    path, certificate, chart = tmp_path / "w.json", tmp_path / "w.cert.gz", tmp_path / "w.pdf"
    options = "--setups", "attached", "--min-time", 1, "--setup-range", "1..3", "--steps", 100, "--time-limit", "inf"
    done = run(
        "worst", "--method", "ujr", *options, "-o", path, "--certificate", certificate, "--gantt", chart, "--json"
    )
    found, instance = json.loads(done.stdout), gzmilp.read(path)
    makespans = [
        gzmilp.verify(instance, gzmilp.load_schedule(tmp_path / f"w.{name}.result.json")).makespan
        for name in ("method", "optimal")
    ]
    assert makespans == [found["makespan"], gzmilp.check_certificate(instance, certificate).lower_bound]
    assert Fraction(*makespans) == Fraction(instance.origin["ratio"]) > 1
    assert instance.setups == "attached" and "largest ratio" in done.stderr
    assert b"/FontFile2" in chart.read_bytes() and b"/Type3" not in chart.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--method", "prq"], "did you mean 'prk'"),
        (["--method", "prk", "--availability", "item"], "batch availability only"),
        (["--method", "."], "a folder of schedules"),
        (["--method", "prk", "--min-time", 5, "--max-time", 4], "the shortest time"),
        (["--method", "prk", "--max-jobs", 0], "the most jobs"),
        (["--method", "prk", "-o", "w.txt"], "must end in"),
        (["--method", "prk", "-o", "w.json", "--certificate", "w.optimal.result.json"], "another output"),
    ],
)
def test_bad_usage(arguments, said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert said in run("worst", *arguments, status=2).stderr
    assert not list(tmp_path.iterdir())


def test_an_invalid_schedule_is_a_find(tmp_path, monkeypatch):
    source = "def f(i):\n    return [{'family': f.name, 'jobs': {j.name: 1 for j in f.jobs}} for f in i.families]\n"
    (tmp_path / "ignores_counts.py").write_text(source)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    done = run("worst", "--method", "ignores_counts:f", "--time-limit", "inf", "-o", "w.json", status=1)
    assert done.stdout.startswith("ignores_counts:f returns an invalid schedule on 2 jobs")
    assert gzmilp.read("w.json").families == (gzmilp.Family((0, 0), [gzmilp.Job(0, 0, count=2)], name="1"),)
    run("verify", "w.json", "w.method.result.json", status=1)


def test_a_fault_that_does_not_recur_gets_a_note(monkeypatch):
    calls = []

    def crashes_on_its_fifth_call(self, instance, abandon):
        calls.append(instance)
        return subject.Answer(fault=gzmilp.Fault.CRASH) if len(calls) == 5 else answer(self, instance, abandon)

    answer = subject.Subject.answer
    monkeypatch.setattr(subject.Subject, "answer", crashes_on_its_fifth_call)
    found = find("ujr")
    assert (found.fault, found.instance) == ("crash", calls[4]) and "may not recur" in found.notes[0]


def test_an_exception_is_a_find_and_is_shrunk():
    found = find(local(lambda schedule: schedule[len(schedule)]))
    assert (found.fault, found.ratio, found.schedule, jobs(found)) == ("crash", None, None, [(0, 0), (0, 0)])
    assert found.error.startswith("IndexError") and found.optimum.status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("misdeed", "fault", "said"),
    [(lambda _: os._exit(7), "crash", "status 7"), (lambda _: time.sleep(999), "hang", "no answer")],
)
def test_a_dead_or_stuck_process_is_a_find(misdeed, fault, said, monkeypatch):
    monkeypatch.setattr(search.Search, "_shrink", lambda _: None)  # each try would start another process
    monkeypatch.setattr(search.Search, "_repeat", lambda _: None)
    found = find(local(misdeed), call_limit=0 if fault == "hang" else 60)
    assert found.fault == fault and said in found.error and len(found.instance.families) > 1
