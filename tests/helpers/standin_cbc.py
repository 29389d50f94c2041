"""Answers as the program cbc does, also in the ways that the real one seldom does. $STANDIN picks the way.

It appends each run's limit to the file $STANDIN_LOG.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

INFEASIBLE = "Integer infeasible - objective value 0.00000000\n"
NOTHING_FOUND = "Stopped on time (no integer solution - continuous used) - objective value 1\n"


def option(name):
    return sys.argv[sys.argv.index(name) + 1] if name in sys.argv else None


def true_answer(heading):
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(option("-import"))
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return INFEASIBLE
    columns = enumerate(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    lines = [f"{heading} - objective value {highs.getObjectiveValue()}", "0 c_e_row_ 0 0"]
    return "\n".join(lines + [f"{k} {name} {value} 0" for k, (name, value) in columns]) + "\n"


def answer(way, limit):
    if way == "hangs":
        subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"], start_new_session=True)
    with Path(os.environ["STANDIN_LOG"]).open("a") as log:
        print(limit, file=log)
    if way == "hangs":
        time.sleep(600)
    if way == "cut short" and limit:
        print("Pre-processing says infeasible or unbounded")
        return INFEASIBLE
    if way == "stopped":
        text = true_answer("Stopped on time")
        return NOTHING_FOUND if text == INFEASIBLE else text
    if way == "in trouble":
        return "Stopped on difficulties - objective value 1\n"
    return true_answer("Optimal")


print("Welcome to the CBC MILP Solver\nVersion: 2.10.8")
if option("-solu"):
    Path(option("-solu")).write_text(answer(os.environ["STANDIN"], option("-sec")))
