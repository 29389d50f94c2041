"""Runs the examples of a page of the manual."""

import re
import shlex
from pathlib import Path

from helpers.support import ROOT


def page_text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def follow(text, call):
    """Do what the blocks say, in the working folder, and return how many commands or programs that ran.

    A block that begins with its file's name is saved. Each line of a `text` block must begin a line of what the
    commands before it printed. `call` takes a command's words, and returns its output.
    """
    printed, ran = "", 0
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        lines = block.replace("\\\n", "").splitlines()
        if name := re.fullmatch(r"(?:#|//) (\w+\.\w+)", lines[0]):
            Path(name[1]).write_text(block)
        elif kind == "python":
            exec(block, {})
            ran += 1
        elif kind == "sh":
            printed = "\n" + "".join(call(*shlex.split(line, comments=True)) for line in lines)
            ran += len(lines)
        elif kind == "text" and printed:
            assert [line for line in lines if f"\n{line}" not in printed] == [], printed
    return ran
