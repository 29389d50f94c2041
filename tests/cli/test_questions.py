"""`solve` and `show` ask a table's doubts at a terminal."""

import json
import os
import re
import shlex
import subprocess
import sys

import pytest
from click.testing import CliRunner
from helpers.support import run, spawn
from helpers.tables import COUNTED

import gzmilp
from gzmilp import Family, Instance, Job
from gzmilp.cli import cli

TABLE = "Type,Rig 1,Saw's,Rig 2,$Drill,Lot size\np,1,3,2,6,2\np,1,7,2,2,3\nr,2,4,1,5,4\n"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "my plan.csv").write_text(TABLE)
    return tmp_path / "my plan.csv"


@pytest.fixture
def at_terminal(monkeypatch):
    def answering(replies, *arguments):
        monkeypatch.setattr("gzmilp.cli.questions._is_at_terminal", lambda: True)
        return CliRunner().invoke(cli, list(map(str, arguments)), input=replies.replace(" ", "\n"))

    return answering


def repeated(said):
    [command] = re.findall(r"^  gzmilp (.*)", said, re.MULTILINE)
    return shlex.split(command)


def test_the_answers_give_the_instance_and_the_printed_command_repeats_them(path, at_terminal):
    # Other columns, then the second and the fourth; and the first reading of the setups, families and quantities.
    done = at_terminal("9 x 7 2 4 1 1 1 ", "solve", path, "--json", "--column=a=Sow")
    assert "2  p     1      3      2      6       2" in done.stderr
    assert done.stderr.count("Type a number from 1 to") == 2
    right = Instance([Family(setup, [Job(a, b, count=count) for a, b, count in jobs]) for setup, jobs in COUNTED])
    result = json.loads(done.stdout)
    assert result["makespan"] == gzmilp.solve(right).makespan
    assert json.loads(run(*repeated(done.stderr)).stdout)["instance_hash"] == result["instance_hash"]


@pytest.mark.parametrize("replies", ["q ", "", " "])
def test_without_an_answer_the_file_is_refused(path, at_terminal, replies):
    done = at_terminal(replies, "show", path)
    assert (done.exit_code, done.stdout) == (2, "")
    assert "add one answer to each of these questions" in done.stderr


def test_an_encoding_is_asked_for_too(path, at_terminal):
    path.write_bytes("job,a,b\npręty,1,2".encode("cp1250"))
    done = at_terminal("1 ", "show", "--", path)
    assert "pręty" in done.stdout
    assert repeated(done.stderr) == ["show", "--encoding", "cp1250", "--", str(path)]


def test_a_script_is_never_asked(path):
    done = CliRunner().invoke(cli, ["solve", str(path)], input="1\n" * 9)
    assert (done.exit_code, "Your answer" in done.stderr) == (2, False)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal and bash")
def test_a_real_terminal_asks_and_a_shell_takes_the_command_as_printed(tmp_path):
    path = tmp_path / "it's \x1b.csv"
    path.write_text("job,`Saw`,$Drill\nx,3,6\n")
    ours, theirs = os.openpty()
    os.write(ours, b"2\n")
    process = spawn("show", path, stdin=theirs, stderr=theirs)
    shown = process.communicate()[0]
    said = os.read(ours, 100_000).decode()
    os.close(ours)
    os.close(theirs)
    assert ("$Drill, then `Saw`" in shown, "\x1b" in said) == (True, False)
    [command] = re.findall(r"^  gzmilp (.*)\r", said, re.MULTILINE)
    words = subprocess.run(["bash", "-c", f"printf '%s\\n' {command}"], capture_output=True, text=True).stdout
    assert run(*words.splitlines()).stdout == shown
