import numpy as np
import pytest
from scipy import sparse, special
from sklearn.linear_model import SGDRegressor

from randopt import InvalidArgument, kernels, run
from randopt import composite as c
from randopt.composite import methods
from randopt.composite.linear_models import LinearModel
from randopt.method import draw, follow
from randopt.sampling import Gaussian


@pytest.mark.parametrize("average", ["steps", "plain", "geometric", "last"])
def test_the_kernel_takes_the_numpy_steps(loss, regularizer, average):
    problem = c.Problem(loss, regularizer, x0=regularizer.project(np.array([3.0, -2.0, 0.1, -0.3, 1.0])))
    method = c.StochasticGradient(problem, step=c.Decay(0.2, 0.1), average=average)
    rng = np.random.default_rng(0)
    state = follow(method, method.start(11), draw(method.sampler, rng, 3, 11))
    samples, before = draw(method.sampler, rng, 40, 11), state.x.copy()
    compiled, form = method.compiled(state, samples), regularizer.coefficients(5)
    if not isinstance(loss, LinearModel) or form is None or (sparse.issparse(loss.A) and np.ptp(form.l2)):
        assert compiled is None
        return
    np.testing.assert_array_equal(state.x, before)
    with kernels.numpy_only():
        expected = follow(method, state, samples)
    for ours, theirs in zip(compiled, expected, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("h", [c.Zero(), c.L1(1e-3), c.ElasticNet(1e-3, 0.05)])
def test_coordinates_that_rows_seldom_touch_catch_up_exactly(h):
    rng = np.random.default_rng(0)
    A, b, x0 = (
        sparse.random_array((300, 200), density=0.005, rng=rng),
        rng.normal(size=300),
        rng.normal(size=200),
    )
    states = [
        next(
            run(
                c.StochasticGradient(c.Problem(c.Huber(form, b), h, x0=x0), step=0.1),
                np.random.default_rng(1),
                [9000],
                2,
            )
        )
        for form in (A, A.toarray())
    ]
    np.testing.assert_allclose(states[0].x, states[1].x, atol=1e-11)
    np.testing.assert_allclose(states[0].average, states[1].average, atol=1e-11)


def test_one_pass_in_order_gives_the_average_of_scikit_learn(regression):
    A, b = regression
    method = c.StochasticGradient(c.Problem(c.LeastSquares(A, b)), step=c.Decay(0.05, 0.25), average="plain")
    state = follow(method, method.start(1), np.arange(len(b))[:, None])
    peer = SGDRegressor(
        penalty=None, fit_intercept=False, eta0=0.05, power_t=0.25, average=True, shuffle=False
    )
    np.testing.assert_allclose(state.average[0], peer.partial_fit(A, b).coef_, rtol=1e-10)


@pytest.mark.parametrize(
    ("average", "weights"),
    [
        ("steps", 0.1 / np.arange(1, 8)),
        ("plain", [0, *[1] * 6]),
        ("geometric", [0, *np.cumprod(1 + 2 * 0.1 / np.arange(1, 7))]),
        ("last", [0] * 6 + [1]),
    ],
)
def test_each_average_has_its_weights(regression, average, weights):
    problem = c.Problem(c.Huber(*regression), c.SquaredL2(2.0), x0=np.ones(5))
    method = c.StochasticGradient(problem, step=lambda k: 0.1 / (k + 1), average=average)
    states = list(run(method, np.random.default_rng(0), range(7)))
    np.testing.assert_allclose(states[-1].average, np.average([s.x for s in states], axis=0, weights=weights))


def test_geometric_weights_do_not_overflow():
    problem = c.Problem(c.LeastSquares([[1.0]], [3.0]), c.SquaredL2(2.0))
    (state,) = run(
        c.StochasticGradient(problem, step=0.5, average="geometric"), np.random.default_rng(0), [5000]
    )
    assert state.average[0, 0] == pytest.approx(1.0)


def test_entropy_steps_on_a_linear_function_give_the_softmax():
    slope = np.array([1.0, 2.0, 0.5, 4.0])
    problem = c.Problem(c.Quadratic(np.zeros((4, 4)), slope), c.Simplex([[0, 1], [2, 3]]))
    (state,) = run(c.EntropicMirror(problem, step=0.1), np.random.default_rng(0), [7])
    np.testing.assert_allclose(state.x[0], special.softmax(-0.7 * slope.reshape(2, 2), axis=1).ravel())


def test_an_entropy_step_comes_back_from_underflow():
    problem = c.Problem(c.AbsoluteDeviation([[1.0, -1.0]], [0.0]), c.Simplex())
    first, second = run(c.EntropicMirror(problem, step=1e4), np.random.default_rng(0), [1, 2])
    np.testing.assert_array_equal(first.x, [[0, 1]])
    np.testing.assert_allclose(second.x, [[0.5, 0.5]])


def test_robbins_monro_with_harmonic_steps_is_the_sample_mean():
    method = c.RobbinsMonro(lambda x, z: z - x, Gaussian(2), [5.0, 5.0], step=c.Decay(1, 1))
    samples = draw(method.sampler, np.random.default_rng(0), 50, 3)
    np.testing.assert_allclose(follow(method, method.start(3), samples).x, samples.mean(axis=0))


def test_each_rule_gives_the_step_of_its_source():
    problem = c.Problem(c.Huber([[2.0]], [1.0]))
    constants = {"epsilon": 3.0, "M": 1.0, "L": 5.0, "sigma": 2.0}
    assert methods.composite_subgradient(problem, **constants).schedule(9) == pytest.approx(3 / 31)
    assert methods.prox_mirror(problem, **constants).schedule(9) == pytest.approx(3 / 35)
    assert methods.proximal_gradient(problem).schedule(7) == pytest.approx(1 / 16)


def test_a_step_function_is_checked_at_every_step(regression):
    method = methods.proximal_gradient(c.Problem(c.Huber(*regression)), step=lambda k: 0.5 + k / 10)
    with pytest.raises(InvalidArgument, match=r"step must lie in \(0, 1\].* at k = 6"):
        next(run(method, np.random.default_rng(0), [10]))
