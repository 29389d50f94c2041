"""Seeded instances. The same arguments give the same instance in every release, on every platform."""

from gzmilp.generate.classes import (
    ALL_CLASSES,
    CLASSES,
    GENERATOR_VERSION,
    SIZES,
    WORST_CASES,
    check_setup_range,
    generate,
    worst_case,
)
from gzmilp.generate.draws import Draws
from gzmilp.generate.mixed import MIXED, generate_mixed
from gzmilp.generate.rules import draw_rules

__all__ = [
    "ALL_CLASSES",
    "CLASSES",
    "GENERATOR_VERSION",
    "MIXED",
    "SIZES",
    "WORST_CASES",
    "Draws",
    "check_setup_range",
    "draw_rules",
    "generate",
    "generate_mixed",
    "worst_case",
]
