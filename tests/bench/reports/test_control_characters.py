"""Names reach neither a terminal nor a report with their control characters."""

from helpers.support import run

import gzmilp
from gzmilp import Family, Instance

BAD = "\x1b[2J\x9b\x07\u202e"


def test_a_campaign_and_its_reports_spell_them_out(tmp_path):
    instance = Instance([Family((1, 2), [(3, 6)], name=f"f{BAD}")], name=f"i{BAD}", origin={"plant": f"p{BAD}"})
    path, folder = tmp_path / "i\x1b.json", tmp_path / "out"
    gzmilp.write(instance, path)
    texts = [run("bench", path, "--out", folder, "--methods", "ujr", "--workers", 1).output]
    texts.append((folder / "results.csv").read_text(encoding="utf-8-sig"))
    for options in ["--runs"], ["--by", "origin.plant"]:
        texts.append(run("report", folder, *options).output)
        run("report", folder, *options, "-o", tmp_path / "report.csv")
        texts.append((tmp_path / "report.csv").read_text(encoding="utf-8-sig"))
        assert "\\x1b[2J" in texts[-1]
    for text in texts:
        assert text.replace("\n", "").isprintable(), text
