"""The forms in which flow shop benchmarks are published."""

import io
import json

import pytest
from helpers.support import run, solved

import gzmilp

TIMES = [(3, 6), (7, 2), (4, 5)]
BY_JOB, BY_MACHINE = "3 6|7 2|4 5", "3 7 4|6 2 5"
SQUARE = "2 2|1 2|3 4"


def read(text, **options):
    return gzmilp.read_flowshop(io.StringIO(text.replace("|", "\n")), **options)


def times(instance):
    return [(job.a, job.b) for family in instance.families for job in family.jobs]


@pytest.mark.parametrize(
    ("text", "layout", "said"),
    [
        (f"3 2|{BY_JOB}", None, "a row for each job"),
        (f"3|2|{BY_MACHINE}", None, "a row for each machine"),
        (f"jobs:|3|machines:|2|times:|{BY_JOB}", None, "a row for each job"),
        (f"machines = 2|number of jobs = 3|{BY_MACHINE}", None, "a row for each machine"),
        (f"machines, jobs|2 3|{BY_MACHINE}", None, "a row for each machine"),
        (f"3|{BY_JOB}", None, "a row for each job"),
        (f"2 3|{BY_MACHINE}", "machines", "3 jobs on 2 machines"),
        (f"2 3|{BY_JOB}", "jobs", "3 jobs on 2 machines"),
        ("3,2|1,3,6|2,7,2|3,4,5", None, "a numbered row"),
        ("3 2|3 7|4 6 2 5", None, "one machine after another"),
        ("3 2|3 6 7 2 4 5", "jobs", "one job after another"),
        (f"data.1:|3 2|{BY_JOB}||neh:|16|1 3 2", None, "the answer that starts in line 8"),
        (f"3 2|{BY_JOB}||16|0 2|1", None, "the answer that starts in line 6"),
        (f"3 2|{BY_JOB}|16", None, "the answer that starts in line 5"),
        (f"3 2|{BY_JOB}|Cmax: 16|Order:|1 3 2", None, "the answer that starts in line 7"),
        (json.dumps([{"jobs": 3, "machines": 2, "times": TIMES, "makespan": 16}]), None, "the keys 'makespan'"),
        ("[[3, 7, 4], [6, 2, 5]]", None, "give --layout jobs if it is wrong"),
    ],
)
def test_each_form_gives_the_same_jobs(text, layout, said):
    [instance] = read(text, layout=layout)
    assert times(instance) == TIMES
    assert said in " ".join(instance.notes)


@pytest.mark.parametrize(
    ("text", "layout", "by_job", "said"),
    [
        (f"first|{SQUARE}||best:|7|1 2||second|3 2|{BY_JOB}", None, True, "as in the file's other instances"),
        (f"{SQUARE}||3 2|{BY_MACHINE}", None, False, "as in the file's other instances"),
        (f"{SQUARE}||3 2|{BY_MACHINE}||3 2|{BY_JOB}", None, False, "give --layout jobs"),
        (SQUARE, None, False, "give --layout jobs"),
        (SQUARE, "jobs", True, "a row for each job"),
    ],
)
def test_a_square_matrix(text, layout, by_job, said):
    square, *others = read(text, layout=layout)
    assert times(square) == ([(1, 2), (3, 4)] if by_job else [(1, 3), (2, 4)])
    assert said in square.notes[0]
    assert [times(instance) for instance in others] == [TIMES] * text.count("3 2|")


@pytest.mark.parametrize(
    ("text", "layout", "said"),
    [
        (f"3 2|{BY_JOB}|8 9", None, "but 8 numbers follow"),
        (f"3 2|{BY_JOB}|8.5 9", None, "line 5: '8.5' is not a whole number"),
        (f"3 2|{BY_JOB}|setups|4 4|4 4|4 4", None, "line 6: 4 jobs on 4 machines"),
        (f"3 2|{BY_MACHINE}|Setup times|8 6 3|3 9 4", None, "these stand under 'Setup times'"),
        ("4 3|0 1 1 2 2 3|0 4 1 5 2 6", None, "but 12 numbers follow"),
        ("2 2|0 1 1 2|0 3 1 4", "machines", "--layout machines contradicts"),
        ('{"jobs": 4, "times": [[1, 2], [3, 4]]}', None, "does not fit jobs"),
        ('{"times": [[1, 2], [3, 4]], "setup": 5}', None, "no setups"),
        (SQUARE, "rows", "unknown layout"),
    ],
)
def test_a_doubtful_file_is_refused(text, layout, said):
    with pytest.raises(gzmilp.InputError, match=said):
        read(text, layout=layout)


@pytest.mark.parametrize(("name", "text"), [("f.txt", f"2 3|{BY_MACHINE}"), ("f.json", "[[3, 7, 4], [6, 2, 5]]")])
def test_solve_points_to_convert_which_says_what_it_made(tmp_path, name, text):
    (tmp_path / name).write_text(text.replace("|", "\n"))
    assert "gzmilp convert" in run("solve", tmp_path / name, status=2).stderr
    said = run("convert", tmp_path / name, "--layout", "machines", "-o", tmp_path / "i.json").stderr
    assert "a row for each machine" in said
    assert "i.json: 3 jobs, 3 families" in said
    assert solved(tmp_path / "i.json")["makespan"] == 16
    assert (
        "applies only"
        in run("convert", tmp_path / "i.json", "--layout", "jobs", "-o", tmp_path / "j.csv", status=2).stderr
    )


@pytest.mark.parametrize("first", [f"3 2|{BY_JOB}", f"3|2|{BY_MACHINE}", "3 2|0 3 1 6|0 7 1 2|0 4 1 5"])
@pytest.mark.parametrize("second", [SQUARE, "2|2|1 2|3 4"])
def test_instances_back_to_back(first, second):
    instances = read(f"{first}|{second}|{first}")
    assert [times(instance) for instance in instances[::2]] == [TIMES, TIMES]
    assert instances[1].job_count == 2


@pytest.mark.parametrize(
    ("text", "line"),
    [(f"3 2|{BY_MACHINE}|setup M1: 8 6 3", 4), (f"Setup time = 5|3 2|{BY_JOB}", 1), (f"3 2|{BY_JOB}|Zuvel 5", 5)],
)
def test_numbers_among_words_are_not_dropped_unsaid(text, line):
    [instance] = read(text)
    assert f"ignored the numbers in line {line} (" in instance.notes[-1]
