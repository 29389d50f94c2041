"""A user's program as a method."""

import json
import os
import shlex
import shutil
import sys
from pathlib import Path

import psutil
import pytest
from helpers.campaigns import write
from helpers.support import THEOREM_2, run, wait_for

import gzmilp
from gzmilp.bench.job import Job, carry_out
from gzmilp.bench.methods.resolve import resolve_methods
from gzmilp.proofs.options import Options

PYTHON = f"cmd:{shlex.quote(sys.executable)} -S"
SCHEDULE = [{"family": "gears", "jobs": {"1": 1}}, {"family": "shafts", "jobs": {"pin": 1, "shaft": 4}}]
PRINTING = f"print({json.dumps(SCHEDULE)!r})"


def outcome(text, arguments="{instance}", **options):
    Path("rival.py").write_text(f"import os, subprocess, sys, time\n{text}")
    [made] = gzmilp.run_campaign(THEOREM_2, "out", {"rival": f"{PYTHON} rival.py {arguments}"}, **options)
    return made


def test_it_gets_its_arguments_as_they_are_and_no_shell_sees_them(project, in_process):
    text = f"open('seen', 'w').write(repr([open(sys.argv[1]).read(), *sys.argv[2:]]))\n{PRINTING}"
    made = outcome(
        text, "{instance} --seed={seed} {time_limit} 'a b' $HOME ; touch made {x}", seeds=[7], time_limit=2.5
    )
    instance, *words = eval(Path("seen").read_text())
    assert words == ["--seed=7", "2.5", "a b", "$HOME", ";", "touch", "made", "{x}"]
    assert [family["name"] for family in json.loads(instance)["families"]] == ["gears", "shafts"]
    assert (made.makespan, made.kind, made.runtime > 0, Path("made").exists()) == (35, "program", True, False)
    outcome(text, "", time_limit="2n")
    assert eval(Path("seen").read_text())[1:] == ["0", "12"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"print({json.dumps({'schedule': SCHEDULE, 'makespan': 1, 'lower_bound': 30})!r})", ("feasible", 35, 30)),
        ("print(open(sys.argv[1]).read().split()[0], '2 2 2 4 1 1', '1 1 1 1')", ("feasible", 39, None)),
        ("print(33)", ("bound", None, 33)),
    ],
)
def test_what_it_may_print(project, in_process, text, expected):
    made = outcome(text, "{plain}")
    assert (made.status, made.makespan, made.claimed_bound) == expected


@pytest.mark.parametrize(
    ("text", "status", "cause"),
    [
        ("pass", "invalid", "it printed nothing"),
        ("print('best so far: 35')", "invalid", "its output begins with 'best so far"),
        ("print('[{\"family\": ')", "invalid", "not valid JSON"),
        ("sys.stdout.buffer.write(b'\\xff\\x00\\x81')", "invalid", ""),
        ("print('1 1 1 1 1')", "invalid", "is missing"),
        ("while True: print('1 ' * 10**5)", "invalid", "stopped after printing more than 16 MiB"),
        ("print('[', flush=True); sys.exit(3)", "invalid", "it ended with status 3; line 2"),
        (f"{PRINTING}; sys.exit(3)", "failed", "it ended with status 3"),
    ],
)
def test_broken_output_comes_with_the_end_of_standard_error(project, in_process, text, status, cause):
    made = outcome(f"print('noise ' * 10**5, 'last words', file=sys.stderr)\n{text}")
    assert (made.status, made.makespan) == (status, None)
    assert cause in made.error and made.error.endswith("noise  last words") and len(made.error) <= 2000


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only there is a process that left its group found")
@pytest.mark.parametrize(("ending", "status"), [("time.sleep(999)", "failed"), (PRINTING, "feasible")])
def test_it_is_stopped_with_its_children(project, monkeypatch, ending, status):
    monkeypatch.setattr("gzmilp.bench.pools._GRACE_SECONDS", 2)
    children = "[subprocess.Popen(['sleep', '999'], start_new_session=apart).pid for apart in (False, True)]"
    text = f"open('pids', 'w').write(repr({children}))\nprint('thinking', file=sys.stderr)\n{ending}"
    made = outcome(text, time_limit=0)
    assert made.status == status
    assert made.ok or "far past its time limit; its standard error ends: thinking" in made.error
    wait_for(lambda: not any(map(psutil.pid_exists, eval(Path("pids").read_text()))), 10)


@pytest.mark.skipif(os.name != "posix", reason="a script as the executable")
def test_it_runs_again_when_its_executable_or_a_named_file_has_changed(project, in_process):
    def reused():
        return gzmilp.run_campaign(THEOREM_2, "out", "rival=cmd:./rival --settings=a.ini {plain}")[0].reused

    write({"rival": "#!/bin/sh\necho 33\n", "a.ini": "1", "other.ini": "1"})
    Path("rival").chmod(0o700)
    seen = [reused()]
    for files in {"other.ini": "2"}, {"a.ini": "2"}, {"rival": "#!/bin/sh\necho 32\n"}:
        write(files)
        seen.append(reused())
    assert seen == [False, True, False, False]
    assert [row["claimed_bound"] for row in gzmilp.gap_report("out").to_rows("runs")] == [32]


@pytest.mark.parametrize(("remote", "error"), [(False, "bin/rival.py is missing, or is not as it was"), (True, None)])
def test_a_file_that_is_gone_travels_to_a_cluster_and_else_fails_the_run(project, remote, error):
    write({"bin/rival.py": PRINTING})
    [method] = resolve_methods(f"{PYTHON} bin/rival.py", remote)
    shutil.rmtree("bin")
    values = carry_out(Job(gzmilp.read(THEOREM_2), Options("search"), program=method.program), print).values
    assert values["makespan"] == 35 if remote else values["error"].startswith(error)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "a command must follow"),
        ("./absent {instance}", "there is no program './absent'"),
        ("./rival.py {instance}", "is not executable"),
        ("sleep {instance} {seeds}", "did you mean {seed}?"),
        ("sleep {seed}", "the command needs {instance}"),
        ("sleep 'open", "no closing quotation"),
    ],
)
def test_a_bad_command_is_refused(project, command, cause):
    write({"rival.py": ""})
    assert cause in run("bench", THEOREM_2, "--out", "out", "--method", f"x=cmd:{command}", status=2).stderr
