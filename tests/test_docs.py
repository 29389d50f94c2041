"""The examples in the manual run."""

import re

from support import ROOT, THEOREM_2, spawn

import gzmilp


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_python_page(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for example in examples("README.md") + examples("docs/python.md"):
        exec(example, names)
    assert names["result"].makespan == 34
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in gzmilp.__all__ if f"`{name}`" not in page] == ["__version__"]


def test_the_sample_heuristic(tmp_path):
    (tmp_path / "mine.py").write_text(examples("docs/benchmarks.md")[0])
    assert spawn("bench", THEOREM_2, "--out", "out", "--methods", "mine:shortest_job_first", cwd=tmp_path).wait() == 0
    assert gzmilp.read_campaign(tmp_path / "out")[0].makespan == 35
