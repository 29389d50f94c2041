"""The generator's classes: their definitions, and draws that never change."""

import decimal
import math
import statistics

import pytest
from helpers.support import run

import gzmilp
from gzmilp.generate import ALL_CLASSES, CLASSES

HASHES = {
    "uniform": ("3089271dfe44", "735300cfa226"),
    "skewed": ("371f7e799edf", "6091f60955eb"),
    "identical": ("454730b50744", "2ad64015f4a5"),
    "correlated": ("df5325ba9776", "911fac873f73"),
    "loose": ("ab082c09099f", "200c39bfb9e6"),
    "oneside": ("b32263847259", "05ab0fea8d4d"),
    "equal": ("1153db703db1", "8ba1f8f779ab"),
    "slope": ("69d306bf5b73", "6461a1043f17"),
    "orders": ("7db2738c8045", "030df21c70f7"),
    "similar": ("43d7acf060bf", "3842bbce4bb0"),
    "balanced": ("4cd518168792", "22d87a3f9b92"),
    "heavy": ("c5b6e9eba87d", "1c29e183e2c0"),
    "seconds": ("c4499c8a663e", "21c68b83a4be"),
    "opposed": ("504923129556", "cdf0b7f10c62"),
    "quick": ("b3e969a50685", "56d79c72da0d"),
}


def times(job_class, jobs=3000, families=1, **options):
    instance = gzmilp.generate(job_class, jobs, families, **options)
    return [[(job.a, job.b) for job in family.jobs] for family in instance.families]


def extent(values):
    values = list(values)
    return min(values), max(values)


@pytest.mark.parametrize("job_class", ALL_CLASSES)
def test_draws_never_change(job_class):
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_UP, traps=[decimal.Inexact]):
        drawn = gzmilp.generate(job_class, 40, 4, seed=1), gzmilp.generate(job_class, 40, 4, max_time=1000)
    assert tuple(instance.hash[:12] for instance in drawn) == HASHES[job_class]


@pytest.mark.parametrize(
    ("job_class", "difference"),
    [("loose", (-20, 20)), ("oneside", (-10, 10)), ("equal", (0, 0)), ("slope", (3, 3))],
)
def test_classes_with_b_near_a(job_class, difference):
    [jobs] = times(job_class)
    assert extent(a for a, _ in jobs) == (1, 99)
    assert extent(b - a for a, b in jobs) == difference


def test_classes_drawn_by_family():
    balanced = [job for [job] in times("balanced", 4000, 2000)]
    assert (extent(a for a, _ in balanced), extent(b - a for a, b in balanced)) == ((10, 99), (-3, 3))

    units = []
    for jobs in times("orders", 20_000, 100):
        p, q = min(jobs)
        assert set(jobs) == {(p * quantity, q * quantity) for quantity in range(1, 13)}
        units.append((p, q))
    assert (extent(p for p, _ in units), extent(q - p for p, q in units)) == ((8, 20), (-3, 3))

    for jobs in times("similar", 4000, 20, max_time=99_000):
        spans = [extent(column) for column in zip(*jobs, strict=True)]
        p, q = map(statistics.mean, spans)
        assert 19_800 < p < 91_000 and 0.69 < q / p < 1.31
        assert all(1.3 < high / low < 1.353 for low, high in spans)  # 1.15 / 0.85


def test_the_other_classes():
    assert {a + b for a, b in times("opposed")[0]} == {100}
    assert extent(time for job in times("quick", 5000)[0] for time in job) == (1, 999)
    [jobs] = times("seconds")
    assert extent(a for a, _ in jobs) == pytest.approx((300, 9000), abs=15)
    assert extent(b / a for a, b in jobs) == pytest.approx((0.75, 1.3), abs=0.005)

    [jobs] = times("heavy", 2000, max_time=99_000)  # too fine for the rounding to show
    sizes = [math.log(a * b / 1000**2) / 2 for a, b in jobs]
    assert (statistics.mean(sizes), statistics.stdev(sizes)) == pytest.approx((3.3, math.sqrt(1.045)), abs=0.06)
    assert statistics.stdev(math.log(a / b) for a, b in jobs) == pytest.approx(0.3 * math.sqrt(2), abs=0.02)


@pytest.mark.parametrize(
    ("job_class", "asked", "setups"),
    [
        ("oneside", None, [(1, 10), (0, 0)]),
        ("seconds", (1, 2), [(60, 120)] * 2),
        ("quick", None, [(1, 3)] * 2),
        ("quick", (1, 10), [(1, 10)] * 2),
    ],
)
def test_setups(job_class, asked, setups):
    families = gzmilp.generate(job_class, 500, 500, setup_range=asked).families
    assert [extent(family.setup[machine] for family in families) for machine in (0, 1)] == setups


@pytest.mark.parametrize("job_class", ALL_CLASSES)
def test_times_scale_and_stay_positive(job_class):
    def mean(longest):
        values = [time for jobs in times(job_class, 400, 400, max_time=longest) for job in jobs for time in job]
        assert min(values) >= 1
        return statistics.mean(values)

    assert mean(1) < mean(99) == pytest.approx(mean(99 * 10**10) / 10**10, rel=0.25)


def test_the_command(tmp_path):
    run("generate", "-o", tmp_path / "usual", "--shape", "6x2")
    assert {path.stem for path in (tmp_path / "usual").iterdir()} == {f"{c}-6x2-s1_10-detached-0" for c in CLASSES}
    run("generate", "-o", tmp_path, "--shape", "6x2", "--class", "quick,heavy")
    assert gzmilp.read(tmp_path / "quick-6x2-s1_3-detached-0.json") == gzmilp.generate("quick", 6, 2)
    assert gzmilp.read(tmp_path / "heavy-6x2-s1_10-detached-0.json") == gzmilp.generate("heavy", 6, 2)
