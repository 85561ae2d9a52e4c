"""One step of UARM from the states of real runs, with every outcome: the terms of Lemmas 2 to 4."""

from typing import Any, NamedTuple

import numpy as np

from randopt.accelerated import UARM, Oracle
from randopt.accelerated.directions import Directions, Query
from randopt.arguments import Array
from randopt.method import take
from verification.oracles.problem import RUNS, OracleProblem, magnitude, scattered


class Transition(NamedTuple):
    """Arrays have the shape (runs, outcomes, ...). The point u is x* for one run, and random for the rest."""

    probabilities: Array
    A: float
    alpha: float
    A_next: float
    u: Array
    u_now: Array
    u_next: Array
    y: Array
    f_now: Array
    f_y: Array
    f_next: Array
    gradient: Array
    estimate: Array
    #: ρ R_r ξ(yₖ₊₁)
    error: Array
    #: V[uₖ](u) − V[uₖ₊₁](u)
    approach: Array
    #: The size of the terms that cancel.
    scale: Array

    def mean(self, values: Array) -> Array:
        """Return the conditional mean Eₖ₊₁."""
        return values @ self.probabilities


def outcomes(oracle: Oracle, rng: np.random.Generator) -> tuple[Any, Array]:
    """Return every subspace that the oracle can draw, with its probability.

    A direction on a sphere is a uniform member of a random orthonormal basis. What holds for the mean over
    each such basis therefore holds for the sphere, and one random basis stands in for it.
    """
    sampler = oracle.subspaces
    if (listed := sampler.outcomes()) is not None:
        return listed
    assert isinstance(sampler, Directions)
    basis = np.eye(sampler.width)
    for block, spherical in zip(sampler.blocks, sampler.spherical, strict=True):
        if spherical:
            basis[np.ix_(block, block)] = np.linalg.qr(rng.standard_normal((len(block), len(block)))).Q
    return basis, np.full(len(basis), 1 / len(basis))


def transition(problem: OracleProblem, k: int) -> Transition:
    """Take step k + 1. A random error is drawn once for each outcome: the lemmas allow any ξ."""
    oracle, setup, loss = problem.oracle, problem.setup, problem.setup.problem.loss
    method, (state, rng) = UARM(oracle), problem.reached(k)
    subspaces, probabilities = outcomes(oracle, rng)
    run, outcome = np.divmod(np.arange(RUNS * len(probabilities)), len(probabilities))
    u = np.vstack([problem.solved.reference.x, scattered(setup, state.u[1:], rng)])[run]
    now, query = take(state, run), Query(subspaces[outcome], oracle.sampler.draw(rng, len(run)).noise)
    after = method.step(now, query)

    alpha = method.next_weight(now.A)
    y = (alpha * now.u + now.A * now.x) / after.A
    gradient, estimate = loss.gradient(y), oracle(y, query)
    error = estimate - oracle.rho * oracle.project(gradient, query.subspace)
    V_now, V_next = setup.divergence(now.mirror, u), setup.divergence(after.mirror, u)
    lengths = setup.norm(np.abs(u) + np.abs(now.u) + np.abs(after.u))
    scale = after.A * (magnitude(setup, y) + magnitude(setup, now.x) + magnitude(setup, after.x)) + V_now
    scale += lengths * (lengths + alpha * (setup.dual_norm(estimate) + setup.dual_norm(gradient)))

    values = [loss.value(x) for x in (now.x, y, after.x)]
    rows = [u, now.u, after.u, y, *values, gradient, estimate, error, V_now - V_next, scale]
    shaped = (row.reshape(RUNS, len(probabilities), *row.shape[1:]) for row in rows)
    return Transition(probabilities, now.A, alpha, after.A, *shaped)
