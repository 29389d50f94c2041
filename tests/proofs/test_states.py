"""The dynamic program, held against the exhaustive method."""

import math

import pytest
from helpers.support import (
    batch_problems,
    close_incumbent,
    finish,
    item_problems,
    optimum,
)
from hypothesis import given
from hypothesis import strategies as st

from gzmilp.proofs.states import prove_by_states

pytestmark = pytest.mark.kernel


@given(batch_problems | item_problems, st.sampled_from([0, 1, math.inf]))
def test_the_dynamic_program_gives_the_optimum(problem, margin):
    incumbent = close_incumbent(problem, margin)
    finish(prove_by_states(incumbent), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)
