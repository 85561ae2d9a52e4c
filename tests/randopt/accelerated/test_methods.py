import numpy as np
import pytest
from scipy import linalg, optimize

from randopt import InvalidArgument, minimize, run
from randopt.accelerated import (
    METHODS,
    UARM,
    Bias,
    BlockDerivative,
    CompositeModel,
    CoordinateDerivative,
    Entropy,
    Euclidean,
    ModelDescent,
    NoError,
    RestartedUARM,
    Setup,
)
from randopt.accelerated.methods import ORACLES
from randopt.accelerated.restarts import strong_convexity
from randopt.composite import L1, Box, Custom, LeastSquares, Logistic, Problem, Quadratic, Simplex
from randopt.method import advance
from verification.reference import optimum

rng = np.random.default_rng(0)
A, b = rng.standard_normal((20, 4)) * [1, 2, 1, 3], rng.standard_normal(20)
LOSS = LeastSquares(A, b)
SOLUTION = np.linalg.lstsq(A, b)[0]


def test_with_one_block_uarm_is_nesterovs_method():
    x = y = np.zeros(4)
    t = 1.0
    for _ in range(25):
        following, t_next = y - LOSS.gradient(y) / LOSS.L, (1 + np.sqrt(1 + 4 * t**2)) / 2
        x, y, t = following, following + (t - 1) / t_next * (following - x), t_next
    (state,) = run(UARM(BlockDerivative(Setup(Problem(LOSS), blocks=4))), rng, [25])
    assert state.x[0] == pytest.approx(x, rel=1e-9)


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("method", ["accelerated", "accelerated-restarts"])
def test_every_oracle_solves_least_squares(method, oracle):
    blocks = [[0], [1, 2, 3]] if oracle.startswith("block") else None
    result = minimize(Problem(LOSS), method=method, oracle=oracle, blocks=blocks, tol=1e-5, seed=0)
    assert result.success
    assert result.x == pytest.approx(SOLUTION, abs=1e-4)


@pytest.mark.parametrize("oracle", [None, *(name for name in ORACLES if name.endswith("difference"))])
def test_a_black_box_needs_only_values(oracle):
    black_box = Custom(lambda x: np.sum(np.log(np.cosh(x - [1, -2, 3]))), size=3, L=1.0)
    result = minimize(Problem(black_box), method="accelerated", oracle=oracle, seed=0)
    assert result.success
    assert result.x == pytest.approx([1, -2, 3], abs=1e-4)


def test_a_noisy_black_box_is_solved_once_its_level_is_declared():
    noisy = Problem(Custom(lambda x: np.sum((x - 1) ** 2) + 1e-6 * np.sin(1e9 * x.sum()), size=3, L=2.0))

    def distance(error):
        options = {"mu": 1.0, "error": error, "max_iter": 300, "seed": 0}
        return np.abs(minimize(noisy, method="accelerated-restarts", **options).x - 1).max()

    assert distance(NoError(1e-6)) < 0.01 < distance(NoError())


def test_bounds_are_met_as_scipy_meets_them():
    result = minimize(Problem(LOSS, Box(-0.05, 0.05)), method="accelerated-restarts", seed=0)
    assert result.x == pytest.approx(optimize.lsq_linear(A, b, (-0.05, 0.05), tol=1e-14).x, abs=1e-7)


@pytest.mark.parametrize(
    ("Q", "method"),
    [
        (Simplex([[0, 1], [2, 3]]), "accelerated"),
        (Simplex([[0, 1], [2, 3]]), "accelerated-restarts"),
        (Simplex(), "model-descent"),
        (L1(0.1), "model-descent"),
    ],
)
def test_constraints_and_penalties_reach_the_optimum_of_cvxpy(Q, method):
    problem = Problem(LOSS, Q)
    assert minimize(problem, method=method, tol=1e-5, seed=0).fun == pytest.approx(
        optimum(problem).value, 1e-5
    )


def test_model_descent_takes_a_users_model():
    class Gradient(CompositeModel):
        gamma = 1

        def inside(self, block):
            return np.ones((len(block), 4), bool)

    result = minimize(Problem(LOSS), method="model-descent", model=Gradient, L=LOSS.L, max_iter=1, seed=0)
    assert result.x == pytest.approx(A.T @ b / 20 / LOSS.L)


def test_the_average_leaves_out_the_last_iterate():
    method = ModelDescent(CompositeModel(Setup(Problem(LOSS))))
    states = list(run(method, np.random.default_rng(0), range(6)))
    assert method.average(states[5]) == pytest.approx(np.mean([state.x for state in states[:5]], axis=0))


def test_strong_convexity_is_taken_in_the_norm_of_the_setup():
    B = np.array([[2.0, 0.5], [0.5, 1.0]])
    setup = Setup(Problem(LOSS), blocks=2, geometry=[Euclidean(B), Euclidean()])
    metric = linalg.block_diag(setup.L[0] * B, setup.L[1] * np.eye(2))
    exact = linalg.eigvalsh(A.T @ A / 20, metric)[0]
    assert strong_convexity(setup) == pytest.approx(exact)
    opaque = Custom(LOSS.value, LOSS.gradient, size=4, mu=LOSS.mu, curvature=LOSS.curvature())
    assert 0 < strong_convexity(Setup(Problem(opaque), blocks=2, geometry=setup.geometry)) <= exact


def test_control_sets_one_delta_for_the_horizon():
    method = UARM(CoordinateDerivative(Setup(Problem(Quadratic([[4.0]]))), Bias(9.0)))
    golden = (1 + np.sqrt(5)) / 2  # A₁ = 1, and A₂ = α₂².
    assert method.controlled(3.0, 2).oracle.delta == pytest.approx(3 / (4 * golden**2))


def test_control_halves_the_square_of_delta_at_each_restart():
    oracle = CoordinateDerivative(Setup(Problem(Quadratic([[0.5]])), L=1.0), Bias())
    method = RestartedUARM(oracle, 0.5, gap=9.0)
    assert method.period == 5  # ⌈4√2 − 1⌉
    A = UARM(oracle).total_weight(5)
    deltas = [method.call(j).oracle.delta for j in (0, 1, 3)]
    assert deltas == pytest.approx(np.sqrt([18, 9, 2.25]) / (4 * A))


def steps_to_accuracy(name, condition):
    """Steps until the mean gap falls 1e4 times, from the slowest direction of a rotated quadratic."""
    rotation = linalg.hadamard(4) / 2
    loss = Quadratic(rotation @ np.diag(np.geomspace(1 / condition, 1, 4)) @ rotation.T)
    method = METHODS[name](Problem(loss, x0=rotation[:, 0]))
    state, steps, draws = method.start(8), 0, np.random.default_rng(0)
    while loss.value(state.x).mean() > 1e-4 / (2 * condition):
        # Between restarts the gap oscillates, so it is read where the theorem speaks of it.
        stride = getattr(method, "period", 1 + steps // 30)
        state, steps = advance(method, state, draws, stride), steps + stride
    return steps


@pytest.mark.parametrize(("name", "exponent"), [("accelerated-restarts", 0.5), ("model-descent", 1.0)])
def test_steps_grow_like_the_root_of_the_condition_number_only_with_acceleration(name, exponent):
    conditions = [100, 400, 1600, 6400]
    steps = [steps_to_accuracy(name, condition) for condition in conditions]
    assert np.polyfit(np.log(conditions), np.log(steps), 1)[0] == pytest.approx(exponent, abs=0.1)


@pytest.mark.parametrize(
    ("problem", "options", "cause"),
    [
        (Problem(LOSS), {"mu": 0}, "mu must be greater than 0"),
        (Problem(LOSS), {"mu": -1.0}, "mu must be greater than 0"),
        (Problem(LOSS), {"mu": 2.0}, "mu must be at most 1"),
        (Problem(LOSS), {"gap": -1.0}, "gap must be at least 0"),
        (Problem(Logistic(A, np.sign(b))), {}, "not known to be strongly convex"),
        (Problem(LOSS, Simplex()), {"geometry": Entropy()}, "Assumption 5"),
        (Problem(LOSS), {"oracle": "sphere"}, "one of directional, coordinate"),
        (Problem(LOSS, Box(0, 1)), {"oracle": "directional"}, "Assumption 2"),
        (Problem(LOSS, Simplex(), x0=[1, 0, 0, 0]), {"method": "accelerated"}, "boundary of the simplex"),
        (Problem(LOSS), {"method": "model-descent", "model": "linear"}, "subclass of Model"),
        (Problem(Custom(LOSS.value, size=4)), {"method": "accelerated"}, "Lipschitz gradient"),
    ],
)
def test_bad_input_to_minimize_names_the_cause(problem, options, cause):
    with pytest.raises(InvalidArgument, match=cause):
        minimize(problem, **{"method": "accelerated-restarts"} | options)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: UARM(Problem(LOSS)), "oracle must be an Oracle"),
        (lambda: RestartedUARM(Problem(LOSS), 0.5), "oracle must be an Oracle"),
        (lambda: ModelDescent(Problem(LOSS)), "model must be a Model"),
        (lambda: CompositeModel(Setup(Problem(LOSS, Simplex()))), "geometry=Euclidean"),
    ],
)
def test_a_method_refuses_the_wrong_kind_of_part(build, cause):
    with pytest.raises(InvalidArgument, match=cause):
        build()
