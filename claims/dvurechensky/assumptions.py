"""Assumptions 1 to 3 for the seven oracles, by the checks that `oracle_claims` gives to a user's own."""

import math

from claims.dvurechensky.data import data_case
from claims.dvurechensky.families import every_setup, general
from claims.dvurechensky.recipes import ORACLES
from verification.oracles import assumptions
from verification.oracles.problem import OracleProblem

_shared = {**general(), "data_cases": [data_case(oracle) for oracle in ORACLES]}


def _range_of_a_reading(problem: OracleProblem, k: int) -> tuple[float, float]:
    """For all seven, R_r R_pᵀ is an orthogonal projection P, and ⟨Pg, v⟩ is within ‖g‖‖v‖/2 of ⟨g, v⟩/2."""
    return problem.oracle.rho * (1 - math.sqrt(2)) / 2, problem.oracle.rho * (1 + math.sqrt(2)) / 2


unbiased = assumptions.unbiased(
    id="dvurechensky/assumption-1/unbiased",
    support=_range_of_a_reading,
    cases=every_setup(rtol=assumptions.RTOL),
    **general(),
)
bounded_error = assumptions.bounded_error(
    id="dvurechensky/assumption-1/error", cases=every_setup(every_error=True), **_shared
)
regular = assumptions.regular(id="dvurechensky/assumption-2", cases=every_setup(), **_shared)
smooth = assumptions.smooth(id="dvurechensky/assumption-3", cases=every_setup(), **_shared)
