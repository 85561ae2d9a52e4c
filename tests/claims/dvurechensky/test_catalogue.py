from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from claims.dvurechensky.corollaries import COROLLARIES
from claims.dvurechensky.misprinted_corollaries import narrow_valley
from claims.dvurechensky.model_problems import general_model
from claims.dvurechensky.recipes import ORACLES, named_recipes
from randopt import run
from randopt.accelerated import UARM
from verification import select, verify, with_solver
from verification.reference import optimum

CLAIMS = {claim.id.removeprefix("dvurechensky/"): claim for claim in select("dvurechensky")}
POINTWISE = [id for id, claim in CLAIMS.items() if claim.batch is None and callable(claim.atol)]


def test_every_result_has_a_claim():
    expected = {
        *(f"assumption-{n}" for n in (1, 2, 3)),
        *(f"lemma-{n}" for n in range(1, 6)),
        *(f"corollary-{n}" for n in range(1, 8)),
        *("theorem-2.1", "theorem-3.1", "theorem-5.1", "remark-1"),
    }
    assert {id.split("/")[0] for id in CLAIMS} == expected


@pytest.mark.parametrize(
    ("id", "numbers"),
    [
        ("corollary-4/as-printed", [0.5, 0.0064]),
        ("corollary-5/as-printed", [491.0, 1.274, 129.7, 0.3673]),
        ("corollary-6/as-printed", [491.0, 1.274, 129.7, 0.3673]),
        ("corollary-7/as-printed", [491.0, 1.274, 129.7, 0.3673]),
        ("remark-1/as-printed", [100, 3]),
        ("theorem-2.1/per-step-reading", [6.78e-6, 2.98e-6]),
    ],
)
def test_each_erratum_fails_with_its_exact_value_and_bound(id, numbers):
    (result,) = verify([CLAIMS[id]], jobs=1)
    assert (result.verdict, result.expected, result.evidence) == ("fail", "fail", "exact")
    assert [n for check in result.checks for n in (check.mean, check.bound)] == pytest.approx(
        numbers, rel=2e-3
    )


@pytest.mark.parametrize("number", [5, 6, 7])
def test_the_corrected_spacing_mends_the_narrow_valley(number):
    problem = narrow_valley(ORACLES[number - 1])
    assert CLAIMS[f"corollary-{number}/uncontrolled"].exact(problem, (4,)) == pytest.approx(
        [0.0344], rel=2e-3
    )


def test_the_other_corrections_hold_on_their_counterexamples():
    shallow = CLAIMS["corollary-4/as-printed"].cases[0].generator(None)
    assert CLAIMS["corollary-4/uncontrolled"].bound(shallow, 1) == pytest.approx(64)
    flat = CLAIMS["theorem-2.1/per-step-reading"].cases[0].generator(None)
    assert CLAIMS["theorem-2.1/controlled"].exact(flat, (1000,)) == pytest.approx([8.4e-7], rel=1e-2)


@pytest.mark.parametrize("corollary", COROLLARIES, ids=lambda corollary: corollary.number)
def test_each_corollary_has_a_case_that_needs_its_error_term(corollary):
    claim = CLAIMS[f"corollary-{corollary.number}/uncontrolled"]
    weakened = replace(claim, bound=lambda p, k: claim.bound(p, k) - 0.9995 * corollary.error_term(p, k))
    (result,) = verify([replace(weakened, cases=claim.cases[-1:])], jobs=1)
    assert result.verdict == "fail"


@pytest.mark.parametrize("oracle", ORACLES)
def test_planted_minimisers_agree_with_cvxpy(oracle):
    for _, recipe in named_recipes(oracle):
        problem = recipe(np.random.default_rng(0))
        assert optimum(problem.setup.problem).x == pytest.approx(problem.minimizer, abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_planted_composite_minimisers_are_fixed_by_the_proximal_step(seed):
    posed = general_model(np.random.default_rng(seed))
    x, step = posed.minimizer, 1 / posed.model.setup.weights
    assert posed.problem.regularizer.prox(x - step * posed.problem.loss.gradient(x), step) == pytest.approx(
        x, abs=1e-8
    )


@pytest.mark.parametrize("id", POINTWISE)
@given(data=st.data())
def test_pointwise_results_hold_on_the_general_family(id, data):
    claim = CLAIMS[id]
    drawn = st.integers(0, 2**16).map(lambda seed: claim.generator(np.random.default_rng(seed)))
    problem = data.draw(claim.strategy() if claim.strategy else drawn)
    ks = tuple(claim.ks(problem) if callable(claim.ks) else claim.ks)
    for k, value in zip(ks, claim.exact(problem, ks), strict=True):
        assert value <= claim.bound(problem, k) + claim.atol(problem, k)


@pytest.mark.parametrize(("factor", "verdict"), [(1, "pass"), (3, "fail")])
def test_a_solver_with_too_short_a_step_fails_corollary_2(factor, verdict):
    def solver(problem, rng, k):
        setup = type(problem.setup)(problem.setup.problem, L=factor * problem.setup.L)
        return next(run(UARM(type(problem.oracle)(setup)), rng, [k])).x[0]

    (claim,) = with_solver("dvurechensky/corollary-2/controlled", solver)
    (result,) = verify([replace(claim, cases=claim.cases[-1:])], jobs=1)
    assert result.verdict == verdict


@pytest.mark.parametrize("name", ["heart_scale", "winequality-red.csv"])
def test_corollary_2_passes_on_real_tables(real_data, name):
    report = verify("dvurechensky/corollary-2", data=real_data / "tables" / name, jobs=1)
    assert [claim.verdict for claim in report] == ["pass", "pass"]
