"""The examples in the manual run."""

import re
import shutil
import subprocess
import sys

import pytest
from helpers.manual import follow, page_text
from helpers.ordered import all_schedules
from helpers.support import ROOT, THEOREM_2, run, spawn

import gzmilp


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


PAGES = sorted({path.name for path in (ROOT / "docs").glob("*.md")} - {"tutorial.md", "development.md"})


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_each_page_begins_with_an_example_that_runs(page, project):
    shutil.copytree(ROOT / "instances", "instances", ignore=shutil.ignore_patterns("library"))
    shutil.copytree(ROOT / "tests" / "data" / "campaign-1", "tests/data/campaign-1")
    (project / "gzmilp").mkdir()
    shutil.copy(ROOT / "gzmilp" / "checker.py", "gzmilp")

    def call(program, *arguments):
        if program == "gzmilp":
            return run(*arguments).stdout
        assert program == "python"
        folder = ROOT if "-m" in arguments else project
        return subprocess.run(
            [sys.executable, *arguments], cwd=folder, check=True, capture_output=True, text=True
        ).stdout

    assert follow(page_text(f"docs/{page}").split("\n## ")[0], call)


def test_the_questions_about_a_table(project):
    section = page_text("docs/tables.md").split("\n## ")[1]
    assert follow(section, lambda _, *arguments: run(*arguments, status=2).stderr)


def test_every_link_leads_somewhere():
    def anchors(path):
        titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}

    broken = []
    for page in ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("models/*.md"), *ROOT.glob("instances/*.md"):
        for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


def test_the_python_page(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for example in examples("README.md") + examples("docs/certificates.md") + examples("docs/python.md"):
        exec(example, names)
    assert names["result"].makespan == 34

    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in gzmilp.__all__ if f"`{name}`" not in page] == ["__version__"]


def test_the_recipes_for_own_constraints(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for example in examples("docs/models.md"):
        exec(example, names)

    def least(allowed):
        return min(makespan for batches, makespan in all_schedules(names["instance"]) if allowed(batches))

    assert least(lambda batches: batches[0][0] == 0) == 35  # only gears that go first end by 14
    assert least(lambda batches: batches[-1][0] == 0) == 35
    assert least(lambda batches: all(sum(taken) >= 3 for i, taken in batches if i == 1)) == 35


def test_the_sample_search():
    names = {}
    exec(examples("docs/worst.md")[0], names)
    assert names["found"].optimum.status == "optimal"


def test_the_sample_heuristic(tmp_path):
    (tmp_path / "mine.py").write_text(examples("docs/campaigns.md")[0])
    assert spawn("bench", THEOREM_2, "--out", "out", "--methods", "mine:shortest_job_first", cwd=tmp_path).wait() == 0
    assert gzmilp.read_campaign(tmp_path / "out")[0].makespan == 35
